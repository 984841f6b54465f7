package parking

import (
	"cmp"
	"context"
	"strconv"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Criteria are what both contracts and consumers can be searched by.
type Criteria struct {
	Name                       *string
	ValidFrom, ValidUntil      *value.Date
	Blocked, MarkedForDeletion *bool
}

// ContractFilter narrows a search for contracts.
type ContractFilter struct {
	Criteria
	MinNumber, MaxNumber *int
	Reference            *string
}

// UnlinkedContract is a contract in entervo that belongs to nobody.
type UnlinkedContract struct {
	Key                   int
	Name                  string
	ValidFrom, ValidUntil *value.Date
}

// Number is entervo's key.
func (c *UnlinkedContract) Number() string { return strconv.Itoa(c.Key) }

// bounds checks the two ends of a range of numbers. An end that is open is 0.
func bounds(check value.Check, name string, lowest, highest *int, maximum int) (low, high int) {
	low = value.OrZero(checkRange(check, "min"+name, lowest, 1, maximum))
	return low, value.OrZero(checkRange(check, "max"+name, highest, max(low, 1), maximum))
}

// searchText checks a filter's text. A blank one would not be sent, and so would match everything.
func searchText(check value.Check, field string, text *string, limit int) string {
	if text != nil {
		check.Text(field, *text, limit)
	}
	return value.OrZero(text)
}

// authorizeSearch checks the caller's role, and then returns any error that check found in the filter.
func (s *Service) authorizeSearch(ctx context.Context, caller auth.Caller, check value.Check) error {
	return cmp.Or(s.authorize(caller, staff...), badArgument(ctx, "filter", check))
}

// listByBlock lists records by their block status. Blocked ones are all minus the active
// ones, since entervo has several codes for a block.
func listByBlock[T any, K comparable](blocked *bool, keyOf func(T) K, list func(*entervo.Status) ([]T, error)) ([]T, error) {
	if !value.OrZero(blocked) {
		return list(statusOf(blocked))
	}
	all, err := list(nil)
	if err != nil {
		return nil, err
	}
	active, err := list(new(entervo.StatusActive))
	return without(all, active, keyOf), err
}

// FindLinked searches entervo for contracts that belong to a person.
func (s *Service) FindLinked(ctx context.Context, caller auth.Caller, by ContractFilter, page value.Page) (*value.Connection[*Contract], error) {
	list, err := contractList(ctx, s, caller, by, (*Contract).Order, func(_ entervo.Contract, owned *Contract) *Contract { return owned })
	if err != nil {
		return nil, err
	}
	return list.byContractNumber(ctx, page)
}

// FindUnlinked searches entervo for contracts that belong to nobody.
func (s *Service) FindUnlinked(ctx context.Context, caller auth.Caller, by ContractFilter, page value.Page) (*value.Connection[*UnlinkedContract], error) {
	list, err := contractList(ctx, s, caller, by, func(c *UnlinkedContract) int { return c.Key }, func(listed entervo.Contract, owned *Contract) *UnlinkedContract {
		if owned != nil || listed.ID < entervo.MinContractID {
			return nil
		}
		return &UnlinkedContract{listed.ID, listed.Name, dayOf(listed.ValidFrom), dayOf(listed.ValidUntil)}
	})
	if err != nil {
		return nil, err
	}
	if !list.selective {
		numbers, err := db.Values[string](s.db.Read(ctx), `SELECT number FROM contracts WHERE vendor = ? AND number IS NOT NULL`, value.Entervo)
		if err != nil {
			return nil, err
		}
		taken := countOf(numbers)
		list.skip = func(number int) bool { return taken[strconv.Itoa(number)] > 0 }
	}
	return list.byContractNumber(ctx, page)
}

// contractList lists what pick returns for entervo's contracts. owned is nil for one that belongs to nobody.
func contractList[T any](ctx context.Context, s *Service, caller auth.Caller, by ContractFilter, number func(*T) int, pick func(listed entervo.Contract, owned *Contract) *T) (windowedList[*T, int], error) {
	check := value.NewCheck()
	filter := entervo.ContractFilter{
		Name: searchText(check, "name", by.Name, entervo.MaxNameLength), Number: searchText(check, "reference", by.Reference, maxFreeText),
		ValidFrom: wireDay(by.ValidFrom), ValidUntil: wireDay(by.ValidUntil), MarkedForDeletion: by.MarkedForDeletion,
	}
	list := windowedList[*T, int]{order: number, idOf: func(number int) int { return number }, selective: by.Name != nil || by.Reference != nil}
	list.low, list.high = bounds(check, "Number", by.MinNumber, by.MaxNumber, entervo.MaxContractID)
	numberOf := func(listed entervo.Contract) int { return listed.ID }
	list.read = func(ctx context.Context, low, high int) (picked []*T, _ error) {
		found, err := listByBlock(by.Blocked, numberOf, func(status *entervo.Status) ([]entervo.Contract, error) {
			within := filter
			within.MinID, within.MaxID, within.Status = low, high, status
			return s.client.ListContracts(ctx, within)
		})
		if err != nil {
			return nil, err
		}
		contracts, err := linkedContracts(s.db.Read(ctx), found, numberOf)
		for _, listed := range found {
			if item := pick(listed, contracts[listed.ID]); item != nil {
				picked = append(picked, item)
			}
		}
		return picked, err
	}
	return list, s.authorizeSearch(ctx, caller, check)
}
