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
	"os"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures an import.
type Options struct {
	// Export says when the file was exported. It decides which of the gateway's own changes are kept.
	precedence.Export
	// Catalogue is the tariff file, which may be empty.
	Catalogue utility.Catalogue
	// Documents is the folder with the bills' PDFs, or nil.
	Documents *os.Root
	// NoNotices suppresses the notices about added bills.
	NoNotices bool
	// Map names further headers, each as HEADER=COLUMN.
	Map []string
	// Sheet names the sheet to read, if several hold a table.
	Sheet string
	// Decimal is the decimal mark. It is needed only if the file's numbers are all ambiguous.
	Decimal             sheet.DecimalMark
	SkipInvalid, DryRun bool
	// Progress, if set, is called after each batch.
	Progress func(phase string, done, total int)
}

// Run imports a CSV or xlsx file. Invalid rows are listed in the report, and are not an error.
// With an error, the report is nil or covers what was stored until then.
func Run(ctx context.Context, log *event.Log, kind *Kind, content []byte, options Options) (*Report, error) {
	f, err := openFile(kind, content, options)
	if err != nil {
		return nil, err
	}
	if f.now = log.DB().Now(); f.export.AsOf.After(f.now) {
		f.export.AsOf = f.now
	}
	if err := f.findLookalikes(log.DB().Read(ctx)); err != nil {
		return nil, err
	}
	if kind.begin != nil {
		if err := kind.begin(f, log.DB().Read(ctx)); err != nil {
			return nil, err
		}
	}
	r := &run{log: log, kind: kind, file: f, progress: options.Progress}
	report := &Report{Ignored: f.ignored}
	defer report.finish(f)
	count := func(e *entry) { report.count(e.source[0].Line, e.result, e.problems) }

	var differing [][]sheet.Row
	var predicted []result
	err = r.pass(ctx, "Checking", kind.group(f), r.preview, func(e *entry) {
		if !e.isInvalid() && (e.added || e.changed || e.refreshed) {
			differing, predicted = append(differing, e.source), append(predicted, e.result)
		} else {
			count(e)
		}
	})
	if err != nil {
		return nil, err
	}
	if options.DryRun || report.Invalid > 0 && !options.SkipInvalid {
		for i, o := range predicted {
			report.count(differing[i][0].Line, o, nil)
		}
		return report, nil
	}
	report.Stored, f.storing = true, true
	if err := r.pass(ctx, "Storing", differing, r.store, count); err != nil {
		return report, fmt.Errorf("stopped part-way; run it again to store the rest: %w", err)
	}
	if kind.end != nil && report.Added+report.Changed+report.Unchanged > 0 {
		return report, log.DB().UpdateUnlocked(ctx, kind.end)
	}
	return report, nil
}

type run struct {
	log      *event.Log
	kind     *Kind
	file     *file
	progress func(phase string, done, total int)
	// resume is when the next transaction may begin.
	resume time.Time
}

func (r *run) pass(ctx context.Context, phase string, groups [][]sheet.Row, do func(context.Context, batchJob) error, tally func(*entry)) error {
	done := 0
	for chunk := range slices.Chunk(groups, r.kind.batchSize) {
		batch := make([]*entry, len(chunk))
		for i, rows := range chunk {
			batch[i] = r.file.entry(rows)
		}
		// Skip rows with the wrong number of cells, which do not line up with the columns.
		fitting := slices.DeleteFunc(slices.Clone(batch), (*entry).isInvalid)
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

func (r *run) preview(ctx context.Context, w batchJob) error {
	if w.preview != nil {
		return w.preview(r.log.DB().Read(ctx))
	}
	return r.throttled(ctx, func() error { return r.log.DryRun(ctx, w.store) })
}

// importLock is locked by every batch. A batch of only new persons would
// otherwise have no lock, and take the global one.
const importLock value.ID = "import"

func (r *run) store(ctx context.Context, w batchJob) error {
	locks := []value.ID{importLock}
	// SQLite has one writer anyway, and the rows that are written name their persons.
	if r.log.DB().Shared() {
		persons, err := person.Identify(r.log.DB().Read(ctx), w.persons)
		if err != nil {
			return err
		}
		locks = append(locks, slices.DeleteFunc(persons, func(id value.ID) bool { return id == "" })...)
	}
	return r.throttled(ctx, func() error { return r.log.UpdateFor(ctx, locks, w.store) })
}

// throttled runs a transaction, pausing first on SQLite to let other writers in. SQLite has no queue: a blocked
// writer sleeps for about half of the time it has waited so far, and 100 ms at most.
func (r *run) throttled(ctx context.Context, transact func() error) error {
	if r.log.DB().Shared() {
		return transact()
	}
	const margin, longestSleep = 3 * time.Millisecond, 100 * time.Millisecond
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(time.Until(r.resume)):
	}
	began := time.Now()
	err := transact()
	r.resume = time.Now().Add(min(time.Since(began)/2, longestSleep) + margin)
	return err
}
