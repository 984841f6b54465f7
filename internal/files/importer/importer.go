// Package importer brings exports of the back-office systems into the database,
// beside a running gateway. It calls no vendor.
//
// A run goes through the file twice. The first pass finds every bad row and all
// that differs, and writes nothing. The second stores what differs in short
// transactions, each of which compares again, since the gateway writes too.
package importer

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// Options is how a file is imported.
type Options struct {
	// AsOf is when the file's data held. What the gateway has confirmed since is kept.
	AsOf time.Time
	// Map names further headers, each as HEADER=COLUMN.
	Map []string
	// Sheet is the one to read, where several of a workbook's hold a table.
	Sheet string
	// Decimal is needed only where none of the file's numbers shows it.
	Decimal             sheet.Mark
	SkipInvalid, DryRun bool
	// Progress, if set, hears how many entries of a phase are done.
	Progress func(phase string, done, total int)
}

// Report is what a run came to, or would have. It counts persons, contracts or claims.
type Report struct {
	Added, Changed, Unchanged, Invalid int
	// Kept counts those of the valid ones in which a newer change of the gateway's has won over the file.
	Kept int
	// Stored is false for a dry run, and where bad rows stopped it.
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

// Run imports a CSV or xlsx file. Bad rows are in the report, and are no error. With an
// error, the report is nil or has what was stored until then.
func Run(ctx context.Context, log *event.Log, kind *Kind, content []byte, options Options) (*Report, error) {
	f, err := openFile(kind, content, options)
	if err != nil {
		return nil, err
	}
	if f.now = log.DB().Now(); f.asOf.After(f.now) {
		f.asOf = f.now
	}
	if err := f.findLookalikes(log.DB().Read(ctx)); err != nil {
		return nil, err
	}
	r := &run{log: log, kind: kind, file: f, progress: options.Progress}
	report := &Report{Ignored: f.ignored}
	defer func() { slices.SortStableFunc(report.Problems, func(a, b Problem) int { return a.Line - b.Line }) }()

	var differing [][]sheet.Row
	var foreseen []outcome
	err = r.pass(ctx, "Checking", kind.group(f), r.preview, func(e *entry) {
		if len(e.problems) == 0 && (e.added || e.changed) {
			differing, foreseen = append(differing, e.source), append(foreseen, e.outcome)
		} else {
			report.count(e)
		}
	})
	if err != nil {
		return nil, err
	}
	if options.DryRun || report.Invalid > 0 && !options.SkipInvalid {
		for _, o := range foreseen {
			report.count(&entry{outcome: o})
		}
		return report, nil
	}
	report.Stored = true
	if err := r.pass(ctx, "Storing", differing, r.store, report.count); err != nil {
		return report, fmt.Errorf("stopped part-way; run it again to store the rest: %w", err)
	}
	return report, nil
}

func (r *Report) count(e *entry) {
	switch {
	case len(e.problems) > 0:
		r.Invalid++
		r.Problems = append(r.Problems, e.problems...)
		return
	case e.added:
		r.Added++
	case e.changed:
		r.Changed++
	default:
		r.Unchanged++
	}
	if e.kept {
		r.Kept++
	}
}

type run struct {
	log      *event.Log
	kind     *Kind
	file     *file
	progress func(phase string, done, total int)
	// resume is when the next transaction may begin.
	resume time.Time
}

func (r *run) pass(ctx context.Context, phase string, groups [][]sheet.Row, do func(context.Context, work) error, tally func(*entry)) error {
	done := 0
	for some := range slices.Chunk(groups, r.kind.batch) {
		batch := make([]*entry, len(some))
		for i, rows := range some {
			batch[i] = r.file.entry(rows)
		}
		// The cells of a row that does not fit are not those of their columns.
		fitting := slices.DeleteFunc(slices.Clone(batch), (*entry).isBad)
		if err := do(ctx, r.kind.read(r.file, fitting)); err != nil {
			return err
		}
		for _, e := range batch {
			tally(e)
		}
		if done += len(batch); r.progress != nil {
			r.progress(phase, done, len(groups))
		}
	}
	return nil
}

func (r *run) preview(ctx context.Context, w work) error {
	if w.preview != nil {
		return w.preview(r.log.DB().Read(ctx))
	}
	return r.paced(ctx, r.log.Rehearse, w)
}

func (r *run) store(ctx context.Context, w work) error { return r.paced(ctx, r.log.Update, w) }

// paced leaves the database to others between transactions. SQLite has no queue: a writer
// that finds it locked sleeps for about half of what it has waited, and 100 ms at most.
func (r *run) paced(ctx context.Context, transact func(context.Context, func(*event.Tx) error) error, w work) error {
	const margin, longestSleep = 3 * time.Millisecond, 100 * time.Millisecond
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(time.Until(r.resume)):
	}
	began := time.Now()
	err := transact(ctx, w.store)
	r.resume = time.Now().Add(min(time.Since(began)/2, longestSleep) + margin)
	return err
}
