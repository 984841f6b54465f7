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

// A Finder finds persons by data outside this package, such as a meter number or a licence
// plate. It gets the whole search text.
type Finder func(ctx context.Context, caller auth.Caller, text string) ([]value.ID, error)

// AddFinder registers a Finder. Call it before serving.
func (s *Service) AddFinder(f Finder) { s.finders = append(s.finders, f) }

// searchHit is a person's sort key in a search's results. It is also the cursor.
type searchHit struct {
	Order Order    `json:"o"`
	Text  string   `json:"t,omitzero"`
	Age   int64    `json:"a,omitzero"`
	ID    value.ID `json:"id"`
}

func (o Order) hitOf(e *indexEntry) searchHit {
	switch o {
	case byName:
		return searchHit{Order: o, Text: e.names, ID: e.id}
	case newestFirst:
		return searchHit{Order: o, Age: -e.createdAt, ID: e.id}
	default:
		return searchHit{Order: o, Text: e.number, ID: e.id}
	}
}

func (h searchHit) compare(other searchHit) int {
	return cmp.Or(strings.Compare(h.Text, other.Text), cmp.Compare(h.Age, other.Age), cmp.Compare(h.ID, other.ID))
}

// search is List for a filter with a search text.
func (s *Service) search(ctx context.Context, caller auth.Caller, text string, filter Filter, order Order, page value.Page) (*value.Connection[*Person], error) {
	if err := caller.Require(auth.Analyst, auth.Agent); err != nil {
		return nil, err
	}
	var after searchHit
	if page.After != "" {
		var err error
		if after, err = value.DecodeCursor[searchHit](page.After); err != nil || after.Order != order || after.ID == "" {
			return nil, value.ErrBadCursor
		}
	}
	words, err := termsOf(text)
	if err != nil {
		return nil, err
	}
	named, findErr := s.findByWholeText(ctx, caller, text)
	phone, count, hits := phoneIn(text), 0, []searchHit{}
	err = s.index.scan(s.db.Read(ctx), func(e *indexEntry) {
		if !named[e.id] && !has(e.phones, phone) && !words.match(e) || !e.matchesFilter(filter) {
			return
		}
		count++
		// Only one page is kept sorted, plus one hit that shows whether there is a next page.
		h := order.hitOf(e)
		if page.After != "" && h.compare(after) <= 0 || len(hits) > page.First && h.compare(hits[page.First]) > 0 {
			return
		}
		at, _ := slices.BinarySearchFunc(hits, h, searchHit.compare)
		hits = slices.Insert(hits[:min(len(hits), page.First)], min(at, page.First), h)
	})
	// A vendor that is down must not hide other matches, nor look like an empty result.
	if err != nil || count == 0 && findErr != nil {
		return nil, cmp.Or(err, findErr)
	}
	return s.pageOfHits(ctx, hits, count, page)
}

func (s *Service) pageOfHits(ctx context.Context, hits []searchHit, count int, page value.Page) (*value.Connection[*Person], error) {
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
		if foldText(word) != "" {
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

// findByIBAN finds the holders of an IBAN. An analyst gets none, as they could otherwise
// guess the digits of a masked IBAN.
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
