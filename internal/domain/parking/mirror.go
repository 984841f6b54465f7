package parking

import (
	"slices"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MirrorPerson is entervo's person.Mirror. Each contract there has an address and
// an account of its own, and one that has ended can still be invoiced.
func (s *Service) MirrorPerson(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if s.client == nil {
		return nil, nil
	}
	held, err := contract.HeldBy(tx, p.ID, value.Entervo)
	if held = slices.DeleteFunc(held, isGone); len(held) == 0 {
		return nil, err
	}
	mirror, mirrored := s.mirrorAddress, contractChange{}
	switch change := change.(type) {
	case person.AddressChanged:
		mirrored.Address = addressOf(check.At("address"), change.Address)
	case person.BankAccountChanged:
		mirror, mirrored.Account = s.mirrorAccount, debitedAccountOf(change.Account)
	default:
		return nil, nil
	}
	return convert(held, func(record *contract.Record) operation.Step {
		return stepOf(mirror, target{ContractID: record.ID}, mirrored)
	}), nil
}
