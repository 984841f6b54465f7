package importer

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Report is the result of a run or a dry run. It counts persons, contracts, claims or bills.
type Report struct {
	Added, Changed, Unchanged, Invalid int
	// Kept lists the valid entries in which the gateway's newer value was kept.
	Kept []Problem
	// Warnings are about values that are stored although they may be wrong.
	Warnings []Problem
	// Stored is false for a dry run, and if invalid rows stopped the import.
	Stored bool
	// Problems are in the order of their lines.
	Problems []Problem
	// Ignored are the headers that name no column.
	Ignored []string
}

// Problem is what is wrong with a row.
type Problem struct {
	Line int
	// Column is the header as the file has it, or "" for the row as a whole.
	Column string
	Reason string
}

func (p Problem) String() string {
	if p.Column == "" {
		return fmt.Sprintf("line %d: %s", p.Line, p.Reason)
	}
	return fmt.Sprintf("line %d, column %s: %s", p.Line, p.Column, p.Reason)
}

type warning struct {
	Problem
	// more counts the later rows to which it applies.
	more int
}

func (r *Report) count(line int, o result, problems []Problem) {
	switch {
	case len(problems) > 0:
		r.Invalid++
		r.Problems = append(r.Problems, problems...)
		return
	case o.added:
		r.Added++
	case o.changed:
		r.Changed++
	default:
		r.Unchanged++
	}
	if len(o.kept) > 0 {
		r.Kept = append(r.Kept, Problem{Line: line, Reason: "the gateway's value was kept for: " + strings.Join(o.kept, ", ")})
	}
}

// finish adds the file's warnings, and sorts by line.
func (r *Report) finish(f *file) {
	for _, reason := range slices.Sorted(maps.Keys(f.warnings)) {
		w := f.warnings[reason]
		if w.more > 0 {
			w.Reason += fmt.Sprintf(" (further rows like it: %d)", w.more)
		}
		r.Warnings = append(r.Warnings, w.Problem)
	}
	for _, list := range [][]Problem{r.Problems, r.Kept, r.Warnings} {
		slices.SortStableFunc(list, func(a, b Problem) int { return a.Line - b.Line })
	}
}
