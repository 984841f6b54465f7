package debit

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var errPayerMerged = errors.New("the payer has been merged into another person meanwhile")

// OnRestore sets what happens in the transaction that finds a debit of the gateway's own
// which the database lacks. Only a restored database does. Call it before serving.
func (s *Service) OnRestore(notice func(*event.Tx) error) { s.noticeRestore = notice }

// FindLost brings in those of a payer's debits that the gateway made and the database lacks.
// It takes one call where there are none.
func (s *Service) FindLost(ctx context.Context, payer value.ID) error {
	return s.findLost(ctx, payer, func(key string) bool { return strings.HasPrefix(key, keyPrefix) })
}

// NoteClaimNumber stores a claim's invoice number with a debit at Micropayment, where a restore cannot lose it.
// Repeating it does no harm.
func (s *Service) NoteClaimNumber(ctx context.Context, session *Session, number string) error {
	if err := s.Configured(); err != nil {
		return err
	}
	return s.client.SetSessionParams(ctx, session.key, micropayment.FreeParams{claimKey: url.QueryEscape(number)})
}

// CatchUp reads all that has happened to a payer's debits, as a restored database needs.
func (s *Service) CatchUp(ctx context.Context, payer value.ID) error {
	if s.client == nil {
		return nil
	}
	live, err := sessions.All(s.db.Read(ctx), db.And(
		db.Eq("person_id", payer), db.Where("status <> ? AND vendor_key IS NOT NULL AND (check_at IS NOT NULL OR returned_at > 0)", Pending)), db.Asc("created_at"))
	if err != nil {
		return err
	}
	for _, session := range live {
		if err := s.confirm(ctx, session); err != nil && !errors.Is(err, connectors.ErrNotFound) {
			return err
		}
	}
	return s.findLost(ctx, payer, func(string) bool { return true })
}

// Recheck reads those of a payer's debits that are likely to have had news, which a copy of the database would lack.
// It takes one call for each that has had none. The scheduled checks cover the older ones.
func (s *Service) Recheck(ctx context.Context, payer value.ID) error {
	likely := db.Where("status IN (?, ?) OR status IN (?, ?) AND created_at > ?", Approved, Reversed, Charged, Repaid, s.db.Now().Add(-objectionWindow))
	list, err := sessions.All(s.db.Read(ctx), db.And(db.Eq("person_id", payer), db.Where("("+likely.SQL()+")", likely.Args()...)), db.Asc("created_at"))
	for _, session := range list {
		err = cmp.Or(err, unlessMissing(s.check(ctx, s.log.UpdateFor, session, false)))
	}
	return err
}

func (s *Service) findLost(ctx context.Context, payer value.ID, mayBeOurs func(key string) bool) error {
	r := s.db.Read(ctx)
	linked, err := person.KeyAt(r, payer, value.Micropayment)
	if err != nil {
		return err
	}
	// The customer, too, may have been created after the copy.
	customer := cmp.Or(linked, keyPrefix+payer.Unique())
	keys, err := s.listSessions(ctx, customer)
	if err != nil {
		return unlessMissing(err)
	}
	known, err := db.Values[string](r, `SELECT vendor_key FROM debit_sessions WHERE person_id = ? AND vendor_key IS NOT NULL`, payer)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if slices.Contains(known, key) || !mayBeOurs(key) {
			continue
		}
		if err := unlessMissing(s.adopt(ctx, person.Link{Vendor: value.Micropayment, Key: customer, PersonID: payer}, key)); err != nil {
			return err
		}
	}
	return nil
}

func unlessMissing(err error) error {
	if errors.Is(err, connectors.ErrNotFound) {
		return nil
	}
	return err
}

// adopt stores a session that has the gateway's mark and has been approved, unless it is known.
func (s *Service) adopt(ctx context.Context, payer person.Link, key string) error {
	theirs, err := s.fetchForeign(ctx, payer.PersonID, key)
	if err != nil || theirs.mark == "" || theirs.Status == AwaitingApproval || theirs.Status.Void() {
		return err
	}
	return s.log.UpdateFor(ctx, []value.ID{payer.PersonID}, func(tx *event.Tx) error {
		if taken, err := sessions.Find(tx, db.Eq("vendor_key", key)); taken != nil || err != nil {
			return err
		}
		// The payer was looked up before the calls to Micropayment.
		if merged, err := db.Value[int](tx, `SELECT COUNT(*) FROM persons WHERE id = ? AND merged_into IS NOT NULL`, payer.PersonID); merged > 0 || err != nil {
			return cmp.Or(err, errPayerMerged)
		}
		ours, err := Find(tx, Prefix.ID(theirs.mark))
		if err != nil {
			return err
		}
		if ours != nil && ours.approvedAt.IsZero() {
			// It was reopened and approved after the copy.
			theirs.ID, theirs.BankAccountID, theirs.Mandate, theirs.RequestedAmount = ours.ID, ours.BankAccountID, ours.Mandate, ours.RequestedAmount
			if err := sessions.Delete(tx.Tx, db.Eq("id", ours.ID)); err != nil {
				return err
			}
		} else if ours == nil {
			theirs.ID = Prefix.ID(theirs.mark)
		}
		for _, t := range theirs.Transactions {
			_, transactionKey, _ := TransactionPrefix.Split(t.ID)
			t.ID = TransactionPrefix.Child(theirs.ID, transactionKey)
		}
		if _, err := person.AddLink(tx, payer); err != nil {
			return err
		}
		emitUpdate(tx, theirs)
		return errors.Join(Insert(tx, theirs, tx.Now), closeUnknown(tx, key), s.noticeRestore(tx))
	})
}
