package operation

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// removeBatch keeps each transaction short.
const removeBatch = 200

// keyDigest hashes an idempotency key. It is kept after the operation is
// removed, so that the key cannot cause a second write.
func keyDigest(login, key string) string {
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendf(nil, "%q%s", login, key)))
}

// Remover returns the watcher that removes operations that ended longer ago than retention.
// One stays, with all its steps, while a row of any other table has its id as operation_id.
func (e *Engine) Remover(retention time.Duration) event.Watcher {
	return event.Watcher{Name: "operation.remove", Every: 24 * time.Hour, Pass: func(ctx context.Context, lease *event.Lease) error {
		r := e.db.Read(ctx)
		tables, err := e.db.TablesWithColumn(ctx, "operation_id")
		if err != nil {
			return err
		}
		tables = slices.DeleteFunc(tables, func(table string) bool { return slices.Contains(weakReferenceTables, table) })
		// The newest stays, since SQLite numbers the next one after it.
		newest, err := db.Value[int64](r, `SELECT COALESCE(MAX(sequence), 0) FROM operations`)
		before := e.db.Now().Add(-retention)
		for after := int64(0); err == nil; {
			var batch []*Operation
			batch, err = operations.First(r, removeBatch, db.Where("sequence > ? AND parent_id IS NULL", after), db.Asc("sequence"))
			// The sequence is in order of acceptance, so all later operations are newer still.
			if !slices.ContainsFunc(batch, func(op *Operation) bool { return op.CreatedAt.Before(before) }) {
				break
			}
			after = batch[len(batch)-1].Sequence
			err = remove(ctx, lease, batch, tables, func(op *Operation) bool {
				return op.Status.Finished() && op.UpdatedAt.Before(before) && op.Sequence < newest
			})
		}
		return err
	}}
}

// weakReferenceTables refer to operations, but do not keep them from being removed.
var weakReferenceTables = []string{"attempts", "audit_entries", "changes"}

func remove(ctx context.Context, lease *event.Lease, batch []*Operation, referring []string, old func(*Operation) bool) error {
	var roots, persons []value.ID
	for _, op := range batch {
		if old(op) {
			roots, persons = append(roots, op.ID), append(persons, op.PersonID)
		}
	}
	if len(roots) == 0 {
		return nil
	}
	return lease.UpdateFor(ctx, persons, func(tx *event.Tx) error {
		family := func(roots []value.ID) db.Cond { return db.Or(db.In("id", roots), db.In("parent_id", roots)) }
		rows, err := operations.All(tx, family(roots), db.Asc("sequence"))
		if err != nil {
			return err
		}
		needed, err := referencedOperations(tx, referring, family(roots))
		if err != nil {
			return err
		}
		kept := map[value.ID]bool{}
		for _, op := range rows {
			if needed[op.ID] || !old(op) {
				kept[op.ID], kept[op.ParentID] = true, true
			}
		}
		gone := slices.DeleteFunc(slices.Clone(roots), func(id value.ID) bool { return kept[id] })
		for _, op := range rows {
			if op.idempotencyKey == "" || !slices.Contains(gone, op.ID) && !slices.Contains(gone, op.ParentID) {
				continue
			}
			if err := tx.Exec(`INSERT INTO used_keys (digest) VALUES (?) ON CONFLICT DO NOTHING`, keyDigest(op.RequestedBy, op.idempotencyKey)); err != nil {
				return err
			}
		}
		if err := attempts.Delete(tx.Tx, db.Within("operation_id", "operations", "id", family(gone))); err != nil {
			return err
		}
		return operations.Delete(tx.Tx, family(gone))
	})
}

func referencedOperations(r db.Reader, tables []string, filter db.Cond) (map[value.ID]bool, error) {
	referred := map[value.ID]bool{}
	for _, table := range tables {
		where := db.Within("operation_id", "operations", "id", filter)
		ids, err := db.Values[value.ID](r, `SELECT operation_id FROM `+table+` WHERE `+where.SQL(), where.Args()...)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			referred[id] = true
		}
	}
	return referred, nil
}
