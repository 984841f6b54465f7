package schleupen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// dialect holds the client's choices where the vendor's manual is unclear.
type dialect struct {
	terminationPath      string
	recipientPath        string
	recipientMethod      string
	recipientAddress     string
	consentKey           string
	bankAccountMediaType string
	registerNumberKey    string
	measureForm          string
	measureMediaType     string
	instalmentAmount     string
}

// override ties a name that operators use to a field of a dialect.
type override struct {
	name         string
	field        *string
	defaultValue string
	rule         rule
}

type rule struct {
	pattern *regexp.Regexp
	wants   string
}

var (
	wordRule      = rule{regexp.MustCompile(`^[\pL\d_-]+$`), "one word of letters and digits"}
	mediaTypeRule = rule{regexp.MustCompile(`^[a-z]+/[\pL\d.+_-]+$`), "a media type"}
)

func either(a, b string) rule {
	return rule{regexp.MustCompile("^(" + a + "|" + b + ")$"), a + " or " + b}
}

func (d *dialect) overrides() []override {
	return []override{
		{"termination-path", &d.terminationPath, "Vertragsaufloesung", wordRule},
		{"recipient-path", &d.recipientPath, "Rechnungsempfaenger", wordRule},
		{"recipient-method", &d.recipientMethod, "POST", either("POST", "PUT")},
		{"recipient-address", &d.recipientAddress, "short", either("short", "full")},
		{"consent-key", &d.consentKey, "DSGVOOptIn", wordRule},
		{"bank-account-media-type", &d.bankAccountMediaType, mediaType("bankverbindungsaenderung"), mediaTypeRule},
		{"register-number-key", &d.registerNumberKey, "Zaehlwerknummer", wordRule},
		{"measure-form", &d.measureForm, "german", either("german", "english")},
		{"measure-media-type", &d.measureMediaType, mediaType("massnahme"), mediaTypeRule},
		{"instalment-amount", &d.instalmentAmount, "string", either("string", "number")},
	}
}

// DefaultOverrides returns every name that Config.Overrides takes, each with
// its default as a name=value pair.
func DefaultOverrides() []string {
	var pairs []string
	for _, o := range new(dialect).overrides() {
		pairs = append(pairs, o.name+"="+o.defaultValue)
	}
	return pairs
}

func parseOverrides(pairs []string) (dialect, error) {
	var d dialect
	known := d.overrides()
	var names []string
	for _, o := range known {
		*o.field = o.defaultValue
		names = append(names, o.name)
	}
	given := map[string]bool{}
	for _, pair := range pairs {
		name, value, ok := strings.Cut(pair, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		i := slices.Index(names, name)
		switch {
		case !ok:
			return dialect{}, fmt.Errorf("%q is not a name=value pair", pair)
		case i < 0:
			return dialect{}, fmt.Errorf("%q is unknown; the names are %s", name, strings.Join(names, ", "))
		case given[name]:
			return dialect{}, fmt.Errorf("%s is given twice", name)
		case !known[i].rule.pattern.MatchString(value):
			return dialect{}, fmt.Errorf("%s must be %s, not %q", name, known[i].rule.wants, value)
		}
		given[name], *known[i].field = true, value
	}
	return d, nil
}
