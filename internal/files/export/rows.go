package export

import (
	"fmt"
	"slices"
)

// placed is a cell with the index of its column.
type placed struct {
	column int
	cell
}

// block is the cells of a value: those that it has once, and a row for each item of its lists.
type block struct {
	shared []placed
	rows   [][]placed
}

// rows returns an item's rows: one, or one for each item of the lists within it.
func (q *Query) rows(item any) ([][]cell, error) {
	for _, inner := range q.inner {
		if slices.ContainsFunc(allAt(item, inner), hasNextPage) {
			return nil, fmt.Errorf("%s has more than one page; say with `first` how many you want", inner)
		}
	}
	all := make([]int, len(q.columns))
	for i := range all {
		all[i] = i
	}
	var rows [][]cell
	for _, cells := range q.blockOf(item, all, 0).flat() {
		row := make([]cell, len(q.columns))
		for _, c := range cells {
			row[c.column] = c.cell
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// blockOf reads the columns whose paths lead through a value at a depth.
func (q *Query) blockOf(json any, columns []int, depth int) (b block) {
	if list, ok := json.([]any); ok {
		for _, item := range list {
			b.rows = append(b.rows, q.blockOf(item, columns, depth).flat()...)
		}
		return b
	}
	deeper := map[string][]int{}
	for _, i := range columns {
		if c := q.columns[i]; len(c.path) == depth+1 {
			b.shared = append(b.shared, placed{i, c.cellOf(allAt(json, c.path[depth:]))})
		} else {
			deeper[c.path[depth]] = append(deeper[c.path[depth]], i)
		}
	}
	for key, some := range deeper {
		b.add(q.blockOf(at(json, key), some, depth+1))
	}
	return b
}

// add puts lists side by side. Combining each item with each would multiply their sums.
func (b *block) add(other block) {
	b.shared = append(b.shared, other.shared...)
	for i, row := range other.rows {
		if i == len(b.rows) {
			b.rows = append(b.rows, nil)
		}
		b.rows[i] = append(b.rows[i], row...)
	}
}

// flat repeats the shared cells on every row. An empty list leaves one row.
func (b block) flat() [][]placed {
	if len(b.rows) == 0 {
		return [][]placed{b.shared}
	}
	for i, row := range b.rows {
		b.rows[i] = append(row, b.shared...)
	}
	return b.rows
}
