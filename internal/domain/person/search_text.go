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
	// respelt has the letters that are not a plain one with an accent, and the apostrophes.
	respelt = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i", "'", "", "’", "", "´", "", "`", "")
)

// plain returns a text's words in lower case and without accents: Müller is muller.
func plain(text string) string {
	letters := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsLetter(r), unicode.IsDigit(r):
			return r
		default:
			return ' '
		}
	}, norm.NFD.String(respelt.Replace(strings.ToLower(text))))
	return strings.Join(strings.Fields(letters), " ")
}

// spelledOut is plain with umlauts as two letters: Müller is mueller.
func spelledOut(text string) string {
	return plain(umlauts.Replace(norm.NFC.String(strings.ToLower(text))))
}

// searchText has the names and the number in both spellings. It also sorts by name: two
// blanks separate the fields, so that Müller, Zoe comes before Müller-Arndt.
// Changing it needs a migration that writes every person again.
func (p *Person) searchText() string {
	var first, second []string
	for _, field := range []*string{&p.Name, p.FirstName, p.SecondName, p.NameAddition1, p.NameAddition2, &p.CustomerNumber} {
		if field == nil {
			continue
		}
		long, short := spelledOut(*field), plain(*field)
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
	long, short := spelledOut(text), plain(text)
	if long == short {
		return long
	}
	return long + " " + short
}

// shortStreet makes Straße and Str. alike, in a plain text.
func shortStreet(text string) string { return strings.ReplaceAll(text, "strasse", "str") }

// compact returns a text's letters and digits, with blanks only between digits: 7 B is 7b, and 1-3 is not 13.
func compact(text string) string { return blankAtLetter.ReplaceAllString(plain(text), "$1$2") }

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
