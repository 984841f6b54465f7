package debit

import (
	"context"
	"errors"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotAwaiting = value.NewMessage("debit.notAwaiting", "This debit does not await approval; it is {0}.", "Diese Lastschrift wartet nicht auf Freigabe; ihr Status ist {0}.")
	msgApproving   = value.NewMessage("debit.approving", "This debit is already being approved.", "Diese Lastschrift wird bereits freigegeben.")
	msgOtherAmount = value.NewMessage("debit.otherAmount", "The debit is for {0}, so it was not approved.", "Die Lastschrift lautet auf {0} und wurde daher nicht freigegeben.")
	msgAmountLost  = value.NewMessage("debit.amountLost",
		"{0} was asked for, but Micropayment would collect {1}, so the debit was not approved. Its project may be set to ignore amounts.",
		"Beauftragt waren {0}, Micropayment würde aber {1} einziehen; die Lastschrift wurde daher nicht freigegeben. Womöglich ignoriert das Projekt Beträge.")
	msgOtherCustomer = value.NewMessage("debit.otherCustomer",
		"At Micropayment this debit belongs to another customer than the payer's. Create a new one.",
		"Bei Micropayment gehört diese Lastschrift zu einem anderen Kunden als dem des Zahlers. Bitte eine neue anlegen.")

	errUnexpectedApproval = errors.New("sessionApprove answered with a status that is neither approved nor failed")
)

// ApproveInput is a payer's go-ahead.
type ApproveInput struct {
	DebitSessionID value.ID
	ExpectedAmount value.MoneyInput
}

// approval does not name the vendor's session, whose id is final only once it is created.
type approval struct {
	Amount value.Money `json:"amount"`
	// OnlyChance fails the session if this approval does not succeed.
	OnlyChance bool `json:"onlyChance,omitempty"`
}

type approveWrite = operation.Write[approval, micropayment.Approval]

// Approve has Micropayment collect a debit, if its amount there is the expected one.
func (s *Service) Approve(ctx context.Context, caller auth.Caller, in ApproveInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "approveDebitSession", Key: key, Input: in}
	return s.submit(ctx, request, payersAndAgents, func(tx *event.Tx) (operation.Plan, error) {
		session, err := named(tx, caller, in.DebitSessionID)
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		expected := check.Euros("expectedAmount", in.ExpectedAmount, 1)
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		return session.plan(s.approve.Step(approval{Amount: expected})), s.approvable(tx, session, expected)
	})
}

func (s *Service) approvable(r db.Reader, session *Session, expected value.Money) error {
	if session.Status != AwaitingApproval && session.Status != Pending {
		return notAwaiting(session.Status)
	}
	if earlier, err := s.approve.Unfinished(r, session.ID); err != nil {
		return err
	} else if len(earlier) > 0 {
		return value.Refuse(value.Conflict, sessionField, msgApproving)
	}
	if _, _, err := s.checkMandate(r, session, sessionField); err != nil {
		return err
	}
	return session.checkAmounts(expected, session.Amount)
}

// checkAmounts fails unless what was asked for, what the payer expects and what would be collected are equal.
func (s *Session) checkAmounts(expected, collected value.Money) error {
	switch requested := value.OrZero(s.RequestedAmount); {
	case collected != requested:
		return value.Refuse(value.Conflict, "expectedAmount", msgAmountLost, requested.String(), collected.String())
	case collected != expected:
		return value.Refuse(value.Conflict, "expectedAmount", msgOtherAmount, collected.String())
	default:
		return nil
	}
}

func notAwaiting(status Status) error {
	return value.Refuse(value.Conflict, sessionField, msgNotAwaiting, string(status))
}

func (s *Service) approveKind() *operation.Kind[approval, micropayment.Approval] {
	return &operation.Kind[approval, micropayment.Approval]{
		Name:    ApproveWrite,
		Vendor:  value.Micropayment,
		Prepare: maskedPrepare(s.prepareApproval),
		Send:    maskedSend(s.sendApproval),
		LookUp:  s.lookUpApproval,
		// A session is collected once, and Prepare sees that it still awaits approval.
		Repeatable: true,
		Apply:      applyApproval,
		Abandon: func(tx *event.Tx, w *approveWrite) error {
			if w.In.OnlyChance || w.Out.Status == micropayment.StatusFailed {
				return advance(tx, w.Op.SubjectID, Failed)
			}
			return markDue(tx, db.Eq("id", w.Op.SubjectID))
		},
	}
}

