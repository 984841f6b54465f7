package operation

import (
	"strconv"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// appendAll stores new operations after all that were accepted before.
func (e *Engine) appendAll(tx *event.Tx, rows ...*Operation) error {
	if _, err := assignSequence(tx, rows); err != nil {
		return err
	}
	return e.insertAll(tx, rows)
}

// assignSequence numbers new operations, and emits their events. The numbers are taken under the person's lock, so
// they are in commit order. The same query finds out whether the first operation's lane is free.
func assignSequence(tx *event.Tx, rows []*Operation) (laneFree bool, err error) {
	const lane = `NOT EXISTS (SELECT 1 FROM operations WHERE lane = ? AND ` + blocksLane + `)`
	query, args := `SELECT `+lane+`, COALESCE(MAX(sequence), 0) + 1 FROM operations`, []any{rows[0].lane}
	if tx.DB().Shared() {
		// With the count as an argument, the server would plan the statement anew each time.
		query = `SELECT ` + lane + `, nextval('operation_sequence') FROM generate_series(1, ` + strconv.Itoa(len(rows)) + `) ORDER BY 2`
	}
	var numbers []int64
	if err := tx.Each(query, args, func(scan db.Scan) error {
		numbers = append(numbers, 0)
		return scan(&laneFree, &numbers[len(numbers)-1])
	}); err != nil {
		return false, err
	}
	for i, row := range rows {
		if i == len(numbers) { // SQLite has given only the first.
			numbers = append(numbers, numbers[i-1]+1)
		}
		row.Sequence = numbers[i]
		announce(tx, row)
	}
	return laneFree, nil
}

func (e *Engine) insertAll(tx *event.Tx, rows []*Operation) error {
	for _, row := range rows {
		store := operations.Insert
		if row.revision > 0 { // An approved request replaces the row in which it waited.
			store = operations.Put
		}
		if err := store(tx.Tx, row); err != nil {
			return err
		}
		if row.phase == phaseApproval {
			if err := openRequestTask(tx, row, row.reasons); err != nil {
				return err
			}
		}
	}
	return e.notifyObservers(tx, rows...)
}
