package privacy

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestAnExportDecodesTimesAndJSONAndLeavesTheRest(t *testing.T) {
	got, err := json.Marshal(decodeRow(db.Row{
		"created_at": int64(1_000_000), "returned_at": int64(-1), "amount": int64(6500),
		"mandate": `{"reference":"M1"}`, "address": "Am Wall 1", "name": "123",
	}))
	const want = `{"address":"Am Wall 1","amount":6500,"created_at":"1970-01-01T00:00:01Z","mandate":{"reference":"M1"},"name":"123","returned_at":null}`
	if string(got) != want || err != nil {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func TestAnErasureTouchesOnlyItsPersonsRows(t *testing.T) {
	log := eventtest.Open(t)
	log.Emit("per_1", "per_2")
	log.Must(log.DB().Update(t.Context(), func(tx *db.Tx) error {
		who, err := readSubject(tx, "per_1")
		if err != nil {
			return err
		}
		// This also checks each holding's SQL against the schema.
		for _, h := range holdings {
			err = errors.Join(err, h.erase(tx, who))
		}
		return err
	}))
	left, err := db.Values[value.ID](log.DB().Read(t.Context()), `SELECT person_id FROM events`)
	if !slices.Equal(left, []value.ID{"per_2"}) || err != nil {
		t.Errorf("got events of %q and %v, want those of per_2", left, err)
	}
}
