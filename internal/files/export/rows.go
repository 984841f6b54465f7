package export

import (
	"fmt"
	"slices"
)

// indexedCell is a cell with the index of its column.
type indexedCell struct {
	column int
	cell
}

// block holds the cells of one JSON value: shared for its single values, and a row for each item of its lists.
type block struct {
	shared []indexedCell
	rows   [][]indexedCell
}

// rows returns an item's rows: one, or one for each item of the lists within it.
func (q *Query) rows(item any) ([][]cell, error) {
	for _, inner := range q.nested {
		if slices.ContainsFunc(valuesAt(item, inner), hasNextPage) {
			return nil, fmt.Errorf("%s has more than one page; say with `first` how many you want", inner)
		}
	}
	all := make([]int, len(q.columns))
	for i := range all {
		all[i] = i
	}
	var rows [][]cell
	for _, cells := range q.blockOf(item, all, 0).flatten() {
		row := make([]cell, len(q.columns))
		for _, c := range cells {
			row[c.column] = c.cell
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// blockOf reads the given columns from a JSON value, which is depth keys down their paths.
func (q *Query) blockOf(json any, columns []int, depth int) (b block) {
	if list, ok := json.([]any); ok {
		for _, item := range list {
			b.rows = append(b.rows, q.blockOf(item, columns, depth).flatten()...)
		}
		return b
	}
	deeper := map[string][]int{}
	for _, i := range columns {
		if c := q.columns[i]; len(c.path) == depth+1 {
			b.shared = append(b.shared, indexedCell{i, c.cellOf(valuesAt(json, c.path[depth:]))})
		} else {
			deeper[c.path[depth]] = append(deeper[c.path[depth]], i)
		}
	}
	for key, subset := range deeper {
		b.add(q.blockOf(valueAt(json, key), subset, depth+1))
	}
	return b
}

// add merges another block, putting lists side by side. A cross product would inflate column sums.
func (b *block) add(other block) {
	b.shared = append(b.shared, other.shared...)
	for i, row := range other.rows {
		if i == len(b.rows) {
			b.rows = append(b.rows, nil)
		}
		b.rows[i] = append(b.rows[i], row...)
	}
}

// flatten repeats the shared cells on every row. An empty list leaves one row.
func (b block) flatten() [][]indexedCell {
	if len(b.rows) == 0 {
		return [][]indexedCell{b.shared}
	}
	for i, row := range b.rows {
		b.rows[i] = append(row, b.shared...)
	}
	return b.rows
}
