package parking

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/platform/operation"
)

// Row replaces the id that entervo's sales and transactions lack.
type Row struct {
	// Key is made of the row's values, so equal rows share it.
	Key string `json:"key"`
	// Position is unique in its list, and sorts the newest first.
	Position string `json:"position"`
}

// Order returns the position.
func (r Row) Order() string { return r.Position }

// keyCounts counts the keys of one list, to tell equal rows apart.
type keyCounts map[string]int

func (seen keyCounts) next(at time.Time, key string) Row {
	const endOfTime = 1 << 53
	seen[key]++
	return Row{key, fmt.Sprintf("%016d.%s.%d", endOfTime-at.UnixMilli(), key, seen[key])}
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:10])
}

// rowCounts lets LookUp find a write of rows. An equal row may have existed
// before, so the write has arrived only if their number has grown.
type rowCounts struct {
	// Before is nil where a crash has lost the count.
	Before keyCounts `json:"before"`
}

func countOf(keys []string) keyCounts {
	counts := keyCounts{}
	for _, key := range keys {
		counts[key]++
	}
	return counts
}

// note counts, ahead of the write, the rows that equal one of those to be written.
func (t *rowCounts) note(wanted, present []string, err error) error {
	if err != nil {
		return err
	}
	counts := countOf(present)
	t.Before = keyCounts{}
	for _, key := range wanted {
		t.Before[key] = counts[key]
	}
	return nil
}

// verdict is Done only if every one of the rows has been added.
func (t *rowCounts) verdict(wanted, present []string, err error) (operation.Verdict, error) {
	arrived, counts := err == nil && t.Before != nil, countOf(present)
	for key, count := range countOf(wanted) {
		arrived = arrived && counts[key] >= t.Before[key]+count
	}
	return verdictOf(arrived, err)
}

// inSalesLane orders all of a contract's writes of sales, so that each counts
// only its own rows, and one that waits for review holds up no block or end.
func inSalesLane(step operation.Step, to target) operation.Step {
	step.Lane = to.ContractID + " sales"
	return step
}
