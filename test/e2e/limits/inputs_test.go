//go:build unix

package limits_test

import (
	"fmt"
	"strings"
)

const mebibyte = 1 << 20

// numbered repeats a text, with each # replaced by a count from 0.
func numbered(text string, times int) string {
	var all strings.Builder
	for i := range times {
		all.WriteString(strings.ReplaceAll(text, "#", fmt.Sprint(i)))
	}
	return all.String()
}

func nested(open, innermost, shut string, times int) string {
	return strings.Repeat(open, times) + innermost + strings.Repeat(shut, times)
}

func approving(amount string) string {
	return `approveDebitSession(input: {debitSessionId: "dbt_none", expectedAmount: {amount: ` + amount + `}}, idempotencyKey: "k") { __typename }`
}

// measured has, for each limit that counts one plain thing, its default and a request with n of them.
var measured = map[string]struct {
	most int
	with func(n int) request
}{
	"MAX_JSON_VALUES": {15000, func(n int) request {
		return request{Query: "{ __typename }", Variables: vars{"unused": make([]int, n-3)}}
	}},
	"MAX_TOKENS": {15000, func(n int) request {
		return query("{ operations(filter: {kind: [" + strings.Repeat(`"" `, n-16) + "]}) { __typename } }")
	}},
	"MAX_NAME_LENGTH": {256, func(n int) request { return query("{ " + strings.Repeat("a", n) + ": __typename }") }},
	"MAX_DEPTH": {20, func(n int) request {
		return query(`{ __type(name: "ID") {` + nested("ofType {", "name", "}", n-2) + "} }")
	}},
	"MAX_INTROSPECTION_DEPTH": {2, func(n int) request {
		return query(`{ __type(name: "Money") {` + nested("fields { type {", "name", "} }", n) + "} }")
	}},
	"MAX_ALIASES": {100, func(n int) request { return query("{" + numbered(" a#: __typename", n) + "}") }},
	"MAX_MUTATIONS": {20, func(n int) request {
		return query("mutation {" + numbered(` m#: cancelOperation(input: {operationId: "op_none"}) { __typename }`, n) + "}")
	}},
	"MAX_PAGE_SIZE": {500, func(n int) request { return query(fmt.Sprintf("{ persons(first: %d) { nodes { id } } }", n)) }},
	"MAX_DECIMAL_DIGITS": {40, func(n int) request {
		return query("mutation {" + approving(`"`+strings.Repeat("1", 24)+"."+strings.Repeat("0", n-24)+`"`) + "}")
	}},
}

type excess struct {
	name, setting string
	request
}

// excesses returns requests of an agent that are over the default limits, in the shapes that are most expensive to refuse.
func excesses() []excess {
	var doubling strings.Builder
	doubling.WriteString("{ ...f0 } fragment f18 on Query { __typename }")
	for i := range 18 {
		fmt.Fprintf(&doubling, " fragment f%d on Query { ...f%d ...f%[2]d }", i, i+1)
	}
	const page = "query($n: Int) { persons(first: $n) { nodes { id } } }"
	const amount = "mutation($amount: Decimal!) {"
	return []excess{
		{"a long string", "MAX_BODY_BYTES", request{Query: "{ __typename }", Variables: vars{"text": strings.Repeat("x", mebibyte)}}},
		{"many objects", "MAX_JSON_VALUES", request{Query: "{ __typename }", Variables: vars{"list": make([]struct{}, 100_000)}}},
		{"many fields", "MAX_TOKENS", query("{" + strings.Repeat("a ", 500_000) + "}")},
		{"many directives", "MAX_TOKENS", query("{ __typename " + strings.Repeat("@a", 200_000) + "}")},
		{"many comments", "MAX_TOKENS", query(strings.Repeat("#\n", 150_000) + "{ __typename }")},
		{"a long alias", "MAX_NAME_LENGTH", query("{ " + strings.Repeat("a", 1_000_000) + ": __typename }")},
		{"a long label", "MAX_NAME_LENGTH", query(`{ me { ... @defer(label: "` + strings.Repeat("a", 1_000_000) + `") { id } } }`)},
		{"a fragment in many operations", "MAX_SELECTIONS", query(numbered("query q# { ...f } ", 1000) + "fragment f on Query {" + numbered(" f#", 5000) + "}")},
		{"fragments that double", "MAX_OVERLAPS", query(doubling.String())},
		{"one field many times", "MAX_OVERLAPS", query("{" + strings.Repeat("me { id } ", 3000) + "}")},
		{"many fragments in one place", "MAX_OVERLAPS", query("{" + numbered("...f# ", 1000) + "}" + numbered("fragment f# on Query { f# } ", 1000))},
		{"deep fields", "MAX_DEPTH", query(nested("{ a ", "", "}", 4000))},
		{"fields as deep as the parser reads", "MAX_DEPTH", query(nested("{ a ", "", "}", 900))},
		{"an argument as deep as the parser reads", "MAX_DEPTH", query("{ node(id: " + nested("{a: [", "", "]}", 449) + ") { id } }")},
		{"deep fragments", "MAX_DEPTH", query("{" + nested("... {", "__typename", "}", 4000) + "}")},
		{"a deep argument", "MAX_DEPTH", query("{ node(id: " + nested("[", "", "]", 7000) + ") { id } }")},
		{"introspection in circles", "MAX_INTROSPECTION_DEPTH", query("{ __schema { types {" + nested("fields { type {", "name", "} }", 8) + "} } }")},
		{"many aliases", "MAX_ALIASES", query("{" + numbered(" a#: me { id }", 2000) + "}")},
		{"aliases in a shared fragment", "MAX_ALIASES", query("{" + numbered(" a#: me { ...f }", 11) + "} fragment f on Person {" + numbered(" a#: id", 10) + "}")},
		{"mutations in a fragment", "MAX_MUTATIONS", query("mutation { ...f } fragment f on Mutation {" + numbered(" m#: "+approving(`"1"`), 21) + "}")},
		{"a page size in a variable", "MAX_PAGE_SIZE", request{Query: page, Variables: vars{"n": 501}}},
		{"a page size in a default", "MAX_PAGE_SIZE", query(strings.Replace(page, "Int", "Int = 501", 1))},
		{"a page size further down", "MAX_PAGE_SIZE", query("{ me { ...f } } fragment f on Person { contracts(first: 2147483647) { totalCount } }")},
		{"a page size after the most validation", "MAX_PAGE_SIZE", query("{" + strings.Repeat("me { id } ", 140) +
			"operations(first: 501, filter: {kind: [" + strings.Repeat(`"a" `, 14000) + "]}) { totalCount } }")},
		{"a huge exponent", "MAX_DECIMAL_DIGITS", query("mutation {" + approving(`"1e2000000"`) + "}")},
		{"a million digits", "MAX_DECIMAL_DIGITS", request{Query: amount + approving("$amount") + "}", Variables: vars{"amount": strings.Repeat("9", 1_000_000)}}},
		{"pages of pages", "MAX_STAFF_COST", query("{ persons(first: 500) { nodes {" + nested("contracts(first: 500) { nodes { holder {", "id", "} } }", 5) + "} } }")},
		{"interfaces in interfaces", "MAX_STAFF_COST", query("{ persons { nodes {" + nested("events { nodes { subject { ... on Person {", "id", "} } } }", 5) + "} } }")},
	}
}
