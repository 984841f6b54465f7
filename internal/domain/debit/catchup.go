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

// OnRestore sets the function that runs in the transaction that finds one of the gateway's own debits
// missing from the database. That happens only after a restore. Call it before serving.
func (s *Service) OnRestore(handler func(tx *event.Tx, payer value.ID) error) { s.onRestore = handler }

// FindLost imports a payer's debits that the gateway created and the database lacks. It takes one call if there are none.
func (s *Service) FindLost(ctx context.Context, payer value.ID) error {
	return s.findLost(ctx, payer, func(key string) bool { return strings.HasPrefix(key, keyPrefix) })
}

// StoreClaimNumber stores a claim's invoice number with a debit at Micropayment, where a
// restore cannot lose it. It is safe to repeat.
func (s *Service) StoreClaimNumber(ctx context.Context, session *Session, number string) error {
	if err := s.Configured(); err != nil {
		return err
	}
	return s.client.SetSessionParams(ctx, session.key, micropayment.FreeParams{claimKey: url.QueryEscape(number)})
}

// CatchUp rereads a payer's live debits and imports lost ones, as is needed after a restore.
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
		if err := s.syncSession(ctx, session); err != nil && !errors.Is(err, connectors.ErrNotFound) {
			return err
		}
	}
	return s.findLost(ctx, payer, func(string) bool { return true })
}

// Recheck rereads those of a payer's debits that are likely to have changed since a backup. It takes
// one call for each unchanged one. The scheduled checks cover older debits.
func (s *Service) Recheck(ctx context.Context, payer value.ID) error {
	likely := db.Where("status IN (?, ?) OR status IN (?, ?) AND created_at > ?", Approved, Reversed, Charged, Repaid, s.db.Now().Add(-objectionWindow))
	list, err := sessions.All(s.db.Read(ctx), db.And(db.Eq("person_id", payer), db.Where("("+likely.SQL()+")", likely.Args()...)), db.Asc("created_at"))
	for _, session := range list {
		err = cmp.Or(err, ignoreNotFound(s.check(ctx, s.log.UpdateFor, session, false)))
	}
	return err
}

func (s *Service) findLost(ctx context.Context, payer value.ID, mayBeLocal func(key string) bool) error {
	r := s.db.Read(ctx)
	linked, err := person.KeyAt(r, payer, value.Micropayment)
	if err != nil {
		return err
	}
	// The customer, too, may have been created after the backup.
	customer := cmp.Or(linked, keyPrefix+payer.Unique())
	keys, err := s.listSessions(ctx, customer)
	if err != nil {
		return ignoreNotFound(err)
	}
	known, err := db.Values[string](r, `SELECT vendor_key FROM debit_sessions WHERE person_id = ? AND vendor_key IS NOT NULL`, payer)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if slices.Contains(known, key) || !mayBeLocal(key) {
			continue
		}
		if err := ignoreNotFound(s.recoverSession(ctx, person.Link{Vendor: value.Micropayment, Key: customer, PersonID: payer}, key)); err != nil {
			return err
		}
	}
	return nil
}

func ignoreNotFound(err error) error {
	if errors.Is(err, connectors.ErrNotFound) {
		return nil
	}
	return err
}

// recoverSession stores a session that has the gateway's mark and has been approved, unless it is stored already.
func (s *Service) recoverSession(ctx context.Context, payer person.Link, key string) error {
	remote, err := s.fetchUntracked(ctx, payer.PersonID, key)
	if err != nil || remote.mark == "" || remote.Status == AwaitingApproval || remote.Status.Void() {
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
		local, err := Find(tx, Prefix.ID(remote.mark))
		if err != nil {
			return err
		}
		if local != nil && local.approvedAt.IsZero() {
			// It was reopened and approved after the backup.
			remote.ID, remote.BankAccountID, remote.Mandate, remote.RequestedAmount = local.ID, local.BankAccountID, local.Mandate, local.RequestedAmount
			if err := sessions.Delete(tx.Tx, db.Eq("id", local.ID)); err != nil {
				return err
			}
		} else if local == nil {
			remote.ID = Prefix.ID(remote.mark)
		}
		for _, t := range remote.Transactions {
			_, transactionKey, _ := TransactionPrefix.Split(t.ID)
			t.ID = TransactionPrefix.Child(remote.ID, transactionKey)
		}
		if _, err := person.AddLink(tx, payer); err != nil {
			return err
		}
		emitUpdate(tx, remote)
		return errors.Join(Insert(tx, remote, tx.Now), closeUnknownTasks(tx, key), s.onRestore(tx, payer.PersonID))
	})
}
