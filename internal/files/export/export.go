// Package export writes a query's result, with all its pages, as a table. It is a
// client of the gateway like any other, and sees what its token may see.
package export

import (
	"context"
	"errors"
	"fmt"
)

// Table writes a file: first the header, then the rows.
type Table interface {
	add(row []cell) error
	// finish completes the file. The output is not valid until then.
	finish() error
}

// Run fills a table with the rows of the query's result, and returns how many there are.
func Run(ctx context.Context, gateway *Gateway, query *Query, table Table) (rows int, err error) {
	header := make([]cell, len(query.columns))
	for i, c := range query.columns {
		header[i] = cell{text: c.title()}
	}
	if err := table.add(header); err != nil {
		return 0, err
	}
	for cursor, more := "", true; more; {
		data, err := gateway.query(ctx, query.document, query.variablesAfter(cursor))
		if err != nil {
			return rows, err
		}
		page := valueAt(data, query.path...)
		items, err := query.itemsOf(page)
		if err != nil {
			return rows, err
		}
		for _, item := range items {
			itemRows, err := query.rows(item)
			for i := 0; i < len(itemRows) && err == nil; i++ {
				if err = table.add(itemRows[i]); err == nil {
					rows++
				}
			}
			if err != nil {
				return rows, fmt.Errorf("row %d: %w", rows+1, err)
			}
		}
		next, _ := valueAt(page, pageAlias, "endCursor").(string)
		if more = hasNextPage(page); more && (next == "" || next == cursor) {
			return rows, errors.New("the list does not move on: `first` must be at least 1")
		}
		cursor = next
	}
	return rows, table.finish()
}

func (q *Query) itemsOf(page any) ([]any, error) {
	if len(q.path) == 0 {
		return []any{page}, nil
	}
	if q.items != "" {
		page = valueAt(page, q.items)
	}
	items, ok := page.([]any)
	if !ok {
		return nil, fmt.Errorf("%s is null: there is no such object, or this token may not see it", q.path)
	}
	return items, nil
}

func hasNextPage(page any) bool { return valueAt(page, pageAlias, "hasNextPage") == true }

// valueAt follows keys into decoded JSON. It returns nil if one is missing.
func valueAt(json any, keys ...string) any {
	for _, key := range keys {
		object, _ := json.(map[string]any)
		json = object[key]
	}
	return json
}

// valuesAt is like valueAt, but follows lists too, and returns one value for each item.
func valuesAt(json any, keys []string) (values []any) {
	if list, ok := json.([]any); ok {
		for _, item := range list {
			values = append(values, valuesAt(item, keys)...)
		}
		return values
	}
	if len(keys) == 0 {
		return []any{json}
	}
	return valuesAt(valueAt(json, keys[0]), keys[1:])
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
