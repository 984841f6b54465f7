package mediafinanz

import (
	"crypto/md5" //nolint:gosec // The vendor prescribes it.
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/internal/xmltext"
)

// Mode selects one of the vendor's two databases. File numbers of one mean
// nothing in the other.
type Mode string

// The modes.
const (
	Sandbox Mode = "sandbox"
	Live    Mode = "live"
)

// Style is a way to put a call into XML.
type Style string

// The styles. The vendor publishes a WSDL for each.
const (
	RPCEncoded      Style = "rpc/encoded"
	DocumentLiteral Style = "document/literal"
)

// Config sets a client up. Give either ApplicationKey and ClientKey, or
// PartnerID and PartnerKey.
type Config struct {
	// URL names the WSDL: an http or https address, a file URL or a file's path.
	URL string
	// Mode has no default.
	Mode Mode

	// ClientID is the creditor's number at mediaFinanz (Mandanten-ID), or with
	// partner authentication their number in the partner's own records.
	ClientID string
	// ApplicationKey is the software's licence key (Applikations-Lizenzschlüssel).
	ApplicationKey string
	// ClientKey is the creditor's licence key (Mandanten-Lizenzschlüssel).
	ClientKey string
	// PartnerID is a co-operation partner's number at mediaFinanz.
	PartnerID string
	// PartnerKey is the partner's licence key (Partner-Lizenzschlüssel).
	PartnerKey string

	// Endpoint, if set, replaces the WSDL's service address.
	Endpoint string
	// Namespace, if set, replaces the WSDL's namespace for requests.
	Namespace string
	// Style, if set, replaces the WSDL's style.
	Style Style
	// Actions replaces the WSDL's SOAPAction for the functions that it names,
	// such as "newClaim".
	Actions map[string]string

	// HTTP applies to loading the WSDL as it does to calls.
	HTTP connectors.Options
}

var digits = regexp.MustCompile(`^\d+$`)

func (c Config) validate() error {
	switch {
	case c.Mode != Sandbox && c.Mode != Live:
		return fmt.Errorf("Config.Mode must be %q or %q", Sandbox, Live)
	case c.Style != "" && c.Style != RPCEncoded && c.Style != DocumentLiteral:
		return fmt.Errorf("Config.Style must be empty, %q or %q", RPCEncoded, DocumentLiteral)
	case c.Endpoint != "" && !isHTTP(c.Endpoint):
		return errors.New("Config.Endpoint must be an http or https address")
	case !xmltext.Valid(c.Namespace):
		return errors.New("Config.Namespace has a character that XML cannot hold")
	}
	for function, action := range c.Actions {
		if _, known := changesState[function]; !known {
			return fmt.Errorf("Config.Actions names %q, which is no function of the service", function)
		}
		if !isAction(action) {
			return fmt.Errorf("Config.Actions must give %s a URI without quotes or control characters", function)
		}
	}
	return c.validateCredentials()
}

func (c Config) isPartner() bool { return c.PartnerID != "" || c.PartnerKey != "" }

func (c Config) validateCredentials() error {
	if c.isPartner() {
		switch {
		case c.ApplicationKey != "" || c.ClientKey != "":
			return errors.New("Config.ApplicationKey and Config.ClientKey must be empty with partner authentication")
		case !digits.MatchString(c.PartnerID):
			return errors.New("Config.PartnerID must be a number")
		case c.PartnerKey == "":
			return errors.New("Config.PartnerKey is required with Config.PartnerID")
		case c.ClientID == "" || !xmltext.Valid(c.ClientID):
			return errors.New("Config.ClientID must be the creditor's number in the partner's records")
		}
		return nil
	}
	switch {
	case !digits.MatchString(c.ClientID):
		return errors.New("Config.ClientID must be a number")
	case c.ApplicationKey == "":
		return errors.New("Config.ApplicationKey is required")
	case c.ClientKey == "":
		return errors.New("Config.ClientKey is required")
	}
	return nil
}

// licenceKey returns the hash that authenticates requests. It never changes, so it is as secret as the keys.
func (c Config) licenceKey() string {
	keys := c.ApplicationKey + c.ClientKey
	if c.isPartner() {
		keys = c.ClientID + c.PartnerKey
	}
	sum := md5.Sum([]byte(keys)) //nolint:gosec // The vendor prescribes it.
	return hex.EncodeToString(sum[:])
}

func (c Config) auth() field {
	key, sandbox := text("licenceKey", c.licenceKey()), boolean("sandbox", c.Mode == Sandbox)
	if c.isPartner() {
		return record("auth", scalar("partnerId", "integer", c.PartnerID), text("clientId", c.ClientID), key, sandbox)
	}
	return record("auth", scalar("clientId", "integer", c.ClientID), key, sandbox)
}

// wsdlFile returns the file that URL names, or "" where it is an address.
func (c Config) wsdlFile() (string, error) {
	if isHTTP(c.URL) {
		return "", nil
	}
	if c.URL != "" && !strings.Contains(c.URL, "://") {
		return c.URL, nil
	}
	if parsed, err := url.Parse(c.URL); err == nil && parsed.Scheme == "file" && parsed.Host == "" && parsed.Path != "" {
		return parsed.Path, nil
	}
	return "", errors.New("Config.URL must name the WSDL by an http or https address or as a file")
}

func isHTTP(address string) bool {
	parsed, err := url.Parse(address)
	return err == nil && (parsed.Scheme == "http" || parsed.Scheme == "https") && parsed.Hostname() != ""
}

// isAction reports whether the text fits between the quotes of a SOAPAction header.
func isAction(action string) bool {
	return !strings.ContainsFunc(action, func(r rune) bool { return r < ' ' || r == 0x7f || r == '"' })
}
