package value

import (
	"regexp"
	"slices"
	"strings"
)

const (
	// gap is what people and mail programs put between a number's groups.
	gap = `[\s\p{Zs}-]{0,2}`
	// meteringPoint begins like an IBAN, but is longer than a German one and no secret.
	meteringPoint = `\bDE\d{11}[A-Z0-9]{20}\b`
)

var (
	// bankNumber matches an IBAN, or 13 to 19 digits as on a card, with or without spacing.
	bankNumber = regexp.MustCompile(meteringPoint + `|(?i)\b[A-Z]{2} ?\d{2}(?:` + gap + `[A-Z]{4})?(?:` + gap + `[A-Z]?\d){10,30}|\d(?:` + gap + `\d){12,18}`)
	// labelledNumber matches an account number after a word that says so; alone it looks like any other number.
	labelledNumber = regexp.MustCompile(`(?i)(?:konto|kto|account)[a-z\s.:#-]{0,16}\d(?:` + gap + `\d){4,9}`)
	longNumber     = regexp.MustCompile(`\d{7,}|\d(?:[ -]?\d){8,}`)

	isMeteringPoint = regexp.MustCompile(`^` + meteringPoint + `$`).MatchString
	ibanLike        = regexp.MustCompile(`(?i)[A-Z]{2}\d{2}(?:\p{Zs}?[A-Z0-9]{4})(?:\p{Zs}?\d){4}(?:\p{Zs}?[A-Z0-9]){3,22}`)
)

// MaskNumbers stars out all but the last four digits of each bank or card number in a free text.
func MaskNumbers(text string) string {
	return labelledNumber.ReplaceAllStringFunc(bankNumber.ReplaceAllStringFunc(text, maskDigits), maskDigits)
}

// MaskLongNumbers is MaskNumbers for texts in which any long number may be an account's.
func MaskLongNumbers(text string) string {
	return longNumber.ReplaceAllStringFunc(MaskNumbers(text), maskDigits)
}

// maskDigits replaces all but the last four digits with stars.
func maskDigits(number string) string {
	if isMeteringPoint(number) {
		return number
	}
	starred, shown := []byte(number), 4
	for i, b := range slices.Backward(starred) {
		if b < '0' || b > '9' {
			continue
		}
		if shown--; shown < 0 {
			starred[i] = '*'
		}
	}
	return string(starred)
}

// HoldsIBAN reports whether a text has an IBAN with the right check digits in it.
func HoldsIBAN(text string) bool {
	return slices.ContainsFunc(ibanLike.FindAllString(text, -1), func(found string) bool {
		// The match may have run on into the next words.
		groups := strings.Fields(found)
		for i := range groups {
			if _, ok := ParseIBAN(strings.Join(groups[:i+1], "")); ok {
				return true
			}
		}
		return false
	})
}
