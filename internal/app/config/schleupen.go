package config

import (
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/schleupen"
)

// Schleupen is the settings of the billing system.
type Schleupen struct {
	Vendor
	DataSource   string           `env:"DATA_SOURCE" doc:"The Datenquelle, which decides between test and live data. Required."`
	Tenant       string           `env:"TENANT" doc:"The Mandant, with its leading zeros. Required."`
	Auth         schleupen.Scheme `env:"AUTH" doc:"none, basic, bearer or ntlm. Required."`
	Username     string           `env:"USERNAME" doc:"For basic and ntlm."`
	Password     string           `env:"PASSWORD" doc:"For basic and ntlm."`
	Token        string           `env:"TOKEN" doc:"For bearer: a fixed token."`
	TokenURL     string           `env:"TOKEN_URL" doc:"For bearer, in place of a fixed token: the endpoint of an OIDC client-credentials grant."`
	TokenCAFile  string           `env:"TOKEN_CA_FILE" doc:"A PEM file with the private CA that signed that endpoint's certificate."`
	ClientID     string           `env:"CLIENT_ID" doc:"For that grant."`
	ClientSecret string           `env:"CLIENT_SECRET" doc:"For that grant."`
	Scopes       []string         `env:"SCOPES" doc:"For that grant, separated by commas."`

	Tariffs       string        `env:"TARIFFS" doc:"The divisions, tariffs and market keys, as YAML; usually given as a file. Without them nothing is on offer, and nobody can move in."`
	Overrides     []string      `env:"OVERRIDES" doc:"Alternatives where the manual is unclear, as name=value pairs separated by commas. docs/vendors/schleupen.md lists them."`
	Origin        string        `env:"ORIGIN" doc:"The Herkunft under which the installation knows the gateway. Schleupen's default is PORTAL."`
	OriginVersion string        `env:"ORIGIN_VERSION" doc:"The HerkunftVersion. Schleupen's default is 1.0."`
	ClerkWait     time.Duration `env:"CLERK_WAIT" envDefault:"72h" doc:"How long a Vorgang that Schleupen has left to a clerk is followed, before it waits for review."`
	EmailCode     string        `env:"EMAIL_CODE" envDefault:"e-mail" doc:"The installation's code for this kind of contact (Art der Televerbindung)."`
	PhoneCode     string        `env:"PHONE_CODE" envDefault:"Tel" doc:"The same for a landline."`
	MobileCode    string        `env:"MOBILE_CODE" envDefault:"mobil" doc:"The same for a mobile phone."`
	FaxCode       string        `env:"FAX_CODE" envDefault:"Fax" doc:"The same for a fax."`

	TerminationReason  string `env:"TERMINATION_REASON" envDefault:"E03" doc:"The UTILMD transaction reason of a termination or withdrawal. A move goes out as E01."`
	FinalReadingCode   string `env:"FINAL_READING_CODE" envDefault:"03" doc:"The installation's Ablesegrund for the reading at a contract's end."`
	InstalmentDecrease int    `env:"INSTALMENT_DECREASE" envDefault:"20" doc:"By how many per cent a customer may lower the instalment that billing or staff last set, without staff."`
	InstalmentIncrease int    `env:"INSTALMENT_INCREASE" envDefault:"100" doc:"By how many per cent they may raise it."`
	ReadingFactor      int    `env:"READING_FACTOR" envDefault:"4" doc:"A customer's reading needs confirmHigher if it shows more than this many times the expected use."`
}

// Client returns the connector's configuration.
func (s Schleupen) Client() schleupen.Config {
	return schleupen.Config{
		URL: s.URL, DataSource: s.DataSource, Tenant: s.Tenant, Overrides: s.Overrides, HTTP: s.http(),
		Auth: schleupen.Auth{
			Scheme: s.Auth, Username: s.Username, Password: s.Password, Token: s.Token,
			TokenURL: s.TokenURL, ClientID: s.ClientID, ClientSecret: s.ClientSecret, Scopes: s.Scopes,
			TokenHTTP: connectors.Options{CAFile: s.TokenCAFile},
		},
	}
}

func (s Schleupen) check(p problems) {
	if !s.On() {
		return
	}
	s.Vendor.check(p)
	p.require(s.DataSource, "DATA_SOURCE", "the name of the Datenquelle")
	p.require(s.Tenant, "TENANT", "the Mandant")
	schemes := []schleupen.Scheme{schleupen.None, schleupen.Basic, schleupen.Bearer, schleupen.NTLM}
	p.expect(slices.Contains(schemes, s.Auth), "AUTH", "set it to none, basic, bearer or ntlm")
	if s.Auth == schleupen.Basic || s.Auth == schleupen.NTLM {
		p.require(s.Username, "USERNAME", "the user's name")
		p.require(s.Password, "PASSWORD", "the user's password")
	}
	if s.Auth == schleupen.Bearer && s.TokenURL == "" {
		p.require(s.Token, "TOKEN", "the bearer token")
	}
	if s.TokenURL != "" {
		p.require(s.ClientID, "CLIENT_ID", "the client's id")
		p.require(s.ClientSecret, "CLIENT_SECRET", "the client's secret")
	}
	fits := func(text, name string, limit int) {
		p.expect(utf8.RuneCountInString(text) <= limit, name, fmt.Sprintf("give at most %d characters", limit))
	}
	p.expect(s.InstalmentDecrease >= 0 && s.InstalmentDecrease <= 100, "INSTALMENT_DECREASE", "give 0 to 100 per cent")
	p.expect(s.InstalmentIncrease >= 0 && s.InstalmentIncrease <= 10000, "INSTALMENT_INCREASE", "give 0 to 10000 per cent")
	p.expect(s.ReadingFactor >= 1 && s.ReadingFactor <= 1000, "READING_FACTOR", "give 1 to 1000")
	fits(s.TerminationReason, "TERMINATION_REASON", schleupen.MaxTransactionReason)
	fits(s.FinalReadingCode, "FINAL_READING_CODE", schleupen.MaxReadingReason)
	fits(s.Origin, "ORIGIN", schleupen.MaxOrigin)
	fits(s.OriginVersion, "ORIGIN_VERSION", schleupen.MaxOriginVersion)
	fits(s.EmailCode, "EMAIL_CODE", schleupen.MaxContactKind)
	fits(s.PhoneCode, "PHONE_CODE", schleupen.MaxContactKind)
	fits(s.MobileCode, "MOBILE_CODE", schleupen.MaxContactKind)
	fits(s.FaxCode, "FAX_CODE", schleupen.MaxContactKind)
}
