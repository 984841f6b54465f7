package parking

import (
	"context"
	"strconv"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ConsumerFilter narrows a search for consumers.
type ConsumerFilter struct {
	Criteria
	MinContractNumber, MaxContractNumber *int
	LicencePlate, CardNumber             *string
	PresenceCheck                        *PresenceCheck
}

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

// ConsumersOfMatch returns the cache reference to all consumers of a match's contract, since
// entervo's search result lacks their dates.
func (s *Service) ConsumersOfMatch(m *ConsumerMatch) cache.Ref[key, []ConsumerData] {
	return s.consumers.Ref(key{contractOf(m.ConsumerID), m.ContractKey})
}

// FindConsumers searches the consumers of all contracts.
func (s *Service) FindConsumers(ctx context.Context, caller auth.Caller, by ConsumerFilter, page value.Page) (*value.Connection[*ConsumerMatch], error) {
	check := value.NewCheck()
	filter := entervo.ConsumerFilter{
		Name: searchText(check, "name", by.Name, entervo.MaxNameLength), CardNumber: searchText(check, "cardNumber", by.CardNumber, maxFreeText),
		ValidFrom: wireDay(by.ValidFrom), ValidUntil: wireDay(by.ValidUntil), MarkedForDeletion: by.MarkedForDeletion,
		PresenceCheck: presenceChecks.code(by.PresenceCheck),
	}
	if by.LicencePlate != nil {
		filter.Plate = plateOf(check, "licencePlate", *by.LicencePlate)
	}
	list := windowedList[*ConsumerMatch, int64]{
		order: (*ConsumerMatch).Order, idOf: func(order int64) int { return int(order >> 32) },
		selective: by.Name != nil || by.CardNumber != nil || by.LicencePlate != nil,
		read: func(ctx context.Context, low, high int) ([]*ConsumerMatch, error) {
			return s.matchConsumers(ctx, entervo.ConsumerSearch{MinContractID: low, MaxContractID: high, ConsumerFilter: filter}, by.Blocked)
		},
	}
	list.low, list.high = bounds(check, "ContractNumber", by.MinContractNumber, by.MaxContractNumber, entervo.MaxContractID)
	if err := s.authorizeSearch(ctx, caller, check); err != nil {
		return nil, err
	}
	// Only agents may search by card number, since searching would reveal a masked one.
	if err := caller.Require(agents...); by.CardNumber != nil && err != nil {
		return nil, err
	}
	return list.byContractNumber(ctx, page)
}

func (s *Service) matchConsumers(ctx context.Context, search entervo.ConsumerSearch, blocked *bool) ([]*ConsumerMatch, error) {
	found, err := listByBlock(blocked, entervo.Consumer.Key, func(status *entervo.Status) ([]entervo.Consumer, error) {
		if search.Status = status; search.Plate != "" {
			return s.listByPlate(ctx, search)
		}
		return s.client.ListConsumers(ctx, search)
	})
	if err != nil {
		return nil, err
	}
	contracts, err := linkedContracts(s.db.Read(ctx), found, func(c entervo.Consumer) int { return c.ContractID })
	return mapSlice(found, func(c entervo.Consumer) *ConsumerMatch {
		match := &ConsumerMatch{ContractKey: c.ContractID, Number: c.ID}
		if owned := contracts[c.ContractID]; owned != nil {
			match.ConsumerID = consumerID(owned.ID, c.ID)
		}
		return match
	}), err
}
