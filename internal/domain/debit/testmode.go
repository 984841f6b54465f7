package debit

import (
	"context"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxReturnCode = 10

var (
	msgLiveMode = value.NewMessage("debit.liveMode",
		"Micropayment is in live mode; this works only in test mode.", "Micropayment läuft im Echtbetrieb; das geht nur im Testmodus.")
	msgAllPayers = value.NewMessage("debit.allPayers",
		"This acts on the test data of all payers. Confirm that with true.", "Das betrifft die Testdaten aller Zahler. Bitte mit true bestätigen.")
)

// TestScopeInput confirms a test function that cannot be limited to one payer.
type TestScopeInput struct{ AllPayers bool }

// ReturnReason says why a bank returned a debit.
type ReturnReason string

// ReturnTestInput is a return to simulate.
type ReturnTestInput struct {
	DebitSessionID value.ID
	Reason         *ReturnReason
	Code           *string
}

// RepayTestInput is a payment after a return, to simulate.
type RepayTestInput struct {
	DebitSessionID value.ID
	Amount         *value.MoneyInput
}

type repayment struct {
	// Cents is 0 for all that is open.
	Cents int64 `json:"cents"`
}

type testKinds struct {
	reset, charge *operation.Kind[struct{}, struct{}]
	reverse       *operation.Kind[micropayment.Return, struct{}]
	// repay stores in Out the number of earlier back payments.
	repay *operation.Kind[repayment, *int]
}

// ResetTest deletes all test customers and debits, at Micropayment and here.
func (s *Service) ResetTest(ctx context.Context, caller auth.Caller, in TestScopeInput, key string) (*operation.Operation, error) {
	return s.submitTestForAll(ctx, operation.Request{Caller: caller, Mutation: "resetDebitTestData", Key: key, Input: in}, in, s.test.reset)
}

// ChargeTest collects all approved test debits now.
func (s *Service) ChargeTest(ctx context.Context, caller auth.Caller, in TestScopeInput, key string) (*operation.Operation, error) {
	return s.submitTestForAll(ctx, operation.Request{Caller: caller, Mutation: "chargeTestDebits", Key: key, Input: in}, in, s.test.charge)
}

func (s *Service) submitTestForAll(ctx context.Context, request operation.Request, in TestScopeInput, kind *operation.Kind[struct{}, struct{}]) (*operation.Operation, error) {
	return s.submit(ctx, request, admins, func(*event.Tx) (operation.Plan, error) {
		check := s.testCheck()
		check.That(in.AllPayers, "allPayers", msgAllPayers)
		return planForAllPayers(kind.Step(struct{}{})), check.Err()
	})
}

// ReturnTest has the payer's bank take a test debit back.
func (s *Service) ReturnTest(ctx context.Context, caller auth.Caller, in ReturnTestInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "returnTestDebit", Key: key, Input: in}
	return s.submitForStaff(ctx, request, admins, in.DebitSessionID, func(*event.Tx, *Session) (operation.Step, error) {
		check := s.testCheck()
		check.That(in.Reason == nil || s.sepa(), "reason", msgSEPAOnly)
		check.That(in.Code == nil || s.sepa(), "code", msgSEPAOnly)
		s.checkVerbatim(check, "code", in.Code, maxReturnCode)
		return s.test.reverse.Step(micropayment.Return{Code: value.OrZero(in.Code), Reason: micropayment.ReturnReason(value.OrZero(in.Reason))}), check.Err()
	})
}

// RepayTest has the payer pay towards a returned test debit.
func (s *Service) RepayTest(ctx context.Context, caller auth.Caller, in RepayTestInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "repayTestDebit", Key: key, Input: in}
	return s.submitForStaff(ctx, request, admins, in.DebitSessionID, func(*event.Tx, *Session) (operation.Step, error) {
		check := s.testCheck()
		var payment repayment
		if in.Amount != nil {
			payment.Cents = check.Euros("amount", *in.Amount, 1).Cents
		}
		return s.test.repay.Step(payment), check.Err()
	})
}

func (s *Service) testCheck() value.Check {
	check := value.NewCheck()
	if s.client.Mode() != micropayment.ModeTest {
		check.Fail(value.Conflict, "", msgLiveMode)
	}
	return check
}

