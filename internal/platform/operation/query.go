package operation

import (
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Filter narrows a list of operations. Fields that are nil match all.
type Filter struct {
	Status        []Status
	Vendor        []value.Vendor
	Kind          []string
	PersonID      *value.ID
	SubjectID     *value.ID
	RequestedBy   *string
	CreatedBefore *time.Time
	CreatedAfter  *time.Time
}

// Order is how a list of operations is sorted.
type Order string

// The orders, by the time of acceptance.
const (
	NewestFirst Order = "NEWEST_FIRST"
	OldestFirst Order = "OLDEST_FIRST"
)

func (o Order) sql() db.Order {
	if o == OldestFirst {
		return db.Asc("sequence")
	}
	return db.Desc("sequence")
}

// visibleTo lets a customer see their own person's operations, and those that
// they asked for and that concern nobody yet.
func visibleTo(caller auth.Caller) db.Cond {
	own := caller.OwnedOrStaffOnly()
	if caller.Role != auth.Customer {
		return own
	}
	return db.Where("("+own.SQL()+") OR (caller = ? AND person_id IS NULL AND NOT staff_only)", append(own.Args(), caller.Login())...)
}

// errKeyOfOtherAccount says that a login has used a key for another of its accounts.
var errKeyOfOtherAccount = errors.New("the key was used for another account")

// accountKey is the form in which a key is stored after errKeyOfOtherAccount, so that each account has its own keys.
func accountKey(caller auth.Caller, key string) string {
	return "account " + keyDigest(string(caller.PersonID), key)
}

func byKey(caller auth.Caller, key string) db.Cond {
	return db.Where("caller = ? AND idempotency_key = ?", caller.Login(), key)
}

// ByIDs returns those of the operations that the caller may see.
func (e *Engine) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Operation, error) {
	return db.ByKeys(e.db.Read(ctx), operations, ids, visibleTo(caller))
}

// ByKey returns the caller's own operation with an idempotency key, or nil.
func (e *Engine) ByKey(ctx context.Context, caller auth.Caller, key string) (*Operation, error) {
	return operations.Find(e.db.Read(ctx), db.Or(byKey(caller, key), byKey(caller, accountKey(caller, key))), visibleTo(caller))
}

// List returns a page of operations. It lists top-level operations, unless the filter names
// a status, a vendor or a subject; then it lists the single writes.
func (e *Engine) List(ctx context.Context, caller auth.Caller, filter Filter, order Order, page value.Page) (*value.Connection[*Operation], error) {
	level := db.Where("parent_id IS NULL")
	if filter.Status != nil || filter.Vendor != nil || filter.SubjectID != nil {
		level = db.Where("phase <> 'steps' OR status = ?", PartiallySucceeded)
	}
	return operations.Page(ctx, e.db, db.And(
		visibleTo(caller), level,
		db.MaybeIn("status", filter.Status),
		db.MaybeIn("vendor", filter.Vendor),
		db.MaybeIn("kind", filter.Kind),
		db.Maybe("person_id = ?", filter.PersonID),
		db.Maybe("subject_id = ?", filter.SubjectID),
		db.Maybe("caller = ?", filter.RequestedBy),
		db.Maybe("created_at < ?", filter.CreatedBefore),
		db.Maybe("created_at > ?", filter.CreatedAfter),
	), order.sql(), page)
}

// OfPersons returns each person's operations without their steps, newest first.
func (e *Engine) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Operation], error) {
	return db.PagesBy(ctx, e.db, operations, "person_id", persons, db.And(visibleTo(caller), db.Where("parent_id IS NULL")), db.Desc("sequence"), page)
}

// Steps returns each operation's steps in order.
func (e *Engine) Steps(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Operation, error) {
	return db.GroupsBy(e.db.Read(ctx), operations, "parent_id", ids, visibleTo(caller), db.Asc("sequence"))
}

// Blockers maps each of the operations that a review blocks to the operation that is in review.
func (e *Engine) Blockers(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]value.ID, error) {
	where := db.And(db.In("id", ids), db.Eq("phase", phaseSend), visibleTo(caller))
	query := `SELECT id, COALESCE((SELECT earlier.id FROM operations AS earlier
		WHERE earlier.lane = operations.lane AND earlier.sequence < operations.sequence
		AND earlier.` + blocksLane + ` AND earlier.phase = 'review' ORDER BY earlier.sequence LIMIT 1), '')
		FROM operations WHERE ` + where.SQL()
	blockers := map[value.ID]value.ID{}
	return blockers, e.db.Read(ctx).Each(query, where.Args(), func(scan db.Scan) error {
		var id, blocker value.ID
		err := scan(&id, &blocker)
		blockers[id] = blocker
		return err
	})
}

// Unfinished returns a subject's writes of this kind that have not ended, oldest
// first. Plans use it to refuse a second request for what is under way.
func (k *Kind[In, Out]) Unfinished(r db.Reader, subject value.ID) ([]*Write[In, Out], error) {
	ops, err := operations.All(r, db.Where("subject_id = ? AND write_name = ? AND phase <> 'done'", subject, k.Name), db.Asc("sequence"))
	writes := make([]*Write[In, Out], len(ops))
	for i, op := range ops {
		if writes[i], err = k.Decode(op); err != nil {
			return nil, err
		}
	}
	return writes, err
}
