package parking

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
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

// ConsumerFilter narrows a search for consumers.
type ConsumerFilter struct {
	Criteria
	MinContractNumber, MaxContractNumber *int
	LicencePlate, CardNumber             *string
	PresenceCheck                        *PresenceCheck
}

// InvoiceFilter narrows a search for invoices.
type InvoiceFilter struct {
	MinNumber, MaxNumber *int
	Period
}

// UnlinkedContract is a contract in entervo that belongs to nobody.
type UnlinkedContract struct {
	Key                   int
	Name                  string
	ValidFrom, ValidUntil *value.Date
}

// Number is entervo's key.
func (c *UnlinkedContract) Number() string { return strconv.Itoa(c.Key) }

// ConsumerMatch is a consumer that a search found.
type ConsumerMatch struct {
	ContractKey, Number int
	// ConsumerID is "" where the contract belongs to nobody.
	ConsumerID value.ID
}

// ContractNumber is entervo's key of the contract.
func (m *ConsumerMatch) ContractNumber() string { return strconv.Itoa(m.ContractKey) }

// Order sorts by contract and number.
func (m *ConsumerMatch) Order() int64 { return int64(m.ContractKey)<<32 + int64(m.Number) }

// ConsumersBeside names the facts of the consumers of a match's contract, since entervo's list lacks their dates.
func (s *Service) ConsumersBeside(m *ConsumerMatch) cache.Ref[key, []ConsumerFacts] {
	return s.consumers.Ref(key{contractOf(m.ConsumerID), m.ContractKey})
}

// InvoiceMatch is an invoice that a search found.
type InvoiceMatch struct {
	InvoiceFacts
	ContractNumber string
	// InvoiceID is "" where the contract belongs to nobody.
	InvoiceID value.ID
}

// bounds checks the two ends of a range of numbers. An end that is open is 0.
func bounds(check value.Check, name string, lowest, highest *int, most int) (low, high int) {
	low = value.OrZero(between(check, "min"+name, lowest, 1, most))
	return low, value.OrZero(between(check, "max"+name, highest, max(low, 1), most))
}

// searchText checks a filter's text. A blank one would not be sent, and so would match everything.
func searchText(check value.Check, field string, text *string, limit int) string {
	if text != nil {
		check.Text(field, *text, limit)
	}
	return value.OrZero(text)
}

// maySearch checks the caller, and then what the check found in the filter.
func (s *Service) maySearch(ctx context.Context, caller auth.Caller, check value.Check) error {
	return cmp.Or(s.permit(caller, staff...), badArgument(ctx, "filter", check))
}

// listByBlock finds the blocked records as all but the active ones, since entervo has several codes for a block.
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
func (s *Service) FindLinked(ctx context.Context, caller auth.Caller, by ContractFilter) ([]*Contract, error) {
	owned, _, err := s.findContracts(ctx, caller, by)
	return owned, err
}

// FindUnlinked searches entervo for contracts that belong to nobody.
func (s *Service) FindUnlinked(ctx context.Context, caller auth.Caller, by ContractFilter) ([]*UnlinkedContract, error) {
	_, unlinked, err := s.findContracts(ctx, caller, by)
	return unlinked, err
}

func (s *Service) findContracts(ctx context.Context, caller auth.Caller, by ContractFilter) (owned []*Contract, unlinked []*UnlinkedContract, err error) {
	check := value.NewCheck()
	filter := entervo.ContractFilter{
		Name: searchText(check, "name", by.Name, entervo.MaxNameLength), Number: searchText(check, "reference", by.Reference, maxFreeText),
		ValidFrom: wireDay(by.ValidFrom), ValidUntil: wireDay(by.ValidUntil), MarkedForDeletion: by.MarkedForDeletion,
	}
	filter.MinID, filter.MaxID = bounds(check, "Number", by.MinNumber, by.MaxNumber, entervo.MaxContractID)
	if err := s.maySearch(ctx, caller, check); err != nil {
		return nil, nil, err
	}
	found, err := listByBlock(by.Blocked, func(c entervo.Contract) int { return c.ID }, func(status *entervo.Status) ([]entervo.Contract, error) {
		filter.Status = status
		return s.client.ListContracts(ctx, filter)
	})
	if err != nil {
		return nil, nil, err
	}
	contracts, err := linked(s.db.Read(ctx), found, func(short entervo.Contract) int { return short.ID })
	for _, short := range found {
		if c := contracts[short.ID]; c != nil {
			owned = append(owned, c)
		} else if short.ID >= entervo.MinContractID {
			unlinked = append(unlinked, &UnlinkedContract{short.ID, short.Name, dayOf(short.ValidFrom), dayOf(short.ValidUntil)})
		}
	}
	return owned, unlinked, err
}

