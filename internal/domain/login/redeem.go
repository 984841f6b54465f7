package login

import (
	"cmp"
	"context"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxTypedLength = 100

var (
	msgWrongCode = value.NewMessage("activation.wrongCode",
		"The customer number or the code is wrong, or the code has expired or been used.",
		"Die Kundennummer oder der Code ist falsch, oder der Code ist abgelaufen oder verbraucht.")
	msgNoAttempts = value.NewMessage("activation.noAttempts",
		"There have been too many attempts. Try again tomorrow, or contact customer service.",
		"Es gab zu viele Versuche. Bitte morgen erneut versuchen oder den Kundenservice ansprechen.")
	msgCustomersOnly = value.NewMessage("activation.customersOnly",
		"Staff use issueActivationCode or linkLogin.", "Beschäftigte verwenden issueActivationCode oder linkLogin.")
)

// RedeemInput is an account and its code, as typed.
type RedeemInput struct{ CustomerNumber, Code string }

// Redeem links a login to the person whose code it has, and uses the code up.
func (s *Service) Redeem(ctx context.Context, caller auth.Caller, in RedeemInput, key string) (*operation.Operation, error) {
	number, name, check := strings.TrimSpace(in.CustomerNumber), caller.Login(), value.NewCheck()
	check.Text("code", in.Code, maxTypedLength)
	if err := checkCodeCaller(caller, check, number); err != nil {
		return nil, err
	}
	claimed, err := person.FindByNumber(s.log.DB().Read(ctx), number)
	if err != nil {
		return nil, err
	}
	// An unknown number gets an unused id, so that a reused idempotency key gets the same answer as for a known number.
	id := cmp.Or(value.OrZero(claimed).ID, value.ID("unknown "+hash(number)))
	wrong := value.Refuse(value.Invalid, "code", msgWrongCode)

	// The operation belongs to the claimed account, so a retry finds it whichever account the caller has selected.
	request := operation.Request{Caller: caller.ByLink(id), Mutation: "redeemActivationCode", Key: key, Input: in, Locks: lockOf(name)}
	request.Before = func(ctx context.Context) error { return s.takeGuess(ctx, name, number) }
	op, err := s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		plan := operation.Plan{PersonID: id, SubjectID: id}
		used, err := tx.ExecCount(`DELETE FROM activation_codes WHERE person_id = ? AND hash = ? AND expires_at > ?`, id, hashCode(id, in.Code), tx.Now)
		if used == 0 {
			return plan, cmp.Or[error](err, wrong)
		}
		return plan, s.linkAfterRedeem(tx, name, number, id)
	})
	if err != nil {
		return nil, err
	}
	// A retry must fail if the access has been ended since.
	if link, err := logins.Find(s.log.DB().Read(ctx), byLoginAndPerson(name, id)); link == nil {
		return nil, cmp.Or[error](err, wrong)
	}
	return op, nil
}

func checkCodeCaller(caller auth.Caller, check value.Check, number string) error {
	if err := caller.Require(auth.Customer); err != nil {
		return err
	}
	if caller.IsStaff() {
		return value.Refuse(value.Conflict, "", msgCustomersOnly)
	}
	check.Text("customerNumber", number, maxTypedLength)
	return check.Err()
}

// takeGuess counts an attempt in its own transaction, because a refusal rolls back the mutation's transaction.
func (s *Service) takeGuess(ctx context.Context, name, number string) error {
	return s.log.DB().UpdateUnlocked(ctx, func(tx *db.Tx) error {
		left, err := guessesByLogin.take(tx, name)
		if left {
			left, err = guessesAtNumber.take(tx, number)
		}
		if !left {
			return cmp.Or[error](err, value.Refuse(value.Conflict, "", msgNoAttempts))
		}
		return nil
	})
}

// linkAfterRedeem links a login that has shown the right code.
func (s *Service) linkAfterRedeem(tx *event.Tx, name, number string, id value.ID) error {
	p, err := person.Named(tx, auth.Gateway, id, "customerNumber")
	if err != nil {
		return err
	}
	if err := cmp.Or(guessesByLogin.refund(tx.Tx, name), guessesAtNumber.refund(tx.Tx, number), closeLetterTasks(tx, id)); err != nil {
		return err
	}
	if err := s.grant(tx, name, p); err != nil {
		return err
	}
	return s.resolveSignUp(tx, name, p)
}
