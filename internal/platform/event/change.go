package event

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const changePrefix value.Prefix = "chg"

// Change records that a field of an object changed, with the old and new value and who changed it.
type Change struct {
	id                               value.ID
	At                               time.Time
	PersonID, SubjectID, OperationID value.ID
	Actor                            *string
	ActorRole                        *auth.Role
	Field                            string
	// From and To are nil where the value is not set.
	From, To *string
}

var changeRows = db.NewTable("changes", func(c *Change) []db.Column {
	return []db.Column{
		db.Col("id", &c.id),
		db.Col("at", &c.At),
		db.Col("person_id", &c.PersonID),
		db.Col("subject_id", &c.SubjectID),
		db.Blank("operation_id", &c.OperationID),
		db.Col("caller", &c.Actor),
		db.Col("caller_role", &c.ActorRole),
		db.Col("field", &c.Field),
		db.Col("old_value", &c.From),
		db.Col("new_value", &c.To),
	}
})

// storeChanges stores a Change for each changed field of a tracked row. A new row counts only if
// a caller asked for it, so that an import is not stored a second time.
func (tx *Tx) storeChanges() error {
	if len(tx.RowChanges()) == 0 {
		return nil
	}
	owners, operations := map[value.ID]value.ID{}, map[value.ID]Event{}
	for _, e := range slices.Backward(tx.events) {
		if owners[e.SubjectID] = e.PersonID; e.Kind == OperationUpdated {
			operations[e.PersonID] = e
		}
	}
	var rows []*Change
	batch := changePrefix.New()
	for _, change := range tx.RowChanges() {
		row, before, after := cmp.Or(change.After, change.Before), value.OrZero(change.Before).Values, value.OrZero(change.After).Values
		person := cmp.Or(row.PersonID, owners[row.SubjectID])
		if person == "" || change.Before == nil && tx.actor == nil {
			continue
		}
		for _, field := range slices.Sorted(maps.Keys(row.Values)) {
			if before[field] != after[field] {
				rows = append(rows, &Change{
					id: batch + value.ID(fmt.Sprintf("%06d", len(rows))), At: tx.Now, PersonID: person, SubjectID: row.SubjectID, OperationID: operations[person].SubjectID,
					Actor: tx.actor, ActorRole: tx.actorRole, Field: field, From: value.OrNil(before[field]), To: value.OrNil(after[field]),
				})
			}
		}
	}
	return changeRows.InsertAll(tx.Tx, rows)
}

// ChangesOfPersons returns each person's changes to staff, newest first.
func (l *Log) ChangesOfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Change], error) {
	return db.PagesBy(ctx, l.db, changeRows, "person_id", persons, caller.StaffOnly(), db.Desc("at"), page)
}

// ChangesOfOperations returns to staff what each operation and its steps have changed, oldest first.
func (l *Log) ChangesOfOperations(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID][]*Change, error) {
	r, steps := l.db.Read(ctx), db.In("parent_id", ids)
	parents := map[value.ID]value.ID{}
	if err := r.Each(`SELECT id, parent_id FROM operations WHERE `+steps.SQL(), steps.Args(), func(scan db.Scan) error {
		var id, parent value.ID
		err := scan(&id, &parent)
		parents[id] = parent
		return err
	}); err != nil {
		return nil, err
	}
	family := db.Among("operation_id", db.Select("id", "operations", db.In("id", ids)), db.Select("id", "operations", steps))
	rows, err := changeRows.All(r, db.And(caller.StaffOnly(), family), db.Asc("at"))
	return grouped(ids, rows, func(c *Change) []value.ID { return []value.ID{c.OperationID, parents[c.OperationID]} }), err
}

// Moment returns the key of the changes that were stored for the event's person in the same transaction.
func (e *Event) Moment() value.ID { return momentKey(e.PersonID, e.At) }

func momentKey(person value.ID, at time.Time) value.ID {
	return person + value.ID("@"+strconv.FormatInt(at.UnixMicro(), 10))
}

// ChangesAt returns to staff the changes of each Moment.
func (l *Log) ChangesAt(ctx context.Context, caller auth.Caller, moments []value.ID) (map[value.ID][]*Change, error) {
	persons, times := make([]string, len(moments)), make([]int64, len(moments))
	for i, moment := range moments {
		person, micros, _ := strings.Cut(string(moment), "@")
		persons[i] = person
		times[i], _ = strconv.ParseInt(micros, 10, 64) // momentKey wrote it.
	}
	rows, err := changeRows.All(l.db.Read(ctx), db.And(caller.StaffOnly(), db.In("person_id", persons), db.In("at", times)), db.Asc("at"))
	return grouped(moments, rows, func(c *Change) []value.ID { return []value.ID{momentKey(c.PersonID, c.At)} }), err
}

// grouped groups rows by key. Every key gets a list, so that none is null in a response.
func grouped(keys []value.ID, rows []*Change, keysOf func(*Change) []value.ID) map[value.ID][]*Change {
	groups := make(map[value.ID][]*Change, len(keys))
	for _, key := range keys {
		groups[key] = []*Change{}
	}
	for _, row := range rows {
		for _, key := range keysOf(row) {
			if group, wanted := groups[key]; wanted {
				groups[key] = append(group, row)
			}
		}
	}
	return groups
}
