package audit

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var admin = auth.Caller{Role: auth.Admin, Issuer: "test", Subject: "admin"}

func requireEntries(t *testing.T, trail *Trail, field string, want ...string) {
	t.Helper()
	page, err := trail.List(t.Context(), admin, Filter{Field: []string{field}}, value.Page{First: 10})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, e := range page.Nodes {
		got = append(got, strings.TrimSpace(fmt.Sprint(e.Outcome, " ", e.SubjectID, " ", e.OperationID)))
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("%s: got %q, want %q", field, got, want)
	}
}

func TestAWriteIsRecordedByItsOwnTransactionAndOnlyOnce(t *testing.T) {
	log := eventtest.Open(t)
	trail := New(log.DB())
	log.Must(trail.Write(t.Context(), admin, "Mutation.pay", func(ctx context.Context) (Outcome, *operation.Operation) {
		log.Must(log.Update(ctx, func(tx *event.Tx) error {
			tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: "per_1", PersonID: "per_1"})
			tx.Emit(event.Event{Kind: event.OperationUpdated, SubjectID: "op_1", PersonID: "per_1", About: "dbt_1"})
			return nil
		}))
		// A crash at this point must not lose the entry.
		requireEntries(t, trail, "Mutation.pay", "ACCEPTED dbt_1 op_1")
		return Failed, nil
	}))
	requireEntries(t, trail, "Mutation.pay", "FAILED dbt_1 op_1")

	log.Must(trail.Write(t.Context(), admin, "Mutation.move", func(context.Context) (Outcome, *operation.Operation) { return Refused, nil }))
	requireEntries(t, trail, "Mutation.move", "REFUSED")
}

func TestAnObjectThatOneResponseShowsTwiceIsRecordedOnce(t *testing.T) {
	log := eventtest.Open(t)
	trail := New(log.DB())
	reads := trail.ReadsOf(admin)
	reads.Note(ReadIBAN, "first", Object{SubjectID: "bnk_1"})
	reads.Note(ReadIBAN, "second", Object{SubjectID: "bnk_1"})
	reads.Note(ReadIBAN, "second", Object{SubjectID: "bnk_2"})
	log.Must(reads.Store(t.Context()))
	log.Must(reads.Store(t.Context()))
	requireEntries(t, trail, "first", "ACCEPTED bnk_1")
	requireEntries(t, trail, "second", "ACCEPTED bnk_2")
}
