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

// importJob is a linked customer whose sessions are still to be imported.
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

// Linked queues the import of existing customers' sessions. Call it in the transaction that stores the link. The
// import survives restarts and outages, is safe to repeat, and stops if the link is removed.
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

// Unlinked deletes the sessions that were imported through a person's link, except those in keep and those on
// which money is owed. They may be someone else's, and a new link imports them again.
func Unlinked(tx *event.Tx, payer value.ID, keep []value.ID) error {
	imported, err := sessions.All(tx, db.And(db.Eq("person_id", payer), db.Where("bank_account_id IS NULL")), db.Asc("created_at"))
	if err != nil {
		return err
	}
	for _, session := range imported {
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

// importSessions imports all of a customer's sessions. It continues after a failure, and returns the first.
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
	session, err := s.fetchUntracked(ctx, job.personID, key)
	if err != nil {
		return err
	}
	return lease.UpdateFor(ctx, []value.ID{job.personID}, func(tx *event.Tx) error {
		if linked, err := person.KeyAt(tx, job.personID, value.Micropayment); linked != job.customer {
			return err
		}
		// One of our own may still be pending, under an id that is not stored yet.
		known, err := sessions.Find(tx, db.Where("vendor_key = ? OR (id = ? AND status = ?)", key, Prefix.ID(session.mark), Pending))
		switch {
		case err != nil:
			return err
		case known == nil:
			if err := recordOutsideMandateUse(tx, session); err != nil {
				return err
			}
			emitUpdate(tx, session)
			// The first check makes up for notifications that found no session.
			return errors.Join(Insert(tx, session, tx.Now), closeUnknownTasks(tx, key), tx.Trigger(checkWatcher))
		case known.Mandate == nil && known.PersonID != job.personID:
			// It was imported through a link that has since been corrected.
			emitUpdate(tx, known)
			known.PersonID = job.personID
			return save(tx, known)
		default:
			return nil
		}
	})
}

// recordOutsideMandateUse keeps a mandate from lapsing if it was recently used outside the gateway.
func recordOutsideMandateUse(tx *event.Tx, session *Session) error {
	if !session.Status.Presented() || tx.Now.Sub(session.CreatedAt) > objectionWindow {
		return nil
	}
	accounts, err := person.BankAccountsOf(tx, session.PersonID)
	for _, account := range accounts {
		if m := account.Mandate; m != nil && m.Reference == value.OrZero(value.OrZero(session.AdvanceNotice).MandateReference) {
			return person.RecordMandateUse(tx, account.ID, *m)
		}
	}
	return err
}

// fetchUntracked reads a session that the database lacks. Micropayment gives no creation time,
// so it is dated by its approval or its first transaction.
func (s *Service) fetchUntracked(ctx context.Context, payer value.ID, key string) (*Session, error) {
	remote, err := s.client.GetSession(ctx, key)
	if err != nil {
		return nil, err
	}
	now := s.db.Now()
	session := &Session{ID: Prefix.New(), PersonID: payer, Reference: key, key: key, mark: remote.FreeParams[markKey], AsOf: &now}
	if purpose := remote.FreeParams[purposeKey]; purpose == prepaymentPurpose {
		session.Prepayment = true
	} else {
		session.DebtID = value.ID(purpose)
	}
	var added []micropayment.Transaction
	if statusOf(remote.Status).Presented() {
		if added, err = s.newTransactions(ctx, session); err != nil {
			return nil, err
		}
	}
	session.Absorb(remote, added, now)
	dates := []time.Time{now, *cmp.Or(timeOf(remote.Expires), &now)}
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
