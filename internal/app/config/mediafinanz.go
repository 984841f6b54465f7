package config

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
)

// MediaFinanz is the settings of the collection agency. Its URL names the WSDL.
type MediaFinanz struct {
	Vendor
	Mode           Mode   `env:"MODE" doc:"test, which is mediaFinanz's sandbox, or live. Required."`
	ClientID       string `env:"CLIENT_ID" doc:"The Mandanten-ID; with partner authentication, the creditor's number in the partner's records. Required."`
	ApplicationKey string `env:"APPLICATION_KEY" doc:"For client authentication: the application's licence key."`
	ClientKey      string `env:"CLIENT_KEY" doc:"For client authentication: the client's licence key."`
	PartnerID      string `env:"PARTNER_ID" doc:"For partner authentication: the partner's number at mediaFinanz."`
	PartnerKey     string `env:"PARTNER_KEY" doc:"For partner authentication: the partner's licence key."`

	Endpoint  string            `env:"ENDPOINT" doc:"Replaces the service's address in the WSDL that URL names."`
	Namespace string            `env:"NAMESPACE" doc:"Replaces the WSDL's namespace for requests."`
	Style     mediafinanz.Style `env:"STYLE" doc:"Replaces the WSDL's style: rpc/encoded or document/literal."`
	Actions   map[string]string `env:"ACTIONS" envKeyValSeparator:"=" doc:"Replaces the WSDL's SOAP actions: pairs of function=action, with commas between them."`

	CacheTTL time.Duration `env:"CACHE_TTL" envDefault:"10m" doc:"How long accounts, histories, messages, options and payouts are served without asking again. A feed entry invalidates them earlier."`
	Poll     time.Duration `env:"POLL" envDefault:"1m" doc:"How often the feeds are read."`
}

// Client returns the connector's configuration.
func (m MediaFinanz) Client() mediafinanz.Config {
	return mediafinanz.Config{
		URL: m.URL, Mode: map[Mode]mediafinanz.Mode{Test: mediafinanz.Sandbox, Live: mediafinanz.Live}[m.Mode],
		ClientID: m.ClientID, ApplicationKey: m.ApplicationKey, ClientKey: m.ClientKey, PartnerID: m.PartnerID, PartnerKey: m.PartnerKey,
		Endpoint: m.Endpoint, Namespace: m.Namespace, Style: m.Style, Actions: m.Actions, HTTP: m.http(),
	}
}

var (
	mediaFinanzNumber = regexp.MustCompile(`^\d+$`)
	mediaFinanzURI    = regexp.MustCompile(`^[^"[:cntrl:]]*$`)
)

func (m MediaFinanz) check(p problems) {
	if !m.On() {
		return
	}
	file, err := os.Stat(m.URL)
	p.expect(isHTTP(m.URL) || strings.HasPrefix(m.URL, "file:///") || err == nil && !file.IsDir(), "URL",
		"name the WSDL by an address that starts with https:// or http://, or by the path of a file that exists")
	m.checkPolicy(p)
	m.Mode.check(p)
	m.checkCredentials(p)

	p.expect(m.Endpoint == "" || isHTTP(m.Endpoint), "ENDPOINT", "give an address that starts with https:// or http://, without a user name")
	p.expect(mediaFinanzURI.MatchString(m.Namespace), "NAMESPACE", "give a URI without quotes")
	p.expect(slices.Contains([]mediafinanz.Style{"", mediafinanz.RPCEncoded, mediafinanz.DocumentLiteral}, m.Style), "STYLE",
		"set it to rpc/encoded or document/literal, or leave it to the WSDL")
	functions := mediafinanz.Functions()
	p.expect(!slices.ContainsFunc(slices.Collect(maps.Keys(m.Actions)), func(function string) bool {
		return !slices.Contains(functions, function) || !mediaFinanzURI.MatchString(m.Actions[function])
	}), "ACTIONS", "give pairs of function=action without blanks or quotes; the functions are "+strings.Join(functions, ", "))
}

func (m MediaFinanz) checkCredentials(p problems) {
	if m.PartnerID == "" && m.PartnerKey == "" {
		p.expect(mediaFinanzNumber.MatchString(m.ClientID), "CLIENT_ID", "set it to the Mandanten-ID, which is a number")
		p.require(m.ApplicationKey, "APPLICATION_KEY", "the application's licence key")
		p.require(m.ClientKey, "CLIENT_KEY", "the client's licence key")
		return
	}
	p.require(m.ClientID, "CLIENT_ID", "the creditor's number in the partner's records")
	p.expect(mediaFinanzNumber.MatchString(m.PartnerID), "PARTNER_ID", "set it to the partner's number at mediaFinanz")
	p.require(m.PartnerKey, "PARTNER_KEY", "the partner's licence key")
	p.expect(m.ApplicationKey == "", "APPLICATION_KEY", "leave it out with partner authentication")
	p.expect(m.ClientKey == "", "CLIENT_KEY", "leave it out with partner authentication")
}
