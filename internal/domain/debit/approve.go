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

// ApproveInput is a payer's approval of a debit.
type ApproveInput struct {
	DebitSessionID value.ID
	ExpectedAmount value.MoneyInput
}

// approval is the stored input of an approval. It has no vendor session id, which is final
// only once the session is created.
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
		session, err := findForInput(tx, caller, in.DebitSessionID)
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		expected := check.Euros("expectedAmount", in.ExpectedAmount, 1)
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		return session.plan(s.approve.Step(approval{Amount: expected})), s.checkApprovable(tx, session, expected)
	})
}

func (s *Service) checkApprovable(r db.Reader, session *Session, expected value.Money) error {
	if session.Status != AwaitingApproval && session.Status != Pending {
		return notAwaitingError(session.Status)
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

func notAwaitingError(status Status) error {
	return value.Refuse(value.Conflict, sessionField, msgNotAwaiting, string(status))
}

func (s *Service) approveKind() *operation.Kind[approval, micropayment.Approval] {
	return &operation.Kind[approval, micropayment.Approval]{
		Name:    ApproveWrite,
		Vendor:  value.Micropayment,
		Prepare: maskedPrepare(s.prepareApproval),
		Send:    maskedSend(s.sendApproval),
		LookUp:  s.lookUpApproval,
		// A session is collected only once, and Prepare checks that it still awaits approval.
		Repeatable: true,
		Apply:      applyApproval,
		Abandon: func(tx *event.Tx, w *approveWrite) error {
			if w.In.OnlyChance || w.Out.Status == micropayment.StatusFailed {
				return advanceStatus(tx, w.Op.SubjectID, Failed)
			}
			return markDue(tx, db.Eq("id", w.Op.SubjectID))
		},
	}
}

// prepareApproval checks the amount at Micropayment, since a project can be set to ignore ours.
// It also sets the account again, which a later write may have changed.
func (s *Service) prepareApproval(ctx context.Context, w *approveWrite) error {
	session, err := s.storedSession(ctx, w.Op.SubjectID)
	if err != nil {
		return err
	}
	if session.Status != AwaitingApproval {
		return notAwaitingError(session.Status)
	}
	session, remote, err := s.ensureAwaiting(ctx, session)
	if err != nil {
		return err
	}
	if err := session.checkAmounts(w.In.Amount, money(remote.Amount, remote.Currency)); err != nil {
		return err
	}
	customer, err := s.setAccountOf(ctx, session, sessionField)
	if err != nil {
		return err
	}
	if remote.CustomerID != "" && remote.CustomerID != customer {
		return value.Refuse(value.Conflict, sessionField, msgOtherCustomer)
	}
	// Last of all, since the mandate may have been revoked during those calls.
	_, _, err = s.checkMandate(s.db.Read(ctx), session, sessionField)
	return err
}

// ensureAwaiting checks that a session awaits approval at Micropayment too, and reopens it if it
// was overwritten there. It returns both versions.
func (s *Service) ensureAwaiting(ctx context.Context, session *Session) (_ *Session, remote micropayment.Session, err error) {
	if session.key != "" {
		remote, err = s.client.GetSession(ctx, session.key)
	}
	if session.key == "" || errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(remote) {
		if session.markMissing(s.db.Now()); session.Status != AwaitingApproval {
			return nil, remote, notAwaitingError(session.Status)
		}
		if session, err = s.reopen(ctx, session); err != nil {
			return nil, remote, err
		}
		remote, err = s.client.GetSession(ctx, session.key)
	}
	if err == nil && statusOf(remote.Status) != AwaitingApproval {
		err = notAwaitingError(statusOf(remote.Status))
	}
	return session, remote, err
}

func (s *Service) sendApproval(ctx context.Context, w *approveWrite) (operation.Verdict, error) {
	session, err := s.storedSession(ctx, w.Op.SubjectID)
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
	remote, err := s.client.GetSession(ctx, session.key)
	if errors.Is(err, connectors.ErrNotFound) || session.overwrittenBy(remote) {
		return operation.Undecided, nil
	}
	switch status := statusOf(remote.Status); {
	case err != nil:
		return operation.Undecided, err
	case status == Approved || status.Presented():
		return operation.Done, nil
	case status.Void():
		w.Out.Status = remote.Status
		return operation.Undecided, value.RejectedBy(value.Micropayment, string(remote.Status), value.MaskLongNumbers(remote.StatusDetail))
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
	if err := person.RecordMandateUse(tx, session.BankAccountID, *session.Mandate); err != nil {
		return err
	}
	if session.Recurrence == OneOff || session.Recurrence == Final {
		if err := person.UseUpMandate(tx, session.BankAccountID, *session.Mandate); err != nil {
			return err
		}
	}
	return advanceStatus(tx, session.ID, Approved)
}
