package export

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/formatter"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"
)

const (
	defaultPageSize = 200

	// What paging adds to a query goes by these names.
	pageAlias      = "exportPage"
	cursorVariable = "exportAfter"
)

// Variables are a query's, each as JSON.
type Variables map[string]json.RawMessage

// path leads to a field by the keys of the answer.
type path []string

func (p path) String() string { return strings.Join(p, ".") }

func (p path) to(key string) path { return append(slices.Clip(p), key) }

// Query is a user's query, rewritten so that its list can be paged through.
type Query struct {
	schema    *ast.Schema
	document  string
	variables Variables
	// cursor names the variable that holds `after`.
	cursor string
	// path leads to the connection, and items is the key of its nodes or edges.
	path  path
	items string

	columns []column
	// inner are the connections within a row that must fit on their first page.
	inner []path
}

// Parse checks a query, finds its one list, and derives the columns from what it selects there.
func Parse(schema *ast.Schema, source *ast.Source, variables Variables) (*Query, error) {
	document, err := parser.ParseQuery(source)
	if err != nil {
		return nil, namingCharacter(err, source.Input)
	}
	if problems := validator.ValidateWithRules(schema, document, nil); len(problems) > 0 {
		return nil, errors.New(strings.TrimSpace(problems.Error()))
	}
	q := &Query{schema: schema, variables: variables}
	if err := q.rewrite(document); err != nil {
		return nil, fmt.Errorf("%s: %w", source.Name, err)
	}
	var text strings.Builder
	formatter.NewFormatter(&text).FormatQueryDocument(document)
	q.document = text.String()
	return q, nil
}

// namingCharacter explains a syntax error at what a word processor put in, such as
// a curly quote or a no-break space, which the parser calls only invalid.
func namingCharacter(err error, text string) error {
	syntax, ok := errors.AsType[*gqlerror.Error](err)
	if !ok || len(syntax.Locations) == 0 || !strings.Contains(syntax.Message, "<Invalid>") {
		return err
	}
	lines, place := strings.Split(text, "\n"), syntax.Locations[0]
	if place.Line < 1 || place.Line > len(lines) {
		return err
	}
	for i, r := range []rune(lines[place.Line-1]) {
		if i+2 >= place.Column && r > unicode.MaxASCII {
			return fmt.Errorf("%w: outside straight quotes, GraphQL does not allow %#U", err, r)
		}
	}
	return err
}

func (q *Query) rewrite(document *ast.QueryDocument) error {
	if len(document.Operations) != 1 || document.Operations[0].Operation != ast.Query {
		return errors.New("the file must hold one query, and no mutation or subscription")
	}
	operation := document.Operations[0]
	for name := range q.variables {
		if operation.VariableDefinitions.ForName(name) == nil {
			return fmt.Errorf("the query has no variable $%s", name)
		}
	}
	if defers(operation.SelectionSet) {
		return errors.New("remove @defer, since a row needs all its fields at once")
	}
	lists := q.outermostLists(operation.SelectionSet, nil)
	if len(lists) != 1 {
		return fmt.Errorf("the query must select one paged list outside any other list, such as persons or claims, and has %d", len(lists))
	}
	connection := lists[0].field
	q.path = lists[0].path
	if err := q.findColumns(connection); err != nil {
		return err
	}
	q.addPaging(operation, connection)
	return nil
}

type located struct {
	field *ast.Field
	path  path
}

func (q *Query) outermostLists(set ast.SelectionSet, from path) (lists []located) {
	for _, field := range fieldsOf(set) {
		switch {
		case q.isConnection(field):
			lists = append(lists, located{field, from.to(field.Alias)})
		case field.Definition.Type.Elem == nil:
			lists = append(lists, q.outermostLists(field.SelectionSet, from.to(field.Alias))...)
		}
	}
	return lists
}

func (q *Query) isConnection(field *ast.Field) bool {
	return field.Definition.Arguments.ForName("after") != nil && q.schema.Types[field.Definition.Type.Name()].Fields.ForName("pageInfo") != nil
}

// addPaging keeps the query's own `first` as the size of a page, and its `after` as the start.
func (q *Query) addPaging(operation *ast.OperationDefinition, connection *ast.Field) {
	selectPageInfo(connection)
	if connection.Arguments.ForName("first") == nil {
		size := &ast.Value{Kind: ast.IntValue, Raw: strconv.Itoa(defaultPageSize)}
		connection.Arguments = append(connection.Arguments, &ast.Argument{Name: "first", Value: size})
	}
	after := connection.Arguments.ForName("after")
	if after == nil {
		after = &ast.Argument{Name: "after"}
		connection.Arguments = append(connection.Arguments, after)
	}
	if after.Value == nil || after.Value.Kind != ast.Variable {
		operation.VariableDefinitions = append(operation.VariableDefinitions,
			&ast.VariableDefinition{Variable: cursorVariable, Type: ast.NamedType("String", nil), DefaultValue: after.Value})
		after.Value = &ast.Value{Kind: ast.Variable, Raw: cursorVariable}
	}
	q.cursor = after.Value.Raw
}

func selectPageInfo(connection *ast.Field) {
	if slices.ContainsFunc(fieldsOf(connection.SelectionSet), func(f *ast.Field) bool { return f.Alias == pageAlias }) {
		return // It is in a fragment that is spread twice.
	}
	connection.SelectionSet = append(connection.SelectionSet, &ast.Field{
		Alias: pageAlias, Name: "pageInfo", SelectionSet: ast.SelectionSet{&ast.Field{Name: "hasNextPage"}, &ast.Field{Name: "endCursor"}},
	})
}

func (q *Query) variablesAfter(cursor string) Variables {
	variables := Variables{}
	maps.Copy(variables, q.variables)
	if cursor != "" {
		variables[q.cursor], _ = json.Marshal(cursor) // A string always encodes.
	}
	return variables
}

// fieldsOf returns a selection's fields, with those of its fragments in their place.
func fieldsOf(set ast.SelectionSet) (fields []*ast.Field) {
	for _, selection := range set {
		switch s := selection.(type) {
		case *ast.Field:
			fields = append(fields, s)
		case *ast.InlineFragment:
			fields = append(fields, fieldsOf(s.SelectionSet)...)
		case *ast.FragmentSpread:
			fields = append(fields, fieldsOf(s.Definition.SelectionSet)...)
		}
	}
	return fields
}

func defers(set ast.SelectionSet) bool {
	return slices.ContainsFunc(set, func(selection ast.Selection) bool {
		switch s := selection.(type) {
		case *ast.Field:
			return defers(s.SelectionSet)
		case *ast.InlineFragment:
			return s.Directives.ForName("defer") != nil || defers(s.SelectionSet)
		case *ast.FragmentSpread:
			return s.Directives.ForName("defer") != nil || defers(s.Definition.SelectionSet)
		}
		return false
	})
}