// FindConsumers searches the consumers of all contracts.
func (s *Service) FindConsumers(ctx context.Context, caller auth.Caller, by ConsumerFilter) ([]*ConsumerMatch, error) {
	check := value.NewCheck()
	search := entervo.ConsumerSearch{ConsumerFilter: entervo.ConsumerFilter{
		Name: searchText(check, "name", by.Name, entervo.MaxNameLength), CardNumber: searchText(check, "cardNumber", by.CardNumber, maxFreeText),
		ValidFrom: wireDay(by.ValidFrom), ValidUntil: wireDay(by.ValidUntil), MarkedForDeletion: by.MarkedForDeletion,
		PresenceCheck: presenceChecks.code(by.PresenceCheck),
	}}
	if by.LicencePlate != nil {
		search.Plate = plateOf(check, "licencePlate", *by.LicencePlate)
	}
	search.MinContractID, search.MaxContractID = bounds(check, "ContractNumber", by.MinContractNumber, by.MaxContractNumber, entervo.MaxContractID)
	if err := s.maySearch(ctx, caller, check); err != nil {
		return nil, err
	}
	// Searching by it would undo the masking.
	if err := caller.Require(agents...); by.CardNumber != nil && err != nil {
		return nil, err
	}
	found, err := listByBlock(by.Blocked, entervo.Consumer.Key, func(status *entervo.Status) ([]entervo.Consumer, error) {
		if search.Status = status; search.Plate != "" {
			return s.listByPlate(ctx, search)
		}
		return s.client.ListConsumers(ctx, search)
	})
	if err != nil {
		return nil, err
	}
	contracts, err := linked(s.db.Read(ctx), found, func(c entervo.Consumer) int { return c.ContractID })
	return convert(found, func(c entervo.Consumer) *ConsumerMatch {
		match := &ConsumerMatch{ContractKey: c.ContractID, Number: c.ID}
		if owned := contracts[c.ContractID]; owned != nil {
			match.ConsumerID = consumerID(owned.ID, c.ID)
		}
		return match
	}), err
}

// FindInvoices searches the invoices of all contracts.
func (s *Service) FindInvoices(ctx context.Context, caller auth.Caller, by InvoiceFilter) ([]*InvoiceMatch, error) {
	check := value.NewCheck()
	by.check(check)
	low, high := bounds(check, "Number", by.MinNumber, by.MaxNumber, math.MaxInt32)
	if err := s.maySearch(ctx, caller, check); err != nil {
		return nil, err
	}
	found, err := s.client.ListInvoices(ctx, entervo.InvoiceFilter{MinID: int64(low), MaxID: int64(high), Period: by.wire()})
	if err != nil {
		return nil, err
	}
	contracts, err := linked(s.db.Read(ctx), found, func(i entervo.Invoice) int { return i.ContractID })
	return convert(found, func(i entervo.Invoice) *InvoiceMatch {
		match := &InvoiceMatch{InvoiceFacts: s.invoiceFacts(i), ContractNumber: strconv.Itoa(i.ContractID)}
		if owned := contracts[i.ContractID]; owned != nil {
			match.InvoiceID = InvoicePrefix.Child(owned.ID, match.Number())
		}
		return match
	}), err
}
