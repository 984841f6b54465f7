package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// entry is one person, contract, claim or bill, from one or more rows. It is stored completely or not at all.
type entry struct {
	source []sheet.Row
	rows   []*row
	result
	problems []Problem
}

type result struct {
	added, changed bool
	// refreshed is true if there is something to store although no value has changed.
	refreshed bool
	// kept names the parts for which the gateway's value was kept over the file's.
	kept []string
}

// resultOf builds a result from a comparison, which is nil for a refused entry.
func resultOf(added, changed bool, c *precedence.Comparison) result {
	if c == nil {
		return result{}
	}
	return result{added: added, changed: changed, refreshed: c.NewlyAgreed, kept: c.Kept}
}

func (f *file) entry(source []sheet.Row) *entry {
	e := &entry{source: source}
	for _, one := range source {
		r := f.row(one)
		r.entry, e.rows = e, append(e.rows, r)
		if !f.Fits(one) {
			r.fail(nil, fmt.Sprintf("the row has %d cells and the header %d; a delimiter is missing, or stands in a text without quotes", one.Width(), f.Header.Width()))
		}
	}
	return e
}

func (e *entry) isInvalid() bool { return len(e.problems) > 0 }

// row reads the cells of one line. Its methods return nil for a missing column and for an invalid
// cell, which they report. For an empty cell they return the zero value.
type row struct {
	file  *file
	entry *entry
	line  int
	cells []sheet.Cell
}

func (f *file) row(r sheet.Row) *row { return &row{file: f, line: r.Line, cells: r.Cells()} }

func (r *row) cell(c *column) (cell sheet.Cell, present bool) {
	index, present := r.file.indexes[c]
	if present && index < len(r.cells) {
		cell = r.cells[index]
	}
	return cell, present
}

// fail records a problem, unless the cell has one already. A nil column means the whole row.
func (r *row) fail(c *column, reason string) {
	problem := Problem{Line: r.line, Reason: reason}
	if index, present := r.file.indexes[c]; present {
		problem.Column = r.file.headers[index]
	} else if c != nil {
		problem.Column = c.name()
	}
	if !slices.ContainsFunc(r.entry.problems, func(p Problem) bool { return p.Line == problem.Line && p.Column == problem.Column }) {
		r.entry.problems = append(r.entry.problems, problem)
	}
}

// warn reports a doubtful value at the first row that has it, and counts the others.
func (r *row) warn(c *column, reason string) {
	switch known := r.file.warnings[reason]; {
	case r.file.storing:
	case known == nil:
		r.file.warnings[reason] = &warning{Problem: Problem{Line: r.line, Column: r.file.headers[r.file.indexes[c]], Reason: reason}}
	default:
		known.more++
	}
}

// reportInvalid reports validation errors at their columns, and returns any other error.
func (r *row) reportInvalid(err error) error {
	invalid, ok := errors.AsType[value.UserErrors](err)
	if !ok {
		return err
	}
	r.report(invalid)
	return nil
}

// check runs the domain's validation, and reports its errors at their columns.
func (r *row) check(rules func(value.Check)) {
	check := value.NewCheck()
	rules(check)
	invalid, _ := errors.AsType[value.UserErrors](check.Err())
	r.report(invalid)
}

func (r *row) report(invalid value.UserErrors) {
	for _, problem := range invalid {
		var at *column
		if i := slices.IndexFunc(r.file.kind.columns, func(c *column) bool { return slices.Contains(problem.Field, c.field) }); i >= 0 {
			at = r.file.kind.columns[i]
		}
		reason := problem.Key.In(value.English, problem.Args...)
		if cell, _ := r.cell(at); at == postalCode && len(cell.String()) == 4 {
			reason += " A spreadsheet may have dropped its leading zero: export it again with the column formatted as text. An address abroad needs its country."
		}
		if cell, _ := r.cell(at); at == creditreformID && len(cell.String()) == 13 {
			reason += " A spreadsheet may have dropped its leading zero."
		}
		r.fail(at, reason)
	}
}

// requireUnique reports a value that an earlier row has too.
func (r *row) requireUnique(c *column, text string) { r.requireSameOwner(c, text, "") }

// requireSameOwner reports a value that an earlier row has for another customer.
func (r *row) requireSameOwner(c *column, text, customer string) {
	uses := r.file.firstUses[c]
	if uses == nil {
		uses = map[string]use{}
		r.file.firstUses[c] = uses
	}
	switch first, used := uses[text]; {
	case text == "" || first.line == r.line:
	case !used:
		uses[text] = use{r.line, customer}
	case customer == "":
		r.fail(c, fmt.Sprintf("line %d has it too, and it may stand only once", first.line))
	case customer != first.owner:
		r.fail(c, fmt.Sprintf("line %d has it for another customer", first.line))
	}
}

// read parses a cell, with the results described at row.
func read[T any](r *row, c *column, parse func(sheet.Cell) (T, error)) *T {
	cell, present := r.cell(c)
	switch {
	case !present:
		return nil
	case cell.IsEmpty() && c.required:
		r.fail(c, "a value is required")
		return nil
	case cell.IsEmpty():
		return new(T)
	}
	parsed, err := parse(cell)
	if err != nil {
		r.fail(c, err.Error())
		return nil
	}
	return &parsed
}

// readNonEmpty is like read, for a value that cannot be cleared: it also returns nil for an empty cell.
func readNonEmpty[T any](r *row, c *column, parse func(sheet.Cell) (T, error)) *T {
	if cell, _ := r.cell(c); cell.IsEmpty() && !c.required {
		return nil
	}
	return read(r, c, parse)
}

func (r *row) text(c *column) *string     { return read(r, c, sheet.Cell.Text) }
func (r *row) code(c *column) *string     { return read(r, c, sheet.Cell.Code) }
func (r *row) date(c *column) *value.Date { return read(r, c, sheet.Cell.Date) }

func (r *row) euros(c *column) *value.MoneyInput {
	return readNonEmpty(r, c, func(cell sheet.Cell) (value.MoneyInput, error) {
		amount, err := cell.WithoutEuros().Number(r.file.decimalMark)
		return value.MoneyInput{Amount: amount, Currency: value.EUR}, err
	})
}

// commonRow returns the entry's first row that has a value in the
// column, and reports rows with a different value.
func (e *entry) commonRow(c *column) *row {
	var first *row
	var firstCell sheet.Cell
	for _, r := range e.rows {
		switch cell, _ := r.cell(c); {
		case cell.IsEmpty():
		case first == nil:
			first, firstCell = r, cell
		case !c.same(r.file, cell, firstCell):
			r.fail(c, fmt.Sprintf("line %d has another value for the same contract", first.line))
		}
	}
	return cmp.Or(first, e.rows[0])
}
