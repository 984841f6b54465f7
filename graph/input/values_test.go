package input_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph/input"
	"github.com/stadttor/stadttor/graph/limits"
)

var reader = input.Reader{
	Schema: gqlparser.MustLoadSchema(&ast.Source{Input: `
		enum Stage { OPEN PAID }
		input Filter { stage: Stage!, first: Int }
		type Query { f(blocked: Boolean! = false, text: String, count: Int, counts: [Int!], filter: Filter): Int }`}),
	Limits: limits.Limits{Tokens: 100, NameLength: 100, Selections: 100, Overlaps: 100, Depth: 100, Aliases: 100},
}

// read returns the first operation's variables as JSON, or the error.
func read(t *testing.T, query, variables string) string {
	document, errs := reader.Document(query)
	if errs != nil {
		return errs.Error()
	}
	var given map[string]any
	decoder := json.NewDecoder(strings.NewReader(variables))
	decoder.UseNumber()
	if err := decoder.Decode(&given); err != nil {
		t.Fatal(err)
	}
	coerced, err := reader.Variables(document.Operations[0], given)
	if err != nil {
		return err.Error()
	}
	text, _ := json.Marshal(coerced)
	return string(text)
}

func TestVariablesAreCoercedAsTheSpecificationSays(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ query, variables, want string }{
		{`query($v: Int) { f(count: $v) }`, `{"v": 2.0}`, `{"v":2}`},
		{`query($v: Int = 7) { f(count: $v) }`, `{}`, `{"v":7}`},
		{`query($v: Int = 7) { f(count: $v) }`, `{"v": null}`, `{"v":null}`},
		{`query($v: [Int!]) { f(counts: $v) }`, `{"v": 3}`, `{"v":[3]}`},
		{`query($v: Filter) { f(filter: $v) }`, `{"v": {"stage": "PAID"}}`, `{"v":{"stage":"PAID"}}`},
		{`query A($v: String) { ...F } query B($v: String = "B's") { ...F } fragment F on Query { f(text: $v) }`, `{}`, `{}`},
	} {
		if got := read(t, c.query, c.variables); got != c.want {
			t.Errorf("%s with %s gives %s, want %s", c.query, c.variables, got, c.want)
		}
	}
}

func TestARefusalNamesTheValue(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ query, variables, want string }{
		{`query($v: Int) { f(count: $v) }`, `{"v": "2"}`, "variable.v"},
		{`query($v: Int) { f(count: $v) }`, `{"v": 1099511627776}`, "variable.v"},
		{`query($v: String) { f(text: $v) }`, `{"v": 2}`, "variable.v"},
		{`query($v: [Int!]) { f(counts: $v) }`, `{"v": [1, null]}`, "variable.v[1]"},
		{`query($v: Filter) { f(filter: $v) }`, `{"v": {"stage": "paid"}}`, "variable.v.stage"},
		{`query($v: Boolean = true) { f(blocked: $v) }`, `{"v": null}`, "blocked"},
		{`query($v: Boolean = true) { f @skip(if: $v) }`, `{"v": null}`, "if"},
		{`{ f(count: 1.0) }`, `{}`, "count"},
	} {
		if got := read(t, c.query, c.variables); !strings.Contains(got, c.want+":") {
			t.Errorf("%s with %s gives %s, want an error at %s", c.query, c.variables, got, c.want)
		}
	}
}
