package person

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxSearchWords  = 8
	maxSearchLength = 200
)

var (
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

// searchText has the names and the number in both spellings. It also sorts by
// name: two blanks part the fields, so that Müller, Zoe comes before Müller-Arndt.
// To change it takes a migration that writes every person again.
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

// search matches the same persons in two ways. A page wants to go through them in
// order and stop when it is full; a count wants to start from the indexes.
type search struct{ forPage, forCount db.Cond }

// matching matches the persons who have every word of a text.
func (s *Service) matching(text string) (found search, err error) {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' })
	if len(words) > maxSearchWords || utf8.RuneCountInString(text) > maxSearchLength {
		return found, value.BadInput("`search` takes at most %d words and %d characters", maxSearchWords, maxSearchLength)
	}
	searchable := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return plain(word) == "" })
	if len(searchable) == 0 && len(words) > 0 {
		return search{db.Never, db.Never}, nil
	}
	for i, word := range searchable {
		one := s.having(word)
		if i > 0 { // The first word's matches are few enough to go through.
			one.forCount = one.forPage
		}
		found = search{db.And(found.forPage, one.forPage), db.And(found.forCount, one.forCount)}
	}
	return found, nil
}

func (s *Service) having(word string) search {
	lower := strings.ToLower(word)
	if strings.HasPrefix(word, "@") {
		domain := db.Select("person_id", "contacts", s.db.Contains("contacts.search_text", lower))
		// The expression keeps SQLite from fetching and sorting all who share the domain.
		return search{db.Among("id || ''", domain), db.Among("id", domain)}
	}
	reached := []db.Subquery{db.Select("person_id", "contacts", s.db.StartsWith("contacts.search_text", lower))}
	if strings.Contains(word, "@") {
		return search{db.Among("id", reached...), db.Among("id", reached...)}
	}
	if strings.ContainsFunc(word, unicode.IsDigit) {
		reached = append(reached, s.addressesIn(word))
	}
	named := s.db.Contains("persons.search_text", spelledOut(word))
	return search{db.Or(named, db.Among("id", reached...)), db.Among("id", append(reached, db.Select("id", "persons", named))...)}
}

// livingIn matches the persons with a postal code that starts so, or all for a blank.
func (s *Service) livingIn(postalCode string) db.Cond {
	if postalCode = strings.TrimSpace(postalCode); postalCode == "" {
		return db.Cond{}
	}
	return db.Among("id", s.addressesIn(postalCode))
}

func (s *Service) addressesIn(postalCode string) db.Subquery {
	return db.Select("person_id", "addresses", s.db.StartsWith("postal_code", strings.ToUpper(postalCode)))
}