// prepareApproval checks Micropayment's own amount, since a project can be set to
// ignore ours. It sets the account again, which a later write may have changed.
func (s *Service) prepareApproval(ctx context.Context, w *approveWrite) error {
	session, err := s.stored(ctx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	if session.Status != AwaitingApproval {
		return notAwaiting(session.Status)
	}
	session, theirs, err := s.awaiting(ctx, session)
	if err != nil {
		return err
	}
	if err := session.checkAmounts(w.In.Amount, money(theirs.Amount, theirs.Currency)); err != nil {
		return err
	}
	customer, err := s.setAccountOf(ctx, session, sessionField)
	if err != nil {
		return err
	}
	if theirs.CustomerID != "" && theirs.CustomerID != customer {
		return value.Refuse(value.Conflict, sessionField, msgOtherCustomer)
	}
	// Last of all, since the mandate may have been revoked during those calls.
	_, _, err = s.checkMandate(s.db.Read(ctx), session, sessionField)
	return err
}

// awaiting returns a session that awaits approval here, and Micropayment's, which does too.
func (s *Service) awaiting(ctx context.Context, session *Session) (_ *Session, theirs micropayment.Session, err error) {
	if session.key != "" {
		theirs, err = s.client.GetSession(ctx, session.key)
	}
	if session.key == "" || errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(theirs) {
		if session.markMissing(s.db.Now()); session.Status != AwaitingApproval {
			return nil, theirs, notAwaiting(session.Status)
		}
		if session, err = s.reopen(ctx, session); err != nil {
			return nil, theirs, err
		}
		theirs, err = s.client.GetSession(ctx, session.key)
	}
	if err == nil && statusOf(theirs.Status) != AwaitingApproval {
		err = notAwaiting(statusOf(theirs.Status))
	}
	return session, theirs, err
}

func (s *Service) sendApproval(ctx context.Context, w *approveWrite) (operation.Verdict, error) {
	session, err := s.stored(ctx, w.Op.SubjectID)
	if err != nil {
		return operation.Undecided, err
	}
	w.Out, err = s.client.ApproveSession(ctx, session.key)
	switch status := statusOf(w.Out.Status); {
	case err != nil:
		return operation.Undecided, err
	case status == Failed:
		return operation.Undecided, value.RejectedBy(value.Micropayment, string(w.Out.Status), "")
	case status == Approved || status.Presented():
		return operation.Done, nil
	default:
		return operation.Undecided, errUnexpectedApproval
	}
}

func (s *Service) lookUpApproval(ctx context.Context, w *approveWrite) (operation.Verdict, error) {
	session, err := sessions.Get(s.db.Read(ctx), w.Op.SubjectID)
	if err != nil {
		return operation.Undecided, err
	}
	theirs, err := s.client.GetSession(ctx, session.key)
	if errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(theirs) {
		return operation.Undecided, nil
	}
	switch status := statusOf(theirs.Status); {
	case err != nil:
		return operation.Undecided, err
	case status == Approved || status.Presented():
		return operation.Done, nil
	case status.Void():
		w.Out.Status = theirs.Status
		return operation.Undecided, value.RejectedBy(value.Micropayment, string(theirs.Status), value.MaskLongNumbers(theirs.StatusDetail))
	case status == AwaitingApproval:
		return operation.NotFound, nil
	default:
		return operation.Undecided, nil
	}
}

func applyApproval(tx *event.Tx, w *approveWrite) error {
	session, err := Find(tx, w.Op.SubjectID)
	if session == nil {
		return err
	}
	if err := person.NoteMandateUse(tx, session.BankAccountID, *session.Mandate); err != nil {
		return err
	}
	if session.Recurrence == OneOff || session.Recurrence == Final {
		if err := person.UseUpMandate(tx, session.BankAccountID, *session.Mandate); err != nil {
			return err
		}
	}
	return advance(tx, session.ID, Approved)
}
