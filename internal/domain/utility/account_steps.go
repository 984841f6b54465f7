package utility

import (
	"errors"
	"math"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// accountPlanner plans the changes to which of a person's accounts pay for their billing units. Schleupen
// ends no assignment by itself, and an import shows none. So an account with a mandate counts as
// assigned unless the gateway has seen its assignment end.
type accountPlanner struct {
	s     *Service
	check value.Check
	id    value.ID
	// units have the assignments that they will have once the unfinished writes succeed.
	units    []*BillingUnit
	accounts []*person.BankAccount
	steps    []operation.Step
}

func (s *Service) newAccountPlanner(r db.Reader, check value.Check, id value.ID, units db.Cond) (p *accountPlanner, err error) {
	p = &accountPlanner{s: s, check: check, id: id}
	if p.accounts, err = person.BankAccountsOf(r, id); err != nil {
		return nil, err
	}
	if p.units, err = billingUnits.All(r, db.And(db.Eq("person_id", id), units), db.Asc("number")); err != nil {
		return nil, err
	}
	for _, unit := range p.units {
		if err := s.applyUnfinished(r, unit); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *accountPlanner) add(unit *BillingUnit, change accountChange) {
	step := p.s.changeAccount.Step(change)
	if step.Lane = p.id; unit != nil {
		step.SubjectID = unit.ID
		unit.assignments.put(change.Assignment, math.MaxInt64)
	}
	p.steps = append(p.steps, step)
}

// endsBy reports whether an account's assignment to a unit is known to end by a day.
func (u *BillingUnit) endsBy(account value.ID, day value.Date) bool {
	i := u.assignments.indexOf(account)
	return i >= 0 && u.assignments[i].ValidUntil != nil && !u.assignments[i].ValidUntil.After(day)
}

func (u *BillingUnit) endedByStaff(account value.ID) bool {
	i := u.assignments.indexOf(account)
	return i >= 0 && u.assignments[i].EndedByStaff
}

// endReplaced ends the assignments that a new one replaces.
func (p *accountPlanner) endReplaced(unit *BillingUnit, next Assignment) {
	next = next.withDefaults()
	lastDay := next.ValidFrom.AddDays(-1)
	for _, account := range p.accounts {
		current, assigned := Assignment{}.withDefaults(), account.Mandate != nil
		if i := unit.assignments.indexOf(account.ID); i >= 0 {
			current, assigned = unit.assignments[i].Assignment, true
		}
		if assigned && account.ID != next.BankAccountID && next.covers(current) && !unit.endsBy(account.ID, lastDay) {
			p.add(unit, accountEnd(p.check, account, unit, lastDay))
		}
	}
}

// assign makes an account pay for a unit, replacing the previous ones.
func (p *accountPlanner) assign(unit *BillingUnit, change accountChange) {
	change.Unit = unit.ref()
	p.endReplaced(unit, change.Assignment)
	p.add(unit, change)
}

// stopDebits keeps Schleupen from debiting an account as of today. If it may pay for a unit
// whose number is unknown, the account itself must be ended.
func (p *accountPlanner) stopDebits(r db.Reader, account *person.BankAccount, revoked bool) error {
	lastDay := p.s.Today().AddDays(-1)
	withoutUnit, err := terms.Count(r, p.s.withoutUnit(p.id))
	if withoutUnit > 0 || len(p.units) == 0 {
		p.add(nil, accountEnd(p.check, account, nil, lastDay))
	}
	for _, unit := range p.units {
		change := accountEnd(p.check, account, unit, lastDay)
		if change.Revoked = revoked; change.Direction != Refunds && !unit.endsBy(account.ID, lastDay) {
			p.add(unit, change)
		}
	}
	return err
}

// resumeDebits assigns an account again to the units that have had none since its last mandate ended.
func (p *accountPlanner) resumeDebits(recorded person.MandateRecorded) {
	account, today := recorded.Account, p.s.Today()
	for _, unit := range p.units {
		// A unit that became known after the revocation has no record of it.
		ended := Assignment{Revoked: recorded.Resumes}
		if i := unit.assignments.indexOf(account.ID); i >= 0 {
			ended = unit.assignments[i].Assignment
		}
		paid := slices.ContainsFunc(unit.Assignments(today), func(a *Assignment) bool { return a.Direction != Refunds })
		if !ended.Revoked || ended.EndedByStaff || paid {
			continue
		}
		change := accountChangeOf(p.check.At("bankAccountId"), account, today)
		change.Unit, change.Direction, change.Purpose = unit.ref(), ended.Direction, ended.Purpose
		p.add(unit, change)
	}
	if len(p.units) == 0 && recorded.Resumes {
		p.add(nil, accountChangeOf(p.check.At("bankAccountId"), account, today))
	}
}

// changeAccount makes an account pay for every unit as of today. Where staff have ended its use, they get a task
// instead. An account that Schleupen cannot store does not block the changes to the others.
func (p *accountPlanner) changeAccount(tx *event.Tx, changed person.BankAccountChanged) error {
	for _, old := range changed.Replaced {
		var err error
		limitCheck := value.NewCheck()
		if accountEnd(limitCheck, old, nil, p.s.Today()); limitCheck.Err() == nil {
			err = p.stopDebits(tx, old, false)
		} else {
			err = leaveToStaff(tx, limitCheck, p.id, p.id, person.MandateEnded{Account: old, Mandate: *old.Mandate})
		}
		if err != nil {
			return err
		}
	}
	limitCheck := value.NewCheck()
	change := accountChangeOf(limitCheck, changed.Account, p.s.Today())
	if userErrors, ok := errors.AsType[value.UserErrors](limitCheck.Err()); ok {
		return person.LeaveToStaff(tx, value.Schleupen, p.id, changed, userErrors)
	}
	for _, unit := range p.units {
		if !unit.endedByStaff(changed.Account.ID) {
			p.assign(unit, change)
			continue
		}
		manual := person.ManualChange{Vendor: value.Schleupen, PersonID: p.id, SubjectID: unit.ID, Topic: accountTopic}
		if err := manual.Open(tx, append(person.Describe(changed), task.Because(msgAskStaffEnded, changed.Account.MaskedIBAN())...)...); err != nil {
			return err
		}
	}
	if len(p.units) == 0 {
		p.add(nil, change)
	}
	return nil
}

// withoutUnit matches the terms of a person's contracts in Schleupen whose billing unit
// is not known. One that ended within a year may still have its final bill to come.
func (s *Service) withoutUnit(holder value.ID) db.Cond {
	held := db.Where("person_id = ? AND number IS NOT NULL AND (valid_until IS NULL OR valid_until > ?)", holder, s.Today().AddDays(-daysPerYear))
	return db.And(db.Where("billing_unit_id IS NULL"), db.Within("contract_id", "contracts", "id", held))
}
