package operation

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// UnderWay returns each person's writes to vendors that have not ended, oldest first.
func UnderWay(r db.Reader, persons []value.ID) (map[value.ID][]*Operation, error) {
	return db.GroupsBy(r, operations, "person_id", persons, db.Where("vendor IS NOT NULL AND phase NOT IN (?, ?)", phaseDone, phaseSteps), db.Asc("sequence"))
}

// AcceptedAfter returns each person's operations of some mutations that were accepted after an instant.
func AcceptedAfter(r db.Reader, persons []value.ID, after time.Time, mutations ...string) (map[value.ID][]*Operation, error) {
	return db.GroupsBy(r, operations, "person_id", persons, db.And(db.In("kind", mutations), db.Where("created_at > ?", after)), db.Asc("sequence"))
}
