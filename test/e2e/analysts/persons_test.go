//go:build unix

// Package analysts_test searches, filters and exports as an analyst would.
package analysts_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// town has the sandbox's first customers, and no vendor.
func town(t *testing.T, persons int) *rig.Rig {
	return rig.Start(t, rig.Options{Persons: persons, Vendors: []value.Vendor{}})
}

func createPerson(r *rig.Rig, number, name, firstName string) rig.JSON {
	return r.Agent().Succeed("createPerson", vars{
		"customerNumber": number, "kind": "NATURAL", "name": name, "firstName": firstName, "dateOfBirth": "1980-02-01",
		"address": vars{"street": "Am Wall", "houseNumber": "1-3", "postalCode": "01067", "city": "Musterbrück"},
	}, `person { id }`).Get("person.id")
}

// numbers returns the customer numbers of all who match.
func numbers(t *testing.T, r *rig.Rig, filter vars) string {
	t.Helper()
	page := r.Analyst().In(t).Query(`query($filter: PersonFilter) { persons(filter: $filter) { totalCount nodes { customerNumber } } }`, vars{"filter": filter}).Get("persons")
	found := page.Get("nodes").Strings("customerNumber")
	rig.Equal[any](t, page.Get("totalCount").Value, float64(len(found)))
	return strings.Join(found, " ")
}

func TestSearch(t *testing.T) {
	t.Parallel()
	r := town(t, 10)
	createPerson(r, "K-7", "Mueller", "Zoe")
	for search, want := range map[string]string{
		"mueller": "10002 K-7", "MÜLLER": "10002 K-7", "Mu\u0308ller": "10002 K-7", "muller": "10002", "üll": "10002 K-7",
		"Müller, Käthe": "10002", " kaethe  mueller ": "10002", "mueller soeren": "",
		"weiss": "10004", "WEIẞ": "10004", "ayse": "10004", "tomas": "10007", "helene o’neill": "10010", "oneill": "10008 10010",
		"Schäfer & Söhne": "10001", "10003": "10003", "k-7": "K-7",
		"Kunde10005@Example.org": "10005", "kunde1001": "10010", "@example.org krüger": "10005", "@example.com": "",
		"04998": "10002 10005 10008", "010": "10010 K-7", "mueller 04998": "10002",
		"%": "", "@*.org": "", "@exampl?": "", "@[e]xample": "", "m_ller": "", "kunde%@example.org": "", "' OR 1=1 --": "",
		" ": "10001 10002 10003 10004 10005 10006 10007 10008 10009 10010 K-7",
	} {
		if got := numbers(t, r, vars{"search": search}); got != want {
			t.Errorf("%q finds %q, want %q", search, got, want)
		}
	}
	rig.Equal(t, r.Analyst().Do(`{ persons(filter: {search: "a b c d e f g h i"}) { totalCount } }`, nil).Codes(), []string{"BAD_USER_INPUT"})
	rig.Equal(t, r.Customer("10002").Do(`{ persons(filter: {search: "mueller"}) { totalCount } }`, nil).Codes(), []string{"FORBIDDEN"})

	rig.Equal(t, numbers(t, r, vars{"kind": "LEGAL"}), "10001 10008")
	rig.Equal(t, numbers(t, r, vars{"kind": "LEGAL", "postalCode": "04998"}), "10008")
	rig.Equal(t, numbers(t, r, vars{"postalCode": "01"}), "K-7")
	rig.Equal(t, numbers(t, r, vars{"customerNumber": []string{"10003", "1000", "K-7"}}), "10003 K-7")
	rig.Equal(t, numbers(t, r, vars{"createdAfter": "2021-04-15T00:00:00Z", "createdBefore": "2021-06-15T00:00:00Z"}), "10002 10003")
	r.Analyst().Query(`{ persons(first: 1, filter: {search: "04998"}) { totalCount } }`, nil).Get("persons.totalCount").Is(`3`)
}

func TestSearchFollowsChanges(t *testing.T) {
	t.Parallel()
	r := town(t, 3)
	agent, finds := r.Agent(), func(search string) string { return numbers(t, r, vars{"search": search}) }
	agent.Succeed("updatePerson", vars{"personId": "per_demo10002", "name": "Größl"}, "")
	agent.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": "Post@example.net"}, "")
	agent.Succeed("changeAddress", vars{"personId": "per_demo10002", "address": vars{"postalCode": "99998", "city": "Fernau"}}, "")
	rig.Equal(t, finds("groessl post@example.net 99998"), "10002")
	rig.Equal(t, finds("mueller")+finds("kunde10002")+finds("04998"), "")

	agent.Succeed("removeContact", vars{"contactId": "con_demo10002"}, "")
	rig.Equal(t, finds("post@example.net"), "")
}

// walk reads a list two at a time, and calls between after the first page.
func walk(r *rig.Rig, list, order, field string, between func()) string {
	var seen []string
	for after := (rig.JSON{}); ; {
		page := r.Analyst().Query(`query($after: String) { `+list+`(first: 2, after: $after, orderBy: `+order+`) {
			nodes { `+field+` } pageInfo { hasNextPage endCursor } } }`, vars{"after": after}).Get(list)
		if seen = append(seen, page.Get("nodes").Strings(field)...); page.Get("pageInfo.hasNextPage").Value == false {
			return strings.Join(seen, " ")
		}
		if after.IsNull() {
			between()
		}
		after = page.Get("pageInfo.endCursor")
	}
}

func TestCursorsHoldWhilePersonsAreAdded(t *testing.T) {
	t.Parallel()
	r := town(t, 4)
	rig.Equal(t, walk(r, "persons", "NAME", "customerNumber", func() {
		createPerson(r, "A", "abel", "Uwe")
		createPerson(r, "B", "Muff", "Ida")
		createPerson(r, "C", "Müller", "Zoe")
	}), "10001 10002 C B 10003 10004")
	rig.Equal(t, walk(r, "persons", "NEWEST_FIRST", "customerNumber", func() { createPerson(r, "D", "Neu", "Eva") }), "C B A 10004 10003 10002 10001")

	byNumber := r.Analyst().Query(`{ persons(first: 1) { pageInfo { endCursor } } }`, nil).Get("persons.pageInfo.endCursor")
	rig.Equal(t, r.Analyst().Do(`query($after: String) { persons(orderBy: NAME, after: $after) { totalCount } }`, vars{"after": byNumber}).Codes(), []string{"BAD_USER_INPUT"})
}
