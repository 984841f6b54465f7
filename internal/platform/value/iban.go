package value

import "strings"

var msgIBAN = NewMessage("iban", "This is not an IBAN: its country, length or check digits are wrong.",
	"Das ist keine IBAN: Land, Länge oder Prüfziffern stimmen nicht.")

// ParseIBAN takes an IBAN as people type it, with spaces and in lower case, and
// returns its compact form. It reports false for a wrong form or checksum.
func ParseIBAN(typed string) (string, bool) {
	iban := strings.ToUpper(strings.Join(strings.Fields(typed), ""))
	return iban, hasIBANForm(iban) && ibanRemainder(iban) == 1
}

// NewIBAN adds the check digits to a country's account number.
func NewIBAN(country, account string) string {
	digits := 98 - ibanRemainder(country+"00"+account)
	return country + string([]rune{'0' + digits/10, '0' + digits%10}) + account
}

func ibanRemainder(iban string) (remainder rune) {
	for _, r := range iban[4:] + iban[:4] {
		if r >= 'A' {
			remainder = (remainder*100 + r - 'A' + 10) % 97
		} else {
			remainder = (remainder*10 + r - '0') % 97
		}
	}
	return remainder
}

// MaskIBAN keeps the country and the last four characters.
func MaskIBAN(iban string) string {
	if len(iban) < 10 {
		return strings.Repeat("*", len(iban))
	}
	return iban[:2] + strings.Repeat("*", len(iban)-6) + iban[len(iban)-4:]
}

// IBAN checks an IBAN as typed, and returns its compact form.
func (c Check) IBAN(field, typed string) string {
	iban, ok := ParseIBAN(typed)
	c.That(ok, field, msgIBAN)
	return iban
}
