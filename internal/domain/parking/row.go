package parking

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/platform/operation"
)

// Row identifies a sale or transaction, which has no id in entervo.
type Row struct {
	// Key is made of the row's values, so equal rows share it.
	Key string `json:"key"`
	// Position is unique in its list, and sorts the newest first.
	Position string `json:"position"`
}

// Order returns the sort key.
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

// rowCounts lets LookUp detect whether rows were written. An equal row may have existed
// before, so the write has arrived only if their count has grown.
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

// record counts, before the write, the existing rows that equal one of the new ones.
func (t *rowCounts) record(wanted, current []string, err error) error {
	if err != nil {
		return err
	}
	counts := countOf(current)
	t.Before = keyCounts{}
	for _, key := range wanted {
		t.Before[key] = counts[key]
	}
	return nil
}

// verdict is Done only if every one of the rows has been added.
func (t *rowCounts) verdict(wanted, current []string, err error) (operation.Verdict, error) {
	arrived, counts := err == nil && t.Before != nil, countOf(current)
	for key, count := range countOf(wanted) {
		arrived = arrived && counts[key] >= t.Before[key]+count
	}
	return verdictOf(arrived, err)
}

// inSalesLane puts a write into the contract's lane for sales. They then run in order, so that each counts
// only its own rows, and one that waits for review does not delay a block or an end.
func inSalesLane(step operation.Step, to target) operation.Step {
	step.Lane = to.ContractID + " sales"
	return step
}
