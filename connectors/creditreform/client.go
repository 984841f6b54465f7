// Package creditreform is a client for Creditreform's CrefoWebServices: company
// search, credit reports, research orders, the mailbox and monitoring.
//
// Every method fails with a *connectors.Error. Where the vendor sent a service
// fault, that error wraps a *Fault.
package creditreform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/internal/xmltext"
	"github.com/stadttor/stadttor/connectors/soap"
)

const (
	vendor = "creditreform"
	// namespacePrefix names the messages, on the test system too. It is never contacted.
	namespacePrefix = "https://onlineservice.creditreform.de/webservice/"
	// exclusive is the semaphore weight of a call that must run alone.
	exclusive = math.MaxInt32
)

var (
	versionPattern      = regexp.MustCompile(`^\d{4}-\d{4}$`)
	versionInURLPattern = regexp.MustCompile(`/(\d{4}-\d{4})/`)
	accountPattern      = regexp.MustCompile(`^\d{12}$`)
)

// Config says where the service is and who calls it.
type Config struct {
	// URL is the whole address to post to, which ends in /soap12/messages.wsdl.
	// It alone decides between the test and the live system.
	URL string
	// UserAccount has twelve digits: nine for the member, three for the clerk.
	UserAccount        string
	GeneralPassword    string
	IndividualPassword string
	// CurrentPassword, if set, gives the individual password before each call, for
	// an account that several clients share. If it fails the call is not sent, and
	// counts as denied where the error wraps connectors.ErrPaused.
	CurrentPassword func(context.Context) (string, error)

	// Version is the interface version. Default: the one in URL, else 0600-0021.
	Version string
	// KeyListVersion is the edition of the vendor's keys. Default 21.
	KeyListVersion int
	// Language is that of the vendor's messages, and of reports that name none.
	// Default "de".
	Language string
	// ApplicationName and ApplicationVersion identify the caller's software.
	// Default "Stadttor" and 1.
	ApplicationName    string
	ApplicationVersion int
	// DeniedKeys are the error keys that mean wrong credentials or a locked
	// account, which the vendor does not publish. A fault that blames the account
	// or one of its passwords is a denial whatever its key.
	DeniedKeys []string

	HTTP connectors.Options
}

// Client calls the service for one user account. It is safe for concurrent use.
type Client struct {
	http *connectors.Client
	// passwordLock is a cancellable read-write lock on config.IndividualPassword. A password change takes it
	// exclusively, so that no call reaches the vendor with a password just replaced.
	passwordLock *semaphore.Weighted
	config       Config
}

// New checks the configuration and returns a client. It makes no call.
func New(config Config) (*Client, error) {
	config, err := config.resolve()
	if err != nil {
		return nil, err
	}
	transport, err := connectors.New(vendor, config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("creditreform: Config.HTTP: %w", err)
	}
	return &Client{http: transport, passwordLock: semaphore.NewWeighted(exclusive), config: config}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.http.Close() }

// Health returns the vendor's state, as seen from this client's calls.
func (c *Client) Health() connectors.Health { return c.http.Health() }

func (c Config) resolve() (Config, error) {
	address, err := url.Parse(c.URL)
	if err != nil || address.Host == "" || (address.Scheme != "http" && address.Scheme != "https") {
		return c, errors.New("creditreform: Config.URL must be an http or https address")
	}
	if found := versionInURLPattern.FindStringSubmatch(address.Path); found != nil {
		c.Version = cmp.Or(c.Version, found[1])
	}
	c.Version = cmp.Or(c.Version, "0600-0021")
	c.KeyListVersion = cmp.Or(c.KeyListVersion, 21)
	c.Language = cmp.Or(c.Language, "de")
	c.ApplicationName = cmp.Or(c.ApplicationName, "Stadttor")
	c.ApplicationVersion = cmp.Or(c.ApplicationVersion, 1)
	c.DeniedKeys = slices.Clone(c.DeniedKeys)

	for _, check := range []struct {
		ok           bool
		field, wants string
	}{
		{accountPattern.MatchString(c.UserAccount), "UserAccount", "have twelve digits"},
		{c.GeneralPassword != "" && xmltext.Valid(c.GeneralPassword), "GeneralPassword", "be set, without control characters"},
		{c.IndividualPassword != "" && xmltext.Valid(c.IndividualPassword), "IndividualPassword", "be set, without control characters"},
		{versionPattern.MatchString(c.Version), "Version", "look like 0600-0021"},
		{c.KeyListVersion > 0, "KeyListVersion", "not be negative"},
		{len(c.Language) == 2 && xmltext.Valid(c.Language), "Language", "have two letters"},
		{xmltext.Valid(c.ApplicationName), "ApplicationName", "have no control characters"},
		{c.ApplicationVersion > 0, "ApplicationVersion", "not be negative"},
		{!slices.Contains(c.DeniedKeys, keySeeDetails), "DeniedKeys", "not hold " + keySeeDetails + ", which heads every fault"},
	} {
		if !check.ok {
			return c, fmt.Errorf("creditreform: Config.%s must %s", check.field, check.wants)
		}
	}
	return c, nil
}

