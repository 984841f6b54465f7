package timeline

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestATimelineHasOneLineForEachThingThatHappened(t *testing.T) {
	of := func(kind event.Kind, subject value.ID) func(string) event.Event {
		return func(status string) event.Event { return event.Event{Kind: kind, SubjectID: subject, Status: &status} }
	}
	request, session, contract := of(event.OperationUpdated, "op"), of(event.DebitSessionUpdated, "dbt"), of(event.ContractUpdated, "con")
	log := eventtest.Open(t)
	for name, c := range map[value.ID]struct {
		transactions [][]event.Event
		want         []string
	}{
		"a request's latest status": {[][]event.Event{{request("QUEUED")}, {request("SUCCEEDED")}}, []string{"SUCCEEDED"}},
		"no repeated status":        {[][]event.Event{{session("CHARGED")}, {session("CHARGED")}, {session("REVERSED")}}, []string{"CHARGED", "REVERSED"}},
		"no side effect":            {[][]event.Event{{contract("ENDING"), request("SUCCEEDED")}, {contract("ENDED")}}, []string{"SUCCEEDED", "ENDED"}},
		"active from the start":     {[][]event.Event{{contract("ACTIVE")}, {contract("BLOCKED")}, {contract("ACTIVE")}}, []string{"BLOCKED", "ACTIVE"}},
	} {
		for _, events := range c.transactions {
			log.Advance(time.Second)
			log.Must(log.Update(t.Context(), func(tx *event.Tx) error {
				for _, e := range events {
					e.PersonID, e.SubjectID = name, e.SubjectID+name
					tx.Emit(e)
				}
				return nil
			}))
		}
		lines := db.And(db.Eq("person_id", name), Lines)
		got, err := db.Values[string](log.DB().Read(t.Context()), `SELECT status FROM events WHERE `+lines.SQL()+` ORDER BY position`, lines.Args()...)
		if !slices.Equal(got, c.want) || err != nil {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.want)
		}
	}
}

func TestALineShowsTheStatusAtTheTimeOfItsEvent(t *testing.T) {
	ctx := value.WithLanguage(t.Context(), value.German)
	returned := &debit.Session{Status: debit.Reversed, Amount: value.Euros(6500)}
	returned.Title = new("Parken\nim Mai")
	for want, c := range map[string]struct {
		kind    event.Kind
		status  string
		subject value.Node
	}{
		"Lastschrift über 65,00 EUR (Parken im Mai): Abgebucht": {event.DebitSessionUpdated, "CHARGED", returned},
		"Lastschrift: Abgebucht":                                {event.DebitSessionUpdated, "CHARGED", nil},
		"Umzug: Fehlgeschlagen":                                 {event.OperationUpdated, "FAILED", &operation.Operation{Kind: "moveHouse"}},
		"Kündigung eingegangen":                                 {event.OperationUpdated, "FAILED", &operation.Operation{Kind: "declareTermination"}},
	} {
		if got := Describe(ctx, &event.Event{Kind: c.kind, Status: &c.status}, c.subject); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
