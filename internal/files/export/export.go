// Package export writes all pages of a GraphQL connection as a table. It is a
// client of the gateway like any other, and sees what its token may see.
package export

import (
	"context"
	"errors"
	"fmt"
)

// Table takes a header and then rows.
type Table interface {
	add(row []cell) error
	// finish completes the file. Without it, what was written is not to be used.
	finish() error
	// Close frees what the table holds.
	Close() error
}

// Run fills a table with a row for each item of the query's list, and returns how many there are.
func Run(ctx context.Context, gateway *Gateway, query *Query, table Table) (rows int, err error) {
	header := make([]cell, len(query.columns))
	for i, c := range query.columns {
		header[i] = cell{text: c.title()}
	}
	if err := table.add(header); err != nil {
		return 0, err
	}
	for cursor, more := "", true; more; {
		data, err := gateway.ask(ctx, query.document, query.variablesAfter(cursor))
		if err != nil {
			return rows, err
		}
		page := at(data, query.path...)
		items, ok := at(page, query.items).([]any)
		if !ok {
			return rows, fmt.Errorf("%s is null: there is no such object, or this token may not see it", query.path)
		}
		for _, item := range items {
			row, err := query.row(item)
			if err == nil {
				err = table.add(row)
			}
			if rows++; err != nil {
				return rows, fmt.Errorf("row %d: %w", rows, err)
			}
		}
		next, _ := at(page, pageAlias, "endCursor").(string)
		if more = hasNextPage(page); more && (next == "" || next == cursor) {
			return rows, errors.New("the list does not move on: `first` must be at least 1")
		}
		cursor = next
	}
	return rows, table.finish()
}

func hasNextPage(page any) bool { return at(page, pageAlias, "hasNextPage") == true }

// at follows keys into decoded JSON. What is missing is nil.
func at(json any, keys ...string) any {
	for _, key := range keys {
		object, _ := json.(map[string]any)
		json = object[key]
	}
	return json
}

// allAt is at for keys that may lead through lists, and returns a value for each of their items.
func allAt(json any, keys []string) (values []any) {
	if list, ok := json.([]any); ok {
		for _, item := range list {
			values = append(values, allAt(item, keys)...)
		}
		return values
	}
	if len(keys) == 0 {
		return []any{json}
	}
	return allAt(at(json, keys[0]), keys[1:])
}

// WriteTexts fills a table with cells that are all text.
func WriteTexts(table Table, header []string, rows [][]string) error {
	for _, texts := range append([][]string{header}, rows...) {
		row := make([]cell, len(texts))
		for i, text := range texts {
			row[i] = cell{text: text}
		}
		if err := table.add(row); err != nil {
			return err
		}
	}
	return table.finish()
}
