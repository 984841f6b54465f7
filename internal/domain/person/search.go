package person

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxSearchWords  = 8
	maxSearchLength = 200
)

// A Finder returns the persons that a whole search text leads to outside this package,
// such as by a meter or a licence plate.
type Finder func(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error)

// AddFinder registers one. Call it before serving.
func (s *Service) AddFinder(f Finder) { s.finders = append(s.finders, f) }

// hit is a person's place in the order of a search's results, and so also its cursor.
type hit struct {
	Order Order    `json:"o"`
	Text  string   `json:"t,omitzero"`
	Age   int64    `json:"a,omitzero"`
	ID    value.ID `json:"id"`
}

func (o Order) hitOf(e *entry) hit {
	switch o {
	case byName:
		return hit{Order: o, Text: e.names, ID: e.id}
	case newestFirst:
		return hit{Order: o, Age: -e.createdAt, ID: e.id}
	default:
		return hit{Order: o, Text: e.number, ID: e.id}
	}
}

func (h hit) compare(other hit) int {
	return cmp.Or(strings.Compare(h.Text, other.Text), cmp.Compare(h.Age, other.Age), cmp.Compare(h.ID, other.ID))
}

// search is List for a filter with a search text.
func (s *Service) search(ctx context.Context, caller auth.Caller, text string, filter Filter, order Order, page value.Page) (*value.Connection[*Person], error) {
	if err := caller.Require(auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	var after hit
	if page.After != "" {
		var err error
		if after, err = value.DecodeCursor[hit](page.After); err != nil || after.Order != order || after.ID == "" {
			return nil, value.ErrBadCursor
		}
	}
	words, err := termsOf(text)
	if err != nil {
		return nil, err
	}
	named, findErr := s.findByWholeText(ctx, caller, text)
	phone, count, hits := phoneIn(text), 0, []hit{}
	err = s.index.scan(s.db.Read(ctx), func(e *entry) {
		if !named[e.id] && !has(e.phones, phone) && !words.match(e) || !e.passes(filter) {
			return
		}
		count++
		// Only one page is kept sorted, plus one hit that shows whether there is a next page.
		h := order.hitOf(e)
		if page.After != "" && h.compare(after) <= 0 || len(hits) > page.First && h.compare(hits[page.First]) > 0 {
			return
		}
		place, _ := slices.BinarySearchFunc(hits, h, hit.compare)
		hits = slices.Insert(hits[:min(len(hits), page.First)], min(place, page.First), h)
	})
	// A vendor that is down must not hide other matches, nor look like an empty result.
	if err != nil || count == 0 && findErr != nil {
		return nil, cmp.Or(err, findErr)
	}
	return s.pageOfHits(ctx, hits, count, page)
}

func (s *Service) pageOfHits(ctx context.Context, hits []hit, count int, page value.Page) (*value.Connection[*Person], error) {
	ids := make([]value.ID, min(len(hits), page.First))
	for i := range ids {
		ids[i] = hits[i].ID
	}
	found, err := db.ByKeys(s.db.Read(ctx), persons, ids, db.Cond{})
	if err != nil {
		return nil, err
	}
	nodes := make([]*Person, len(ids))
	for i, id := range ids {
		nodes[i] = found[id]
	}
	return &value.Connection[*Person]{
		Nodes: nodes, HasNextPage: len(hits) > page.First, HasPreviousPage: page.After != "",
		Cursor: func(i int) string { return value.EncodeCursor(hits[i]) },
		Count:  func(context.Context) (int, error) { return count, nil },
	}, nil
}

func termsOf(text string) (found terms, err error) {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' })
	if _, isIBAN := value.ParseIBAN(text); isIBAN {
		return nil, nil
	}
	if len(words) > maxSearchWords || utf8.RuneCountInString(text) > maxSearchLength {
		return nil, value.BadInput("`search` takes at most %d words and %d characters", maxSearchWords, maxSearchLength)
	}
	for _, word := range words {
		if plain(word) != "" {
			found = append(found, termOf(word))
		}
	}
	return found, nil
}

// findByWholeText returns what the finders have found, also where one of them has failed.
func (s *Service) findByWholeText(ctx context.Context, caller auth.Caller, text string) (found map[value.ID]bool, failure error) {
	found = map[value.ID]bool{}
	for _, find := range append([]Finder{s.findByIBAN, s.findByMergedNumber}, s.finders...) {
		ids, err := find(ctx, caller, text)
		for _, id := range ids {
			found[id] = true
		}
		failure = cmp.Or(failure, err)
	}
	return found, failure
}

// findByIBAN finds nobody for an analyst, who could otherwise try out the digits behind a mask.
func (s *Service) findByIBAN(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error) {
	iban, valid := value.ParseIBAN(text)
	if !valid || !caller.Is(auth.Agent) {
		return nil, nil
	}
	where := withIBAN(iban)
	return db.Values[value.ID](s.db.Read(ctx), `SELECT person_id FROM bank_accounts WHERE `+where.SQL(), where.Args()...)
}

func (s *Service) findByMergedNumber(ctx context.Context, _ auth.Caller, text string) ([]value.ID, error) {
	return db.Values[value.ID](s.db.Read(ctx), `SELECT merged_into FROM persons WHERE customer_number = ? AND merged_into IS NOT NULL`, text)
}
