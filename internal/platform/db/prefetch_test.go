//go:build unix

package db_test

import (
	"context"
	"reflect"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

type note struct {
	ID, PersonID value.ID
	Text         string
	Remark       *string
	Count        int
	Done         bool
	Due          *value.Date
	At           time.Time
	Tags         []string
	Content      []byte
}

var notes = db.NewTable("notes", func(n *note) []db.Column {
	return []db.Column{
		db.Col("id", &n.ID), db.Col("person_id", &n.PersonID), db.Col("text", &n.Text), db.Col("remark", &n.Remark), db.Col("count", &n.Count),
		db.Col("done", &n.Done), db.Col("due", &n.Due), db.Col("at", &n.At), db.JSON("tags", &n.Tags), db.Col("content", &n.Content),
	}
})

// notebook is a database with notes, and the read plan of one operation.
type notebook struct {
	*db.DB
	t       *testing.T
	planned context.Context
}

func newNotebook(t *testing.T) *notebook {
	b := &notebook{open(t), t, db.WithReadPlan(t.Context(), new(db.ReadPlan))}
	b.exec(`CREATE TABLE notes (id TEXT PRIMARY KEY, person_id TEXT, text TEXT, remark TEXT, count BIGINT, done BOOLEAN, due TEXT, at BIGINT, tags TEXT, content BYTEA)`)
	err := b.Update(t.Context(), func(tx *db.Tx) error {
		return notes.InsertAll(tx, []*note{
			{ID: "a1", PersonID: "per_a", Text: "ä"},
			{ID: "b1", PersonID: "per_b", Text: "ß", Remark: new(""), Count: -3, Done: true, Due: &value.Date{Year: 2026, Month: 2, Day: 28}, At: b.Now(), Tags: []string{"x"}, Content: []byte{0, 255}},
			{ID: "b2", PersonID: "per_b"},
		})
	})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *notebook) exec(statement string) {
	if err := b.Update(b.t.Context(), func(tx *db.Tx) error { return tx.Exec(statement) }); err != nil {
		b.t.Fatal(err)
	}
}

func (b *notebook) request(person value.ID) db.Reader {
	return b.Read(db.NewPrefetch(b.planned, person, func() bool { return true }).Context(b.t.Context()))
}

func (b *notebook) all(r db.Reader, person value.ID) []*note {
	found, err := notes.All(r, db.Eq("person_id", person), db.Asc("id"))
	if err != nil {
		b.t.Fatal(err)
	}
	return found
}

func (b *notebook) expectCount(r db.Reader, where db.Cond, want int) {
	b.t.Helper()
	if got, err := notes.Count(r, where); got != want || err != nil {
		b.t.Errorf("%s %v has %d rows, %v; want %d", where.SQL(), where.Args(), got, err, want)
	}
}

// teach runs two statements for one person, so that the plan has them for the next.
func (b *notebook) teach() {
	r := b.request("per_a")
	b.all(r, "per_a")
	b.expectCount(r, of("per_a"), 1)
}

func of(person value.ID) db.Cond { return db.Eq("person_id", person) }

func TestPrefetchedRowsAreOneSnapshotOfThatPerson(t *testing.T) {
	t.Parallel()
	b := newNotebook(t)
	b.teach()
	want := b.all(b.Read(t.Context()), "per_b")

	r := b.request("per_b")
	b.expectCount(r, of("per_b"), 2)
	b.exec(`DELETE FROM notes WHERE id = 'b1'`)
	before := b.Statements()
	if got := b.all(r, "per_b"); !reflect.DeepEqual(got, want) || b.Statements() != before {
		t.Errorf("got %+v in %d more statements, want %+v in none", got, b.Statements()-before, want)
	}
	b.expectCount(r, of("per_a"), 1)
	// That was read from the database, so nothing older may follow.
	b.expectCount(r, of("per_b"), 1)
}

func TestOutdatedRowsAndTransactionsGoPastThePrefetch(t *testing.T) {
	t.Parallel()
	b, unchanged := newNotebook(t), true
	b.teach()
	prefetch := db.NewPrefetch(b.planned, "per_b", func() bool { return unchanged })
	b.expectCount(b.Read(prefetch.Context(t.Context())), of("per_b"), 2)
	b.exec(`DELETE FROM notes WHERE id = 'b1'`)

	err := b.Update(prefetch.Context(t.Context()), func(tx *db.Tx) error {
		b.expectCount(tx, of("per_b"), 1)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	unchanged = false
	b.expectCount(b.Read(prefetch.Context(t.Context())), of("per_b"), 1)
}

func TestAPlanHoldsOnlyWhatDependsOnThePersonAndIsUsed(t *testing.T) {
	t.Parallel()
	b := newNotebook(t)
	b.teach()
	b.expectCount(b.request("per_a"), db.And(of("per_a"), db.Eq("text", "ä")), 1)
	statements := func() int64 {
		before := b.Statements()
		b.expectCount(b.request("per_b"), of("per_b"), 2)
		return b.Statements() - before
	}
	first := statements()
	for range 60 {
		statements()
	}
	if last := statements(); first != 2 || last != 1 {
		t.Errorf("a request ran %d statements at first and %d later, want 2 and 1", first, last)
	}
}
