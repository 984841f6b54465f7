package export

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
)

// listSeparator joins the values of a list of scalars, which share one cell.
const listSeparator = " | "

// column is a leaf field, identified by its path from the row.
type column struct {
	path path
	kind cellKind
}

// title returns the column's header: its path without nodes, edges and node.
func (c column) title() string {
	return slices.DeleteFunc(slices.Clone(c.path), func(key string) bool { return key == "nodes" || key == "edges" || key == "node" }).String()
}

func (q *Query) findColumns(connection *ast.Field) error {
	for _, field := range fieldsOf(connection.SelectionSet) {
		if !isItems(field) {
			continue
		}
		if q.items != "" && q.items != field.Alias {
			return fmt.Errorf("select either nodes or edges in %s, not both", q.path)
		}
		q.items = field.Alias
		q.addColumns(field.SelectionSet, nil)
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
			if q.isConnection(field) && slices.ContainsFunc(fieldsOf(field.SelectionSet), isItems) && field.Arguments.ForName("first") == nil {
				selectPageInfo(field)
				q.nested = append(q.nested, here)
			}
		case !slices.ContainsFunc(q.columns, func(c column) bool { return slices.Equal(c.path, here) }):
			q.columns = append(q.columns, column{here, kinds[field.Definition.Type.Name()]})
		}
	}
}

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
