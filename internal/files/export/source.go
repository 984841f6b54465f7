package export

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"
)

// keepOperation removes all operations but the named one, and the fragments that it does not use.
func keepOperation(document *ast.QueryDocument, name string) (*ast.OperationDefinition, error) {
	operation := document.Operations.ForName(name)
	switch {
	case operation == nil && name != "":
		return nil, fmt.Errorf("there is no query named %s", name)
	case operation == nil || operation.Operation != ast.Query:
		return nil, errors.New("give one query, and no mutation or subscription")
	}
	used := map[string]bool{}
	collectFragments(operation.SelectionSet, used)
	document.Operations = ast.OperationList{operation}
	document.Fragments = slices.DeleteFunc(document.Fragments, func(f *ast.FragmentDefinition) bool { return !used[f.Name] })
	return operation, nil
}

func collectFragments(set ast.SelectionSet, used map[string]bool) {
	for _, selection := range set {
		switch s := selection.(type) {
		case *ast.Field:
			collectFragments(s.SelectionSet, used)
		case *ast.InlineFragment:
			collectFragments(s.SelectionSet, used)
		case *ast.FragmentSpread:
			if !used[s.Name] {
				used[s.Name] = true
				collectFragments(s.Definition.SelectionSet, used)
			}
		}
	}
}

type fieldAtPath struct {
	field *ast.Field
	path  path
}

// findRows chooses the rows: the query's connection, or else its plain list, such as
// totals. Without either, the whole response is one row.
func (q *Query) findRows(operation *ast.OperationDefinition) error {
	paged := outermost(operation.SelectionSet, nil, func(f *ast.Field) bool {
		return q.isConnection(f) && slices.ContainsFunc(fieldsOf(f.SelectionSet), isItems)
	})
	lists := paged
	if len(paged) == 0 {
		lists = outermost(operation.SelectionSet, nil, func(f *ast.Field) bool { return f.Definition.Type.Elem != nil && len(f.SelectionSet) > 0 })
	}
	switch {
	case len(lists) > 1:
		return fmt.Errorf("the query must select one list outside any other list, such as persons or claimTotals, and has %d", len(lists))
	case len(lists) == 0:
		q.addColumns(operation.SelectionSet, nil)
		return nil
	case len(paged) == 0:
		q.path = lists[0].path
		q.addColumns(lists[0].field.SelectionSet, nil)
		return nil
	}
	q.path = paged[0].path
	if err := q.findColumns(paged[0].field); err != nil {
		return err
	}
	q.addPaging(operation, paged[0].field)
	return nil
}

// outermost returns the matching fields that are not inside a list.
func outermost(set ast.SelectionSet, from path, matches func(*ast.Field) bool) (found []fieldAtPath) {
	for _, field := range fieldsOf(set) {
		switch {
		case matches(field):
			found = append(found, fieldAtPath{field, from.to(field.Alias)})
		case field.Definition.Type.Elem == nil:
			found = append(found, outermost(field.SelectionSet, from.to(field.Alias), matches)...)
		}
	}
	return found
}

func isItems(field *ast.Field) bool { return field.Name == "nodes" || field.Name == "edges" }
