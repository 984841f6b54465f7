package utility

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	catchUpWatcher = "utility.catchUp"
	catchUpRequest = "catchUpBillingUnit"
)

var msgCatchUpFailed = value.NewMessage("utility.catchUpFailed",
	"A new contract's billing unit was to get the customer's present address and bank account.",
	"Die Rechnungseinheit eines neuen Vertrags sollte die aktuelle Anschrift und Bankverbindung des Kunden erhalten.")

// canCatchUp matches the rows whose contract exists in Schleupen, and has a known unit.
var canCatchUp = db.Where(`EXISTS (SELECT 1 FROM utility_terms JOIN contracts ON contracts.id = utility_terms.contract_id
	WHERE utility_terms.contract_id = unit_catch_ups.contract_id AND billing_unit_id IS NOT NULL AND contracts.number IS NOT NULL)`)

// Watcher returns the watcher that sends billing units the changes that they have missed.
func (s *Service) Watcher() event.Watcher {
	return event.Watcher{Name: catchUpWatcher, Every: time.Minute, Pass: s.catchUpUnits}
}

func (s *Service) catchUpUnits(ctx context.Context, lease *event.Lease) error {
	due, failure := catchUps.All(s.db.Read(ctx), canCatchUp, db.Asc("contract_id"))
	for _, listed := range due {
		err := lease.UpdateFor(ctx, []value.ID{listed.personID}, func(tx *event.Tx) error {
			c, err := catchUps.Find(tx, db.Eq("contract_id", listed.contractID))
			if c == nil {
				return err
			}
			return s.catchUpUnit(tx, c)
		})
		if err != nil {
			failure = errors.Join(failure, fmt.Errorf("update the billing unit of %s: %w", listed.contractID, err))
		}
	}
	return failure
}

func (s *Service) catchUpUnit(tx *event.Tx, c *catchUp) error {
	unitID, err := c.setUpUnit(tx)
	if err != nil {
		return err
	}
	if err := c.drop(tx); err != nil {
		return err
	}
	addressSteps, err := s.missedAddressSteps(tx, c, unitID)
	if err != nil {
		return err
	}
	accountSteps, err := s.missedAccountSteps(tx, c, unitID)
	if err != nil || len(addressSteps)+len(accountSteps) == 0 {
		return err
	}
	request := operation.Request{Caller: auth.Gateway, Mutation: catchUpRequest, Key: fmt.Sprint(c.contractID, " ", tx.Now.UnixMicro())}
	_, err = s.engine.Enqueue(tx, request, func(*event.Tx) (operation.Plan, error) {
		return operation.Plan{PersonID: c.personID, SubjectID: unitID, StaffOnly: true, Steps: slices.Concat(addressSteps, accountSteps)}, nil
	})
	return err
}

func (c *catchUp) drop(tx *event.Tx) error {
	return cmp.Or(catchUps.Delete(tx.Tx, db.Eq("contract_id", c.contractID)), c.manualChange(addressTopic).Close(tx), c.manualChange(accountTopic).Close(tx))
}

func (s *Service) missedAddressSteps(tx *event.Tx, c *catchUp, unitID value.ID) ([]operation.Step, error) {
	if !c.missedAddress {
		return nil, nil
	}
	unit, err := billingUnits.Find(tx, db.Eq("id", unitID), invoicedTo(c.personID))
	if unit == nil {
		return nil, err
	}
	holder := person.Person{ID: c.personID}
	main, err := holder.MainAddress(tx)
	if main == nil {
		return nil, err
	}
	if unit.invoiceAddress.ByStaff {
		return nil, reportKeptAddress(tx, c.personID, unit, person.AddressChanged{Address: main.AddressInput})
	}
	check := value.NewCheck()
	if checkPersonAddress(check, main.AddressInput); check.Err() != nil {
		return nil, leaveToStaff(tx, check, c.personID, unitID, person.AddressChanged{Address: main.AddressInput})
	}
	return asSteps(s.invoiceAddressStep(c.personID, unit, addressChange{AddressID: main.ID, Address: main.AddressInput})), nil
}

func (s *Service) missedAccountSteps(tx *event.Tx, c *catchUp, unitID value.ID) ([]operation.Step, error) {
	check := value.NewCheck()
	p, err := s.newAccountPlanner(tx, check, c.personID, db.Eq("id", unitID))
	if err != nil || len(p.units) == 0 {
		return nil, err
	}
	unit := p.units[0]
	// Schleupen has assigned the application's account, whatever was sent meanwhile.
	for _, account := range p.accounts {
		switch {
		case account.ID != value.OrZero(c.applied).BankAccountID:
		case account.Mandate == nil:
			p.add(unit, accountEnd(check, account, unit, s.Today().AddDays(-1)))
		case c.joined:
			p.endReplaced(unit, Assignment{BankAccountID: account.ID, ValidFrom: s.Today()})
		}
	}
	current, err := person.LatestMandated(tx, c.personID)
	if err != nil || current == nil || !c.missedAccount {
		return p.steps, err
	}
	ends := p.steps
	if p.assign(unit, accountChangeOf(check, current, s.Today())); check.Err() != nil {
		return ends, leaveToStaff(tx, check, c.personID, unitID, person.BankAccountChanged{Account: current})
	}
	return p.steps, nil
}
