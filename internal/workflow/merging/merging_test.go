package merging

import (
	"errors"
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/event/eventtest"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestWhichPersonsCanBeMerged(t *testing.T) {
	log := eventtest.Open(t)
	for name, c := range map[string]struct {
		change func(duplicate, stays *person.Person)
		want   value.Message
	}{
		"alike":                  {func(_, _ *person.Person) {}, ""},
		"one without birthday":   {func(duplicate, _ *person.Person) { duplicate.DateOfBirth = nil }, ""},
		"the same person":        {func(duplicate, stays *person.Person) { duplicate.ID = stays.ID }, msgSame},
		"born on different days": {func(duplicate, _ *person.Person) { duplicate.DateOfBirth.Day++ }, msgUnlike},
	} {
		born := value.Date{Year: 1980, Month: 5, Day: 17}
		duplicate, stays := &person.Person{ID: "per_1"}, &person.Person{ID: "per_2"}
		duplicate.DateOfBirth, stays.DateOfBirth = new(born), new(born)
		c.change(duplicate, stays)
		var got value.Message
		err := checkPair(log.DB().Read(t.Context()), duplicate, stays)
		if refusal, refused := errors.AsType[value.UserErrors](err); refused {
			got = refusal[0].Key
		} else {
			log.Must(err)
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheRowsOfANewTableMoveToo(t *testing.T) {
	log := eventtest.Open(t)
	s := &Service{db: log.DB()}
	log.Must(log.Update(t.Context(), func(tx *event.Tx) error {
		return errors.Join(
			tx.Exec(`CREATE TABLE many_each (owner_id TEXT, note TEXT)`),
			tx.Exec(`CREATE TABLE one_each (person_id TEXT PRIMARY KEY, note TEXT)`),
			tx.Exec(`INSERT INTO many_each VALUES ('per_1', 'a'), ('per_2', 'b'), ('per_3', 'c')`),
			tx.Exec(`INSERT INTO one_each VALUES ('per_1', 'loses'), ('per_2', 'wins')`))
	}))
	log.Must(log.Update(t.Context(), func(tx *event.Tx) error { return s.moveRecords(tx, "per_1", "per_2") }))
	got, err := db.Values[string](log.DB().Read(t.Context()),
		`SELECT owner_id || ' ' || note FROM many_each UNION ALL SELECT person_id || ' ' || note FROM one_each ORDER BY 1`)
	log.Must(err)
	if want := []string{"per_2 a", "per_2 b", "per_2 wins", "per_3 c"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
