package debit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	importWatcher = "micropayment.imports"
	listPage      = 100
)

// importJob is a linked customer whose sessions are still to be brought in.
type importJob struct {
	personID value.ID
	customer string
	dueAt    time.Time
	failures int
}

var (
	importJobs = db.NewTable("debit_imports", func(j *importJob) []db.Column {
		return []db.Column{db.Col("person_id", &j.personID), db.Col("customer", &j.customer), db.Col("due_at", &j.dueAt), db.Col("failures", &j.failures)}
	})
	imports = queue[importJob]{importJobs, "person_id", "due_at", func(j *importJob) value.ID { return j.personID }}
)

// Linked has the sessions of an existing customer brought in, in the background.
// Call it in the transaction that stores the link. It survives restarts and
// outages, repeating it is harmless, and it stops if the link is taken away.
func Linked(tx *event.Tx, links ...person.Link) error {
	jobs := make([]*importJob, len(links))
	for i, link := range links {
		jobs[i] = &importJob{personID: link.PersonID, customer: link.Key, dueAt: tx.Now}
	}
	if err := importJobs.PutAll(tx.Tx, jobs); err != nil || len(jobs) == 0 {
		return err
	}
	return tx.Trigger(importWatcher)
}

// Unlinked takes from a person the sessions that their link has brought in, but for those to keep
// and those on which money is owed. They may be someone else's, and a new link brings them in again.
func Unlinked(tx *event.Tx, payer value.ID, keep []value.ID) error {
	broughtIn, err := sessions.All(tx, db.And(db.Eq("person_id", payer), db.Where("bank_account_id IS NULL")), db.Asc("created_at"))
	if err != nil {
		return err
	}
	for _, session := range broughtIn {
		if slices.Contains(keep, session.ID) || session.DebtID != "" || session.Prepayment || session.ReturnedAt() != nil && value.OrZero(session.openCents) != 0 {
			continue
		}
		if err := sessions.Delete(tx.Tx, db.Eq("id", session.ID)); err != nil {
			return err
		}
		emitUpdate(tx, session)
	}
	return nil
}

func (s *Service) importDue(ctx context.Context, lease *event.Lease) error {
	return imports.drain(ctx, s.db, func(job *importJob) error {
		began := s.db.Now()
		failure := s.importSessions(ctx, lease, job)
		if failure != nil && isInterruption(ctx, failure) {
			return failure
		}
		err := lease.UpdateFor(ctx, []value.ID{job.personID}, func(tx *event.Tx) error {
			// A job that was asked for again meanwhile runs again.
			same := db.And(db.Eq("person_id", job.personID), db.Eq("due_at", job.dueAt), db.Eq("customer", job.customer))
			if stored, err := importJobs.Find(tx, same); stored == nil {
				return err
			}
			if failure == nil || errors.Is(failure, errNoCustomer) {
				return importJobs.Delete(tx.Tx, same)
			}
			return importJobs.Update(tx.Tx, &importJob{job.personID, job.customer, began.Add(s.retryAfter(job.failures)), job.failures + 1})
		})
		if err != nil || failure == nil {
			return err
		}
		return postponedError{fmt.Errorf("bring in the debits of %s: %w", job.personID, failure)}
	})
}

var errNoCustomer = errors.New("the vendor does not know the linked customer")

// importSessions goes on past a session that fails, and returns the first failure.
func (s *Service) importSessions(ctx context.Context, lease *event.Lease, job *importJob) error {
	keys, err := s.listSessions(ctx, job.customer)
	if errors.Is(err, connectors.ErrNotFound) {
		return errNoCustomer
	}
	for _, key := range keys {
		err = cmp.Or(err, s.importSession(ctx, lease, job, key))
	}
	return err
}

func (s *Service) importSession(ctx context.Context, lease *event.Lease, job *importJob, key string) error {
	if known, err := sessions.Find(s.db.Read(ctx), db.Eq("vendor_key", key), db.Eq("person_id", job.personID)); known != nil || err != nil {
		return err
	}
	session, err := s.fetchForeign(ctx, job.personID, key)
	if err != nil {
		return err
	}
	return lease.UpdateFor(ctx, []value.ID{job.personID}, func(tx *event.Tx) error {
		if linked, err := person.KeyAt(tx, job.personID, value.Micropayment); linked != job.customer {
			return err
		}
		// One of ours may be on its way under an id that we have not heard yet.
		known, err := sessions.Find(tx, db.Where("vendor_key = ? OR (id = ? AND status = ?)", key, Prefix.ID(session.mark), Pending))
		switch {
		case err != nil:
			return err
		case known == nil:
			if err := noteUseElsewhere(tx, session); err != nil {
				return err
			}
			emitUpdate(tx, session)
			// The first check makes up for notifications that found no session.
			return errors.Join(Insert(tx, session, tx.Now), closeUnknown(tx, key), tx.Trigger(checkWatcher))
		case known.Mandate == nil && known.PersonID != job.personID:
			// It came in through a link that has since been corrected.
			emitUpdate(tx, known)
			known.PersonID = job.personID
			return save(tx, known)
		default:
			return nil
		}
	})
}

// noteUseElsewhere keeps a mandate from lapsing that has lately been used outside the gateway.
func noteUseElsewhere(tx *event.Tx, session *Session) error {
	if !session.Status.Presented() || tx.Now.Sub(session.CreatedAt) > objectionWindow {
		return nil
	}
	accounts, err := person.BankAccountsOf(tx, session.PersonID)
	for _, account := range accounts {
		if m := account.Mandate; m != nil && m.Reference == value.OrZero(value.OrZero(session.AdvanceNotice).MandateReference) {
			return person.NoteMandateUse(tx, account.ID, *m)
		}
	}
	return err
}

// fetchForeign reads a session that was made outside the gateway. Micropayment does
// not say when, so it is dated by its approval or its first transaction.
func (s *Service) fetchForeign(ctx context.Context, payer value.ID, key string) (*Session, error) {
	theirs, err := s.client.GetSession(ctx, key)
	if err != nil {
		return nil, err
	}
	now := s.db.Now()
	session := &Session{ID: Prefix.New(), PersonID: payer, Reference: key, key: key, mark: theirs.FreeParams[markKey], AsOf: &now}
	if purpose := theirs.FreeParams[purposeKey]; purpose == prepaymentPurpose {
		session.Prepayment = true
	} else {
		session.DebtID = value.ID(purpose)
	}
	var added []micropayment.Transaction
	if statusOf(theirs.Status).Presented() {
		if added, err = s.newTransactions(ctx, session); err != nil {
			return nil, err
		}
	}
	session.Absorb(theirs, added, now)
	dates := []time.Time{now, *cmp.Or(momentOf(theirs.Expires), &now)}
	for _, t := range session.Transactions {
		dates = append(dates, t.At)
	}
	session.CreatedAt = slices.MinFunc(dates, time.Time.Compare)
	return session, nil
}

// listSessions returns the ids of all of a customer's sessions. Only the SEPA generation pages.
func (s *Service) listSessions(ctx context.Context, customer string) (keys []string, err error) {
	if !s.sepa() {
		return s.client.ListSessions(ctx, customer, micropayment.SessionFilter{})
	}
	for {
		page, err := s.client.ListSessions(ctx, customer, micropayment.SessionFilter{Offset: len(keys), Limit: listPage})
		if err != nil {
			return nil, err
		}
		page = slices.DeleteFunc(page, func(key string) bool { return slices.Contains(keys, key) })
		if keys = append(keys, page...); len(page) < listPage {
			return keys, nil
		}
	}
}
