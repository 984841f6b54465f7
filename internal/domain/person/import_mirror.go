package person

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	importWatcher = "person.importedChanges"
	importRequest = "passOnImportedChange"
)

var msgImportRefused = value.NewMessage("manualChange.importRefused",
	"An import has changed the customer's name, address, contacts or bank account.",
	"Ein Import hat Name, Anschrift, Kontaktangaben oder Bankverbindung des Kunden geändert.")

// importedChange is a person whom an import has changed. The import has no vendor's settings and
// may run while no gateway does, so it leaves the rest to a watcher.
type importedChange struct {
	personID value.ID
	previous snapshot
}

var importedChanges = db.NewTable("imported_changes", func(c *importedChange) []db.Column {
	return []db.Column{db.Col("person_id", &c.personID), db.JSON("previous", &c.previous)}
})

// queueChanges queues the changed persons who are known to a vendor other than Schleupen. A row from an
// earlier import that still waits is kept, since it has the values that the vendors hold.
func (m *Import) queueChanges(tx *event.Tx) error {
	if len(m.changed) == 0 {
		return nil
	}
	ids := make([]value.ID, len(m.changed))
	for i, p := range m.changed {
		ids[i] = p.ID
	}
	elsewhere := db.And(db.In("id", ids), db.Where(`NOT EXISTS (SELECT 1 FROM imported_changes WHERE person_id = persons.id) AND (
		EXISTS (SELECT 1 FROM contracts WHERE person_id = persons.id AND vendor <> ?)
		OR EXISTS (SELECT 1 FROM vendor_links WHERE person_id = persons.id AND vendor = ?)
		OR EXISTS (SELECT 1 FROM claims WHERE person_id = persons.id))`, value.Schleupen, value.Micropayment))
	known, err := db.Values[value.ID](tx, `SELECT id FROM persons WHERE `+elsewhere.SQL(), elsewhere.Args()...)
	if len(known) == 0 {
		return err
	}
	var rows []*importedChange
	for _, p := range m.changed {
		if slices.Contains(known, p.ID) {
			rows = append(rows, &importedChange{p.ID, m.before.snapshotOf(p)})
		}
	}
	return cmp.Or(err, importedChanges.InsertAll(tx.Tx, rows), tx.Trigger(importWatcher))
}

// Watcher returns the watcher that forwards an import's changes to the other vendors.
func (s *Service) Watcher() event.Watcher {
	return event.Watcher{Name: importWatcher, Every: time.Minute, Pass: s.forwardImports}
}

func (s *Service) forwardImports(ctx context.Context, lease *event.Lease) error {
	waiting, failure := db.Values[value.ID](s.db.Read(ctx), `SELECT person_id FROM imported_changes ORDER BY person_id`)
	for _, id := range waiting {
		err := lease.UpdateFor(ctx, []value.ID{id}, func(tx *event.Tx) error { return s.forwardImport(tx, id) })
		if ctx.Err() != nil || errors.Is(err, event.ErrLeaseLost) {
			return err
		}
		if err != nil {
			failure = errors.Join(failure, fmt.Errorf("pass on the imported change to %s: %w", id, err))
		}
	}
	return failure
}

// forwardImport sends the person's current data, so it cannot undo a later change.
func (s *Service) forwardImport(tx *event.Tx, id value.ID) error {
	queued, err := importedChanges.Find(tx, db.Eq("person_id", id))
	if queued == nil {
		return err
	}
	p, err := persons.Get(tx, id)
	if err != nil {
		return err
	}
	changes, err := queued.previous.changesTo(tx, p)
	if err := cmp.Or(err, importedChanges.Delete(tx.Tx, db.Eq("person_id", id))); err != nil {
		return err
	}
	plan := operation.Plan{PersonID: id, SubjectID: id, StaffOnly: true}
	for _, change := range changes {
		steps, err := s.vendorSteps(tx, p, change, value.Schleupen)
		if err != nil {
			return err
		}
		plan.Steps = append(plan.Steps, steps...)
	}
	if len(plan.Steps) == 0 {
		return nil
	}
	request := operation.Request{Caller: auth.Gateway, Mutation: importRequest, Key: string(operation.Prefix.New())}
	_, err = s.engine.Enqueue(tx, request, func(*event.Tx) (operation.Plan, error) { return plan, nil })
	return err
}
