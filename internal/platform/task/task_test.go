package task

import (
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	testKind = NewKind("TEST", Done)
	msgTest  = value.NewMessage("task.test", "Check {0}.", "Bitte {0} prüfen.")
)

func TestACauseHasAtMostOneOpenTask(t *testing.T) {
	type step = func(tx *event.Tx, cause string) error
	open := func(what string) step {
		return func(tx *event.Tx, cause string) error {
			return Open(tx, Task{Kind: testKind, Cause: cause, Reasons: Because(msgTest, what)})
		}
	}
	causeIsGone := func(tx *event.Tx, cause string) error { return Close(tx, testKind, cause) }
	decide := func(tx *event.Tx, cause string) error {
		found, err := Find(tx, testKind, cause)
		if err != nil {
			return err
		}
		return found.Decide(tx, Done, "agent", nil)
	}
	log := eventtest.Open(t)
	for cause, c := range map[string]struct {
		steps  []step
		open   []string
		events int
	}{
		"reported twice":         {[]step{open("A"), open("A")}, []string{"Check A."}, 1},
		"with a new text":        {[]step{open("A"), open("B")}, []string{"Check B."}, 2},
		"gone and back":          {[]step{open("A"), causeIsGone, open("A")}, []string{"Check A."}, 3},
		"decided, then reported": {[]step{open("A"), decide, open("B")}, nil, 2},
	} {
		r, before := log.DB().Read(t.Context()), log.Position()
		for _, step := range c.steps {
			log.Must(log.Update(t.Context(), func(tx *event.Tx) error { return step(tx, cause) }))
		}
		found, err := tasks.All(r, db.And(byCause(testKind, cause), isOpen), db.Asc("id"))
		log.Must(err)
		var texts []string
		for _, task := range found {
			texts = append(texts, task.Text(t.Context()))
		}
		page, err := event.After(r, before, 10)
		log.Must(err)
		if !slices.Equal(texts, c.open) || len(page.Events) != c.events {
			t.Errorf("%s: got %q after %d events, want %q after %d", cause, texts, len(page.Events), c.open, c.events)
		}
	}
}
