package config

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
)

var (
	userAccountPattern  = regexp.MustCompile(`^[0-9]{12}$`)
	crefoVersionPattern = regexp.MustCompile(`^([0-9]{4}-[0-9]{4})?$`)
)

// minKeyListVersion is the first edition of Creditreform's keys with monitoring abroad.
const minKeyListVersion = 16

// Creditreform is the settings of the credit agency.
type Creditreform struct {
	Vendor
	UserAccount        string        `env:"USER_ACCOUNT" doc:"Twelve digits: nine for the member, three for the clerk. Required."`
	GeneralPassword    string        `env:"GENERAL_PASSWORD" doc:"Required."`
	IndividualPassword string        `env:"INDIVIDUAL_PASSWORD" doc:"Required. A password set by changeCreditreformPassword replaces it for as long as this setting stays the same."`
	Version            string        `env:"VERSION" doc:"The interface version. Without it, the one in the URL, else 0600-0021."`
	KeyListVersion     uint16        `env:"KEY_LIST_VERSION" envDefault:"21" doc:"The edition of Creditreform's keys, at least 16."`
	Language           string        `env:"LANGUAGE" envDefault:"de" doc:"The language of messages, and of reports that name none: de, en, fr or it."`
	ApplicationName    string        `env:"APPLICATION_NAME" envDefault:"Stadttor" doc:"The client's name in every message."`
	ApplicationVersion uint16        `env:"APPLICATION_VERSION" envDefault:"1" doc:"The client's version in every message."`
	DeniedKeys         string        `env:"DENIED_KEYS" doc:"Error keys that mean wrong credentials or a locked account, with commas between. They pause all calls."`
	Poll               time.Duration `env:"POLL" envDefault:"5m" doc:"How often unread mail is fetched."`
	Sweep              time.Duration `env:"SWEEP" envDefault:"6h" doc:"How often all monitoring, and mail that someone else has read, is compared with what is stored."`
}

// Client returns the connector's configuration.
func (c Creditreform) Client() creditreform.Config {
	return creditreform.Config{
		URL: c.URL, UserAccount: c.UserAccount, GeneralPassword: c.GeneralPassword, IndividualPassword: c.IndividualPassword,
		Version: c.Version, KeyListVersion: int(c.KeyListVersion), Language: c.Language,
		ApplicationName: c.ApplicationName, ApplicationVersion: int(c.ApplicationVersion), DeniedKeys: c.deniedKeys(), HTTP: c.http(),
	}
}

func (c Creditreform) deniedKeys() []string {
	return strings.Fields(strings.ReplaceAll(c.DeniedKeys, ",", " "))
}

func (c Creditreform) check(p problems) {
	if !c.On() {
		return
	}
	c.Vendor.check(p)
	p.expect(userAccountPattern.MatchString(c.UserAccount), "USER_ACCOUNT", "give twelve digits: nine for the member, three for the clerk")
	p.require(c.GeneralPassword, "GENERAL_PASSWORD", "the member's general password")
	p.require(c.IndividualPassword, "INDIVIDUAL_PASSWORD", "the clerk's own password")
	p.expect(crefoVersionPattern.MatchString(c.Version), "VERSION", "write it like 0600-0021")
	p.expect(c.KeyListVersion >= minKeyListVersion, "KEY_LIST_VERSION", "give at least 16")
	p.expect(slices.Contains([]string{"de", "en", "fr", "it"}, c.Language), "LANGUAGE", "give de, en, fr or it")
	p.expect(!slices.Contains(c.deniedKeys(), "ER-1"), "DENIED_KEYS", "leave out ER-1, which heads every fault")
}
