package export

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
)

// listSeparator stands between the values of a list, which share a cell.
const listSeparator = " | "

// column is a field without a selection, by its path from a row.
type column struct {
	path path
	kind kind
}

// title leaves out the steps that only paging needs.
func (c column) title() string {
	return slices.DeleteFunc(slices.Clone(c.path), func(key string) bool { return key == "nodes" || key == "edges" || key == "node" }).String()
}

func (q *Query) findColumns(connection *ast.Field) error {
	for _, field := range fieldsOf(connection.SelectionSet) {
		if field.Name != "nodes" && field.Name != "edges" {
			continue
		}
		if q.items != "" && q.items != field.Alias {
			return fmt.Errorf("select either nodes or edges in %s, not both", q.path)
		}
		q.items = field.Alias
		q.addColumns(field.SelectionSet, nil)
	}
	if q.items == "" {
		return fmt.Errorf("select nodes in %s: their fields are the columns", q.path)
	}
	return nil
}

func (q *Query) addColumns(set ast.SelectionSet, from path) {
	for _, field := range fieldsOf(set) {
		here := from.to(field.Alias)
		switch {
		case field.Alias == pageAlias:
		case len(field.SelectionSet) > 0:
			q.addColumns(field.SelectionSet, here)
			if q.isConnection(field) && field.Arguments.ForName("first") == nil {
				selectPageInfo(field)
				q.inner = append(q.inner, here)
			}
		case !slices.ContainsFunc(q.columns, func(c column) bool { return slices.Equal(c.path, here) }):
			q.columns = append(q.columns, column{here, kinds[field.Definition.Type.Name()]})
		}
	}
}

func (q *Query) row(item any) ([]cell, error) {
	for _, inner := range q.inner {
		if slices.ContainsFunc(allAt(item, inner), hasNextPage) {
			return nil, fmt.Errorf("%s has more than one page; say with `first` how many you want", inner)
		}
	}
	row := make([]cell, len(q.columns))
	for i, c := range q.columns {
		row[i] = c.cellOf(allAt(item, c.path))
	}
	return row, nil
}

// cellOf keeps a place for each null of a list, so that its columns line up.
func (c column) cellOf(values []any) cell {
	if len(values) == 1 {
		return c.kind.cellOf(values[0])
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = c.kind.cellOf(v).text
	}
	return cell{text: strings.Join(texts, listSeparator)}
}
