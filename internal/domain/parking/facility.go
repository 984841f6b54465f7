package parking

import (
	"context"
	"errors"
	"fmt"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// FreeFacility is a car park that a contract may use free of charge for a time.
type FreeFacility struct {
	FacilityNumber int         `json:"facilityNumber"`
	ValidFrom      *value.Date `json:"validFrom"`
	ValidUntil     *value.Date `json:"validUntil"`
}

// AddFreeFacilitiesInput grants a contract free parking.
type AddFreeFacilitiesInput struct {
	ContractID value.ID
	Facilities []*FreeFacility
}

// FreeFacilities returns the cache reference to a contract's free facilities. There are none
// if the feature is off in entervo.
func (s *Service) FreeFacilities(c *Contract) cache.Ref[key, []*FreeFacility] {
	return s.facilities.Ref(c.key())
}

func (s *Service) fetchFacilities(ctx context.Context, k key) ([]*FreeFacility, error) {
	facilities, err := s.client.ListFreeFacilities(ctx, k.number)
	if failure, ok := errors.AsType[*connectors.Error](err); ok && failure.Code == entervo.CodeFreeFacilitiesOff {
		err = nil
	}
	return mapSlice(facilities, func(f entervo.FreeFacility) *FreeFacility {
		return &FreeFacility{f.FacilityID, dayOf(f.ValidFrom), dayOf(f.ValidUntil)}
	}), err
}

// AddFreeFacilities grants free parking, besides what the contract has.
func (s *Service) AddFreeFacilities(ctx context.Context, caller auth.Caller, in AddFreeFacilitiesInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "addParkingFreeFacilities", in, key), agents, atContract(in.ContractID), func(p planContext) (operation.Step, error) {
		p.checkCount("facilities", len(in.Facilities), 1, maxRows)
		for i, facility := range in.Facilities {
			check := p.Item("facilities", i)
			checkRange(check, "facilityNumber", &facility.FacilityNumber, 1, maxCode)
			check.That(inOrder(facility.ValidFrom, facility.ValidUntil), "validUntil", msgBackwards)
		}
		return stepOf(s.addFacilities, p.to, in.Facilities), nil
	})
}

// ClearFreeFacilities removes all free parking from today on; entervo cannot remove just one.
func (s *Service) ClearFreeFacilities(ctx context.Context, caller auth.Caller, in ContractRef, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "clearParkingFreeFacilities", in, key), agents, atContract(in.ContractID), fixedStep(s.clearFacilities, struct{}{}))
}

func (f *FreeFacility) wire() entervo.FreeFacility {
	return entervo.FreeFacility{FacilityID: f.FacilityNumber, ValidFrom: wireDay(f.ValidFrom), ValidUntil: wireDay(f.ValidUntil)}
}

func (f *FreeFacility) key() string { return fmt.Sprint(f.wire()) }

func (s *Service) facilityAdding() *operation.Kind[targetedInput[[]*FreeFacility], rowCounts] {
	type adding = operation.Write[targetedInput[[]*FreeFacility], rowCounts]
	keys := func(ctx context.Context, at entervo.ConsumerKey, w *adding) (wanted, current []string, err error) {
		facilities, err := s.fetchFacilities(ctx, key{number: at.ContractID})
		return mapSlice(w.In.Payload, (*FreeFacility).key), mapSlice(facilities, (*FreeFacility).key), err
	}
	return &operation.Kind[targetedInput[[]*FreeFacility], rowCounts]{
		Name:   "entervo.addFreeFacilities",
		Vendor: value.Entervo,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *adding) error {
			return w.Out.record(keys(ctx, at, w))
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *adding) (operation.Verdict, error) {
			return operation.Done, s.client.AddFreeFacilities(ctx, at.ContractID, mapSlice(w.In.Payload, (*FreeFacility).wire))
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *adding) (operation.Verdict, error) {
			return w.Out.verdict(keys(ctx, at, w))
		}),
		Apply: emitChanged[[]*FreeFacility, rowCounts],
	}
}

func (s *Service) facilityClearing() *operation.Kind[targetedInput[struct{}], struct{}] {
	return &operation.Kind[targetedInput[struct{}], struct{}]{
		Name:       "entervo.clearFreeFacilities",
		Vendor:     value.Entervo,
		Repeatable: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, _ *emptyWrite) (operation.Verdict, error) {
			return operation.Done, s.client.DeleteFreeFacilities(ctx, at.ContractID)
		}),
		Apply: emitChanged[struct{}, struct{}],
	}
}
