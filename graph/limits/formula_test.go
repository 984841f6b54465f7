package limits_test

import (
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/graph/limits"
)

var schema = gqlparser.MustLoadSchema(&ast.Source{Input: `
	type Query { persons(first: Int = 20): PersonConnection }
	type PersonConnection { nodes: [Person!]! pageInfo: Boolean }
	type Person { name: String friends(first: Int = 20): PersonConnection tags: [Tag!]! }
	type Tag { text: String }`})

func TestTheCostIsAFormulaOfTheVariables(t *testing.T) {
	t.Parallel()
	const nested = `query($a: Int, $b: Int) { persons(first: $a) { nodes { friends(first: $b) { nodes { ...P } } } } } fragment P on Person { name }`
	for _, c := range []struct {
		query     string
		variables map[string]any
		cost      int
	}{
		{`{ persons { nodes { name } } }`, nil, 10 + 1 + 20},
		{`{ persons(first: 3) { nodes { name tags { text } } } }`, nil, 10 + 1 + 3*(1+1+5)},
		{nested, map[string]any{"a": int64(2), "b": int64(7)}, 10 + 1 + 2*(10+1+7)},
		{nested, map[string]any{"a": int64(-2), "b": int64(7)}, 10 + 1},
		{nested, map[string]any{"b": nil}, 10 + 1 + 20*(10+1+20)},
	} {
		pricing := limits.Pricing{
			Schema: schema, Limits: limits.Limits{PageSize: 100, StaffCost: c.cost, Cost: c.cost - 1},
			HasResolver: func(_, field string) bool { return field == "persons" || field == "friends" },
		}
		cost := pricing.Cost(gqlparser.MustLoadQueryWithRules(schema, c.query, nil).Operations[0])
		if atLimit, overLimit := cost.Check(c.variables, true), cost.Check(c.variables, false); atLimit != nil || overLimit == nil {
			t.Errorf("%s with %v should cost %d: %v, %v", c.query, c.variables, c.cost, atLimit, overLimit)
		}
	}
}
