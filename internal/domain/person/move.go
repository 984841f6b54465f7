package person

import (
	"context"
	"reflect"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ChangeAddressInput is a person's new main address.
type ChangeAddressInput struct {
	PersonID value.ID
	Address  AddressInput
}

// ChangeAddress replaces the main address at once, with a step for each vendor that knows the person.
func (s *Service) ChangeAddress(ctx context.Context, caller auth.Caller, in ChangeAddressInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "changeAddress", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		return s.PlanAddressChange(tx, p, in.Address, SourceLogin(caller))
	})
}

// PlanAddressChange is ChangeAddress as part of a larger plan. The input's field must be called address.
func (s *Service) PlanAddressChange(tx *event.Tx, p *Person, input AddressInput, sourceLogin string) (operation.Plan, error) {
	check := value.NewCheck()
	address := input.Checked(check.At("address"))
	if err := check.Err(); err != nil {
		return operation.Plan{}, err
	}
	main, err := p.MainAddress(tx)
	if err != nil {
		return operation.Plan{}, err
	}
	var previous *AddressInput
	if main == nil {
		main = &Address{ID: AddressPrefix.New(), PersonID: p.ID}
	} else {
		previous = new(main.AddressInput)
	}
	main.AddressInput, main.ConfirmedAt = address, &tx.Now
	if err := addresses.Put(tx.Tx, main); err != nil {
		return operation.Plan{}, err
	}
	change := AddressChanged{ID: main.ID, Address: address, Previous: previous}
	if err := recordAddressOrigin(tx, p.ID, change, sourceLogin); err != nil {
		return operation.Plan{}, err
	}
	return s.plan(tx, p, change)
}

// AddAddressInput is a further address.
type AddAddressInput struct {
	PersonID value.ID
	Address  AddressInput
	KindCode *string
}

// AddAddress appends an address to the person's others, unless they have it already.
func (s *Service) AddAddress(ctx context.Context, caller auth.Caller, in AddAddressInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "addAddress", Key: key, Input: in}
	return s.submit(ctx, request, in.PersonID, func(tx *event.Tx, check value.Check, p *Person) (Change, error) {
		address := &Address{ID: AddressPrefix.New(), PersonID: p.ID, AddressInput: in.Address.Checked(check.At("address")), ConfirmedAt: &tx.Now}
		check.OptionalText("kindCode", in.KindCode, 4)
		known, err := addresses.All(tx, db.Eq("person_id", p.ID), db.Asc("position"))
		if err != nil {
			return nil, err
		}
		for _, other := range known {
			if reflect.DeepEqual(other.AddressInput, address.AddressInput) {
				address.ID, address.Position = other.ID, other.Position
				break
			}
			address.Position = other.Position + 1
		}
		checkCountLimit(check, address.Position, "address")
		return AddressAdded{address, value.OrZero(in.KindCode)}, addresses.Put(tx.Tx, address)
	})
}