// call is one request.
type call struct {
	op    string
	write bool
	// transaction is the header's transactionreference.
	transaction string
	// password is the current individual password; newPassword is set on a change.
	password, newPassword string
	// body writes the children of the request's body; nil leaves it out.
	body func(*requestWriter)
}

// do sends the call, and parses the answer with read.
func do[T any](ctx context.Context, c *Client, call call, read func(*parsedResponse) (T, error)) (T, error) {
	var result, none T
	weight := int64(1)
	if call.newPassword != "" {
		weight = exclusive
	}
	if err := c.passwordLock.Acquire(ctx, weight); err != nil {
		return none, &connectors.Error{Vendor: vendor, Op: call.op, Class: connectors.NotSent, Err: err}
	}
	defer c.passwordLock.Release(weight)

	var err error
	if call.password, err = c.password(ctx, call.op); err != nil {
		return none, err
	}
	payload, err := c.encode(call)
	if err != nil {
		return none, &connectors.Error{Vendor: vendor, Op: call.op, Class: connectors.Refused, Err: err}
	}
	err = c.http.Do(ctx, connectors.Request{
		Op:     call.op,
		Method: http.MethodPost,
		URL:    c.config.URL,
		Header: http.Header{"Content-Type": {"application/soap+xml; charset=utf-8"}},
		Body:   soap.Envelope(soap.V12, payload),
		Write:  call.write,
	}, func(response *connectors.Response) error {
		parsed, err := c.parseResponse(call, response)
		if err == nil {
			result, err = read(parsed)
		}
		return err
	})
	if err != nil {
		return none, err
	}
	if call.newPassword != "" {
		c.config.IndividualPassword = call.newPassword
	}
	return result, nil
}

func (c *Client) password(ctx context.Context, op string) (string, error) {
	if c.config.CurrentPassword == nil {
		return c.config.IndividualPassword, nil
	}
	password, err := c.config.CurrentPassword(ctx)
	switch {
	case err == nil:
		return password, nil
	case errors.Is(err, connectors.ErrPaused):
		return "", &connectors.Error{Vendor: vendor, Op: op, Class: connectors.Denied, Err: err}
	default:
		return "", &connectors.Error{Vendor: vendor, Op: op, Class: connectors.NotSent, Err: err}
	}
}

func (c *Client) encode(call call) ([]byte, error) {
	var f requestWriter
	fmt.Fprintf(&f.xml, `<%sRequest xmlns="%s%s">`, call.op, namespacePrefix, c.config.Version)
	f.group("header", func() {
		f.required("communicationlanguage", c.config.Language)
		f.required("transmissiontimestamp", time.Now().Format(time.RFC3339))
		f.number("keylistversion", c.config.KeyListVersion)
		f.required("clientapplicationname", c.config.ApplicationName)
		f.number("clientapplicationversion", c.config.ApplicationVersion)
		f.optional("transactionreference", call.transaction)
		f.required("useraccount", c.config.UserAccount)
		f.required("generalpassword", c.config.GeneralPassword)
		f.required("individualpassword", call.password)
	})
	if call.body != nil {
		f.group("body", func() { call.body(&f) })
	}
	fmt.Fprintf(&f.xml, "</%sRequest>", call.op)
	return f.xml.Bytes(), f.err
}

// parseResponse unwraps the SOAP envelope. It looks for a fault at any HTTP status,
// since the vendor does not document the status of faults.
func (c *Client) parseResponse(call call, response *connectors.Response) (*parsedResponse, error) {
	message, err := soap.Read(response.Header.Get("Content-Type"), response.Body)
	if err != nil {
		failure := connectors.StatusError(response.Status)
		if failure.Err == nil {
			failure.Err = err
		}
		return nil, failure
	}
	if message.Fault != nil {
		return nil, c.classify(call, response.Status, message.Fault)
	}
	root, err := parse(message.Body)
	if err != nil {
		return nil, err
	}
	if root.name() != call.op+"Response" {
		return nil, errors.New("the answer is to another operation")
	}
	return &parsedResponse{root: root, message: message}, nil
}
