// Package precedence decides whether an export or a change made through the gateway wins.
//
// Where the export's time is known, the newer wins. A file's own time says little, since
// copying renews it. So without a stated time, the gateway's change wins until some export
// has agreed with it, which shows that the exports have caught up.
package precedence

import (
	"maps"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Export gives the time at which a file's data was current.
type Export struct {
	AsOf time.Time
	// Undated says that AsOf is only the latest possible time.
	Undated bool
}

// agreement records, for each field, the time of the gateway's latest change that an export has contained.
type agreement struct {
	subjectID, personID value.ID
	fields              map[string]time.Time
}

var agreements = db.NewTable("import_agreements", func(a *agreement) []db.Column {
	return []db.Column{db.Col("subject_id", &a.subjectID), db.Col("person_id", &a.personID), db.JSON("fields", &a.fields)}
})

// Agreements holds the stored agreements of a batch of persons or contracts.
type Agreements struct{ stored map[value.ID]*agreement }

// Load reads the agreements of persons or contracts in one query.
func Load(r db.Reader, subjects []value.ID) (Agreements, error) {
	stored, err := db.ByKeys(r, agreements, subjects, db.Cond{})
	return Agreements{stored}, err
}

// Compare begins the comparison of an export with one person or contract.
func (a Agreements) Compare(export Export, subjectID, personID value.ID) *Comparison {
	c := &Comparison{Export: export, agreement: agreement{subjectID, personID, map[string]time.Time{}}}
	maps.Copy(c.agreement.fields, value.OrZero(a.stored[subjectID]).fields)
	return c
}

// Comparison compares an export with one person or contract.
type Comparison struct {
	Export
	// Kept names the parts in which the gateway's value has won.
	Kept []string
	// NewlyAgreed says that there is something to Store.
	NewlyAgreed bool

	agreement agreement
}

// Field is a value that an export may have.
type Field struct {
	Name           string
	Given, Differs bool
}

// Keeps reports whether the gateway's values for a part, such as an address, win over the
// export's. changedAt is when the gateway last changed that part, or zero. If they do not
// win, the caller takes the export's values, and so the two agree from now on.
func (c *Comparison) Keeps(part string, changedAt time.Time, fields ...Field) bool {
	notYetExported := func(f Field) bool { return changedAt.After(c.agreement.fields[f.Name]) }
	if slices.ContainsFunc(fields, func(f Field) bool { return f.Differs && (changedAt.After(c.AsOf) || c.Undated && notYetExported(f)) }) {
		c.Keep(part)
		return true
	}
	for _, f := range fields {
		if f.Given && notYetExported(f) {
			c.agreement.fields[f.Name], c.NewlyAgreed = changedAt, true
		}
	}
	return false
}

// KeepsValue is Keeps for a part that is one value, which the export has.
func (c *Comparison) KeepsValue(part string, changedAt time.Time, differs bool) bool {
	return c.Keeps(part, changedAt, Field{part, true, differs})
}

// Keep records that the gateway's value wins for a reason other than its age.
func (c *Comparison) Keep(part string) {
	if !slices.Contains(c.Kept, part) {
		c.Kept = append(c.Kept, part)
	}
}

// Store saves the comparisons' new agreements. Their subjects must differ.
func Store(tx *db.Tx, comparisons []*Comparison) error {
	var rows []*agreement
	for _, c := range comparisons {
		if c.NewlyAgreed {
			rows = append(rows, &c.agreement)
		}
	}
	return agreements.PutAll(tx, rows)
}

// Latest returns the latest of some times, any of which may be nil, or zero.
func Latest(times ...*time.Time) (latest time.Time) {
	for _, at := range times {
		if at != nil && at.After(latest) {
			latest = *at
		}
	}
	return latest
}
