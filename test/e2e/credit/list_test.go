//go:build unix

package credit_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAnalystsFilterSortAndPage(t *testing.T) {
	t.Parallel()
	// Four companies: 10001 is new, 10008 has lost standing, 10015 nears its end, and 10022 has Plus.
	w := world{rig.Start(t, options(22))}
	const query = `query($filter: CreditReportFilter, $order: CreditReportOrder! = NEWEST_FIRST, $first: Int, $after: String) {
		creditReports(filter: $filter, orderBy: $order, first: $first, after: $after) { nodes { subject { customerNumber } } pageInfo { endCursor hasNextPage } } }`
	numbers := func(data rig.JSON) string {
		return strings.Join(data.Get("creditReports.nodes").Strings("subject.customerNumber"), " ")
	}
	w.buy(order(household))

	for _, test := range []struct {
		filter      vars
		order, want string
	}{
		{nil, "NEWEST_FIRST", "10002 10001 10015 10022 10008"},
		{vars{"subjectKind": "LEGAL"}, "OLDEST_FIRST", "10008 10022 10015 10001"},
		{nil, "WORST_INDEX_FIRST", "10022 10008 10015 10001 10002"},
		{vars{"status": "ORDERED"}, "NEWEST_FIRST", "10002"},
		{vars{"product": "PRTY-3"}, "NEWEST_FIRST", ""},
		{vars{"monitored": false}, "NEWEST_FIRST", "10002"},
		{vars{"monitoringEndsWithinDays": 400}, "MONITORING_ENDS_FIRST", "10015 10001"},
		{vars{"indexWorsened": false, "indexAtLeast": 216}, "NEWEST_FIRST", "10015 10022"},
		{vars{"createdAfter": w.Now().Add(-450 * day), "createdBefore": w.Now().Add(-100 * day)}, "NEWEST_FIRST", "10015 10022"},
	} {
		check(t, rig.JSON{Value: test.filter}.String()+test.order, numbers(w.Analyst().Query(query, vars{"filter": test.filter, "order": test.order, "first": 20})), test.want)
	}
	rig.Equal(t, w.Analyst().Do(query, vars{"filter": vars{"monitoringEndsWithinDays": -1}}).Codes(), []string{"BAD_USER_INPUT"})

	for example, want := range map[string]string{"22-worsened-companies": "10008", "23-monitoring-ends": "10015"} {
		document, err := os.ReadFile("../../../web/examples/" + example + ".graphql")
		if err != nil {
			t.Fatal(err)
		}
		check(t, example, numbers(w.Analyst().Query(string(document), nil)), want)
	}

	for _, by := range rig.Schema.Types["CreditReportOrder"].EnumValues {
		var paged []string
		for page := (rig.JSON{}); page.IsNull() || page.Get("creditReports.pageInfo.hasNextPage").String() == "true"; {
			page = w.Analyst().Query(query, vars{"order": by.Name, "first": 2, "after": page.Get("creditReports.pageInfo.endCursor")})
			paged = append(paged, numbers(page))
		}
		check(t, by.Name+" in pages", strings.Join(paged, " "), numbers(w.Analyst().Query(query, vars{"order": by.Name, "first": 20})))
	}

	cursor := w.Analyst().Query(query, vars{"first": 2}).Get("creditReports.pageInfo.endCursor")
	w.buy(order("per_demo10003"))
	check(t, "after a new row", numbers(w.Analyst().Query(query, vars{"first": 2, "after": cursor})), "10015 10022")
	rig.Equal(t, w.Analyst().Do(query, vars{"order": "WORST_INDEX_FIRST", "after": cursor}).Codes(), []string{"BAD_USER_INPUT"})
}

func TestCustomersSeeNothingOfIt(t *testing.T) {
	w := start(t)
	input := w.onFile(sim.Subject{Name: "Neugier GmbH"})
	number := w.Agent().Query(`query($id: ID!) { person(id: $id) { customerNumber } }`, vars{"id": input["personId"]}).Get("person.customerNumber").String()
	customer := w.Customer(number)
	const traces = `{ me { operations { totalCount nodes { id } } events { totalCount nodes { id } } } }`
	before := customer.Query(traces, nil).String()
	events := customer.Subscribe(`subscription { events { id } }`, nil)
	defer events.Close()

	bought := w.Agent().Succeed("orderCreditReport", input, "creditReport { id referenceNumber }")
	id := bought.Get("creditReport.id").String()
	changed := w.Agent().Succeed("setCreditMonitoring", vars{"creditReportId": id, "monitoring": openPlus}, "")
	w.supplement(bought.Get("creditReport.referenceNumber").String(), sim.Change{Index: 500})
	w.Advance(poll)
	w.await(id, "solvencyIndex", "solvencyIndex", "500")

	customer.Query(traces, nil).Is(before)
	for _, hidden := range []string{id, bought.Get("operation.id").String(), changed.Get("operation.id").String()} {
		customer.Query(`query($id: ID!) { node(id: $id) { id } operation(id: $id) { id } }`, vars{"id": hidden}).Is(`{"node": null, "operation": null}`)
	}
	rig.Equal(t, customer.Do(`{ me { creditReports { totalCount } } }`, nil).Codes(), []string{"FORBIDDEN"})

	// Events come in order, so the first must be the one that staff see first from here on.
	since := w.Agent().Subscribe(`subscription { events { id } }`, nil)
	defer since.Close()
	address := vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}
	customer.Succeed("changeAddress", vars{"personId": input["personId"], "address": address}, "")
	events.Next().Is(since.Next().String())
}
