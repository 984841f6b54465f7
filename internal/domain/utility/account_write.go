package utility

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The text of the tasks that migration 027 opens.
var _ = value.NewMessage("utility.oldAssignment",
	"The customer changed their bank account or revoked a mandate before the gateway ended assignments in Schleupen. End the old account's there, if it is still debited.",
	"Der Kunde hat die Bankverbindung geändert oder ein Mandat widerrufen, bevor das Gateway Zuordnungen in Schleupen beendete. Bitte die des alten Kontos dort beenden, falls noch abgebucht wird.")

func (s *Service) registerAccounts() {
	s.changeAccount = operation.Register(s.engine, &operation.Kind[accountChange, writeResult]{
		Name:   "schleupen.changeBankAccount",
		Vendor: value.Schleupen,
		Prepare: func(ctx context.Context, w *operation.Write[accountChange, writeResult]) error {
			return cmp.Or(withPIN[accountChange](s, nil)(ctx, w), s.checkNotEnded(s.db.Read(ctx), w))
		},
		Send: func(ctx context.Context, w *operation.Write[accountChange, writeResult]) (operation.Verdict, error) {
			change := schleupen.BankAccountChange{BankAccount: w.In.Account.wire(), BillingUnit: value.OrZero(w.In.Unit).Number}
			change.ValidFrom, change.ValidUntil = schleupen.Date(w.In.ValidFrom), dateOf(w.In.ValidUntil)
			change.Direction, change.Purpose = directions[w.In.Direction], purposes[w.In.Purpose]
			if letter := w.In.Letter; letter != nil {
				change.SendLetter, change.LetterForm, change.LetterDate = &letter.Send, value.OrZero(letter.Form), dateOf(letter.Date)
			}
			return w.Out.record(s.client.ChangeBankAccounts(ctx, w.Out.Keys.PIN, change))
		},
		Follow: followStatus[accountChange](s),
		Apply:  applyAccountChange,
	})
}

// checkNotEnded refuses a retried step that would have an account debited again after its end, or its mandate's, was sent.
func (s *Service) checkNotEnded(r db.Reader, w *operation.Write[accountChange, writeResult]) error {
	if w.In.ValidUntil != nil {
		return nil
	}
	holder := person.Person{ID: w.Op.PersonID}
	a, err := holder.BankAccount(r, w.In.BankAccountID)
	if a == nil {
		return err
	}
	refusal := value.Refuse(value.Conflict, "", msgNoMandate)
	if a.ValidUntil != nil {
		refusal = value.Refuse(value.Conflict, "", msgAccountEnds, a.ValidUntil.String())
	} else if a.Mandate != nil || w.In.Unit == nil || w.In.Direction == Refunds {
		return nil
	}
	for _, subject := range []value.ID{holder.ID, w.Op.SubjectID} {
		unfinished, err := s.changeAccount.Unfinished(r, subject)
		endFollows := slices.ContainsFunc(unfinished, func(other *operation.Write[accountChange, writeResult]) bool {
			return other.Op.Sequence > w.Op.Sequence && other.In.BankAccountID == a.ID && other.In.ValidUntil != nil
		})
		if endFollows || err != nil {
			return err
		}
	}
	return refusal
}

func applyAccountChange(tx *event.Tx, w *operation.Write[accountChange, writeResult]) error {
	if err := person.Confirm(tx, w.In.BankAccountID); err != nil {
		return err
	}
	if w.In.Unit != nil {
		return storeUnit(tx, w.In.Unit.ID, false, func(unit *BillingUnit) { unit.assignments.put(w.In.Assignment, w.Op.Sequence) })
	}
	if w.In.ValidUntil == nil {
		return nil
	}
	units, err := billingUnits.All(tx, db.Eq("person_id", w.Op.PersonID), db.Asc("number"))
	for _, unit := range units {
		if i := unit.assignments.indexOf(w.In.BankAccountID); i >= 0 {
			if err := storeUnit(tx, unit.ID, false, func(unit *BillingUnit) { unit.assignments[i].endBy(*w.In.ValidUntil) }); err != nil {
				return err
			}
		}
	}
	return err
}
