package notice

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

var msgNoCreditorID = value.NewMessage("notice.noCreditorID",
	"This advance notice lacks the creditor identifier, since Micropayment gave none. Tell it to the customer, and have STADTTOR_CREDITOR_ID set.",
	"Dieser Vorabankündigung fehlt die Gläubiger-Identifikationsnummer, da Micropayment keine genannt hat. Bitte dem Kunden mitteilen und STADTTOR_CREDITOR_ID setzen lassen.")

func (s *Service) debitDrafts(ctx context.Context, e *event.Event) ([]draft, error) {
	r := s.db.Read(ctx)
	session, err := debit.Find(r, e.SubjectID)
	if session == nil {
		return nil, err
	}
	drafts, err := s.advanceNotice(r, session)
	return append(drafts, s.returnNotice(session, e.At)...), err
}

// advanceNotice drafts the SEPA advance notice for a debit that was approved through the gateway. It looks for
// the approval's write, since the debit may be collected before it is seen as APPROVED.
func (s *Service) advanceNotice(r db.Reader, session *debit.Session) ([]draft, error) {
	if session.Status != debit.Approved && !session.Status.Presented() {
		return nil, nil
	}
	approvedAt, err := db.Value[time.Time](r, `SELECT updated_at FROM operations
		WHERE subject_id = ? AND write_name = ? AND attempt > 0 ORDER BY updated_at DESC LIMIT 1`, session.ID, debit.ApproveWrite)
	if err != nil || approvedAt.Before(s.cursor.StartedAt) {
		return nil, err
	}
	var account string
	if known, err := person.NamedBankAccount(r, auth.Gateway, session.BankAccountID, ""); err == nil {
		account = known.MaskedIBAN()
	} else if !isRefusal(err) {
		return nil, err
	}
	theirs := value.OrZero(session.AdvanceNotice)
	creditor := cmp.Or(value.OrZero(theirs.CreditorID), s.options.CreditorID)
	// Micropayment names the day when the debit is created, which can be long before its approval.
	day := value.Today(approvedAt)
	if theirs.DueOn != nil && theirs.DueOn.After(day) {
		day = *theirs.DueOn
	}
	d := draft{kind: DebitAnnounced, cause: "announced " + string(session.ID), personID: session.PersonID, subjectID: session.ID}
	d.fields = func(l value.Language) fields {
		return fields{
			"amount": timeline.Amount(l, session.Amount), "day": formatDay(l, &day), "account": account, "purpose": value.OrZero(session.Title),
			"mandate_reference": cmp.Or(value.OrZero(theirs.MandateReference), value.OrZero(session.Mandate).Reference), "creditor_id": creditor,
		}
	}
	if creditor == "" {
		d.missingInfo = msgNoCreditorID
	}
	return []draft{d}, nil
}

// returnNotice drafts a notice for a returned debit that is recent and still unpaid.
func (s *Service) returnNotice(session *debit.Session, seenAt time.Time) []draft {
	// Micropayment's times have whole seconds.
	oldest := s.cursor.StartedAt.Truncate(time.Second)
	// Linking a customer brings in the history of debits that the gateway did not make.
	if recent := seenAt.AddDate(0, 0, -7); session.Mandate == nil && recent.After(oldest) {
		oldest = recent
	}
	returnedAt := value.OrZero(session.ReturnedAt())
	if session.Status != debit.Reversed || returnedAt.Before(oldest) {
		return nil
	}
	// A debit that is collected again can be returned again.
	cause, count := "returned "+string(session.ID), 0
	for _, t := range session.Transactions {
		if t.Kind == debit.Reversal {
			if count++; count > 1 {
				cause = "returned " + string(t.ID)
			}
		}
	}
	return []draft{{kind: DebitReturned, cause: cause, personID: session.PersonID, subjectID: session.ID, fields: func(l value.Language) fields {
		f := fields{"amount": timeline.Amount(l, session.Amount), "purpose": value.OrZero(session.Title), "reason": value.MaskNumbers(value.OrZero(session.Reason))}
		if fee := session.ReturnFee(); fee.Cents > 0 {
			f["fee"] = timeline.Amount(l, fee)
		}
		return f
	}}}
}
