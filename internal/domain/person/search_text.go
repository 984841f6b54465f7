package person

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	blankAtLetter = regexp.MustCompile(`(\pL) | (\pL) ?`)

	umlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue")
	// specialLetters replaces the letters that removing accents does not simplify, and drops apostrophes.
	specialLetters = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i", "'", "", "’", "", "´", "", "`", "")
)

// foldText returns a text's words in lower case and without accents: Müller is muller.
func foldText(text string) string {
	letters := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsLetter(r), unicode.IsDigit(r):
			return r
		default:
			return ' '
		}
	}, norm.NFD.String(specialLetters.Replace(strings.ToLower(text))))
	return strings.Join(strings.Fields(letters), " ")
}

// foldTextLong is foldText with umlauts as two letters: Müller is mueller.
func foldTextLong(text string) string {
	return foldText(umlauts.Replace(norm.NFC.String(strings.ToLower(text))))
}

// searchText returns the names and the customer number in both spellings. It is also the sort key
// for names: two blanks separate the fields, so that Müller, Zoe comes before Müller-Arndt.
// Changing it needs a migration that rewrites every person.
func (p *Person) searchText() string {
	var first, second []string
	for _, field := range []*string{&p.Name, p.FirstName, p.SecondName, p.NameAddition1, p.NameAddition2, &p.CustomerNumber} {
		if field == nil {
			continue
		}
		long, short := foldTextLong(*field), foldText(*field)
		if first = append(first, long); short != long {
			second = append(second, short)
		}
	}
	return strings.Join(append(first, second...), "  ")
}

func (c *Contact) searchText() string {
	if c.Kind != Email {
		return ""
	}
	return strings.ToLower(c.Value)
}

// bothSpellings returns a text's words with umlauts as two letters and, if that differs, as one.
func bothSpellings(text string) string {
	long, short := foldTextLong(text), foldText(text)
	if long == short {
		return long
	}
	return long + " " + short
}

// shortStreet abbreviates "strasse" to "str" in a folded text.
func shortStreet(text string) string { return strings.ReplaceAll(text, "strasse", "str") }

// compact returns a text's letters and digits, with blanks only between digits: 7 B is 7b, and 1-3 is not 13.
func compact(text string) string { return blankAtLetter.ReplaceAllString(foldText(text), "$1$2") }

// phoneDigits returns a phone number as it is dialled within Germany.
func phoneDigits(text string) string {
	digits := strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
	if strings.Contains(text, "+") {
		digits = "00" + digits
	}
	if national, ok := strings.CutPrefix(digits, "0049"); ok {
		return "0" + strings.TrimPrefix(national, "0")
	}
	return digits
}