func (s *Service) registerTestKinds() testKinds {
	type write = operation.Write[struct{}, struct{}]
	return testKinds{
		reset: operation.Register(s.engine, &operation.Kind[struct{}, struct{}]{
			Name:   "micropayment.resetTest",
			Vendor: value.Micropayment,
			Send: func(ctx context.Context, _ *write) (operation.Verdict, error) {
				return operation.Done, userError(s.client.ResetTest(ctx), "")
			},
			Repeatable: true,
			Apply:      func(tx *event.Tx, _ *write) error { return forgetTestData(tx) },
		}),
		charge: operation.Register(s.engine, &operation.Kind[struct{}, struct{}]{
			Name:   "micropayment.sessionChargeTest",
			Vendor: value.Micropayment,
			Send: func(ctx context.Context, _ *write) (operation.Verdict, error) {
				_, err := s.client.ChargeTest(ctx)
				return operation.Done, userError(err, "")
			},
			Repeatable: true,
			Apply:      func(tx *event.Tx, _ *write) error { return markDue(tx, db.Eq("status", Approved)) },
		}),
		reverse: operation.Register(s.engine, s.reverseKind()),
		repay:   operation.Register(s.engine, s.repayKind()),
	}
}

func (s *Service) reverseKind() *operation.Kind[micropayment.Return, struct{}] {
	type write = operation.Write[micropayment.Return, struct{}]
	return &operation.Kind[micropayment.Return, struct{}]{
		Name:   "micropayment.sessionReverseTest",
		Vendor: value.Micropayment,
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			return s.sendToSession(ctx, w.Op, func(key string) error {
				_, err := s.client.ReverseTest(ctx, key, w.In)
				return err
			})
		},
		LookUp: func(ctx context.Context, w *write) (operation.Verdict, error) {
			session, err := s.fetchCurrent(ctx, w.Op.SubjectID)
			return lookUpVerdict(err == nil && session.ReturnedAt() != nil), err
		},
		// A debit can be returned only once.
		Repeatable: true,
		Apply:      recheckSession[micropayment.Return, struct{}],
	}
}

func (s *Service) repayKind() *operation.Kind[repayment, *int] {
	type write = operation.Write[repayment, *int]
	backPayments := func(ctx context.Context, w *write) (int, error) {
		session, err := s.fetchCurrent(ctx, w.Op.SubjectID)
		if err != nil {
			return 0, err
		}
		return len(session.BackPayments()), nil
	}
	return &operation.Kind[repayment, *int]{
		Name:   "micropayment.sessionRechargeTest",
		Vendor: value.Micropayment,
		Prepare: func(ctx context.Context, w *write) error {
			count, err := backPayments(ctx, w)
			w.Out = &count
			return userError(err, "")
		},
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			return s.sendToSession(ctx, w.Op, func(key string) error {
				_, err := s.client.RechargeTest(ctx, key, w.In.Cents)
				return err
			})
		},
		LookUp: func(ctx context.Context, w *write) (operation.Verdict, error) {
			count, err := backPayments(ctx, w)
			return lookUpVerdict(w.Out != nil && count > *w.Out), err
		},
		Apply: recheckSession[repayment, *int],
	}
}

// forgetTestData deletes the local data after a reset. Pending sessions stay, and create their customers again.
func forgetTestData(tx *event.Tx) error {
	err := tx.Each(`DELETE FROM debit_sessions WHERE status <> ? RETURNING id, person_id`, []any{Pending}, func(scan db.Scan) error {
		gone := event.Event{Kind: event.DebitSessionUpdated}
		err := scan(&gone.SubjectID, &gone.PersonID)
		tx.Emit(gone)
		return err
	})
	if err != nil {
		return err
	}
	payers, err := db.Values[value.ID](tx, `DELETE FROM vendor_links WHERE vendor = ? RETURNING person_id`, value.Micropayment)
	if err != nil {
		return err
	}
	for _, payer := range payers {
		person.Changed(tx, payer)
	}
	return importJobs.Delete(tx.Tx, db.Cond{})
}
