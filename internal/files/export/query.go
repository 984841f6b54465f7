package export

import (
	"cmp"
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
	maxSelections   = 5000

	// The alias and the variable that paging adds to a query.
	pageAlias      = "exportPage"
	cursorVariable = "exportAfter"
)

// Variables are a query's variables, each as JSON.
type Variables map[string]json.RawMessage

// path is the response keys that lead to a field.
type path []string

func (p path) String() string { return strings.Join(p, ".") }

func (p path) to(key string) path { return append(slices.Clip(p), key) }

// Query is a user's query, rewritten so that its list can be paged through.
type Query struct {
	schema    *ast.Schema
	name      string
	document  string
	variables Variables
	// cursor names the variable that holds `after`.
	cursor string
	// path leads to the rows. For a connection, items is the response key of its nodes or edges.
	path  path
	items string

	columns []column
	// nested lists the connections within a row. Each must fit on its first page.
	nested []path
}

// Request is a GraphQL request.
type Request struct {
	Query         string    `json:"query"`
	OperationName string    `json:"operationName,omitempty"`
	Variables     Variables `json:"variables"`
}

// Parse validates a query, finds its rows, and derives the columns from the selected fields.
// Errors refer to the query as source. A maxTokens of 0 means no limit.
func Parse(schema *ast.Schema, source string, request Request, maxTokens int) (*Query, error) {
	document, err := parser.ParseQueryWithTokenLimit(&ast.Source{Name: source, Input: request.Query}, maxTokens)
	if err != nil {
		return nil, explainInvalidCharacter(err, request.Query)
	}
	if problems := validator.ValidateWithRules(schema, document, nil); len(problems) > 0 {
		return nil, errors.New(strings.TrimSpace(problems.Error()))
	}
	q := &Query{schema: schema, variables: Variables{}}
	if err := q.rewrite(document, request); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	var text strings.Builder
	formatter.NewFormatter(&text).FormatQueryDocument(document)
	q.document = text.String()
	return q, nil
}

// explainInvalidCharacter adds the offending character to a syntax error. Word processors insert
// curly quotes and no-break spaces, which the parser reports only as invalid.
func explainInvalidCharacter(err error, text string) error {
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

func (q *Query) rewrite(document *ast.QueryDocument, request Request) error {
	alone := len(document.Operations) == 1
	operation, err := keepOperation(document, request.OperationName)
	if err != nil {
		return err
	}
	q.name = cmp.Or(operation.Name, "export")
	for name, given := range request.Variables {
		// The operations of one editor tab share their variables.
		if operation.VariableDefinitions.ForName(name) != nil {
			q.variables[name] = given
		} else if alone {
			return fmt.Errorf("the query has no variable $%s", name)
		}
	}
	budget := maxSelections
	if err := checkSelections(operation.SelectionSet, &budget); err != nil {
		return err
	}
	return q.findRows(operation)
}

func (q *Query) isConnection(field *ast.Field) bool {
	return field.Definition.Arguments.ForName("after") != nil && q.schema.Types[field.Definition.Type.Name()].Fields.ForName("pageInfo") != nil
}

// addPaging adds pageInfo and a cursor variable to the connection. The query's own
// `first` remains the page size, and its `after` the start.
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

// checkSelections enforces maxSelections and rejects @defer. A fragment counts each
// time it is spread, since each use has its own columns.
func checkSelections(set ast.SelectionSet, budget *int) error {
	for _, selection := range set {
		var inner ast.SelectionSet
		var directives ast.DirectiveList
		switch s := selection.(type) {
		case *ast.Field:
			inner = s.SelectionSet
		case *ast.InlineFragment:
			inner, directives = s.SelectionSet, s.Directives
		case *ast.FragmentSpread:
			inner, directives = s.Definition.SelectionSet, s.Directives
		}
		if *budget--; *budget < 0 {
			return fmt.Errorf("the query selects more than %d fields", maxSelections)
		}
		if directives.ForName("defer") != nil {
			return errors.New("remove @defer, since a row needs all its fields at once")
		}
		if err := checkSelections(inner, budget); err != nil {
			return err
		}
	}
	return nil
}
