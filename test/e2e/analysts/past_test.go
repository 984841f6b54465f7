//go:build unix

package analysts_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func cents(money rig.JSON) int {
	n, _ := strconv.Atoi(strings.Replace(money.Get("amount").String(), ".", "", 1))
	return n
}

func number(j rig.JSON) int {
	n, _ := j.Value.(float64)
	return int(n)
}

// all reads every page of a root list.
func all(c *rig.Client, list, arguments, selection string) (nodes []rig.JSON) {
	query := fmt.Sprintf(`query($after: String) { list: %s(first: 100, after: $after %s) { nodes { %s } pageInfo { hasNextPage endCursor } } }`, list, arguments, selection)
	for variables := (vars{}); ; {
		page := c.Query(query, variables).Get("list")
		nodes, variables["after"] = append(nodes, page.Get("nodes").List()...), page.Get("pageInfo.endCursor")
		if page.Get("pageInfo.hasNextPage").Value != true {
			return nodes
		}
	}
}

type sum struct{ Count, Cents int }

func (s sum) plus(count, cents int) sum { return sum{s.Count + count, s.Cents + cents} }

// Each report is compared with a sum over the single objects, which the test works out itself.
func TestReportsOnTheSandboxsPast(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 50, Past: true})
	r.AvoidMidnight()
	for name, test := range map[string]func(*testing.T, *rig.Rig, *rig.Client){
		"debts": testDebts, "entries": testEntries, "return rates": testReturnRates, "recovery": testRecovery,
		"claims by amount": testClaimsByAmount, "vendors agree": testVendorsAgree, "export": testExportOfReports,
	} {
		t.Run(name, func(t *testing.T) { test(t, r, r.Analyst().In(t)) })
	}
}

func bandOf(today value.Date, debt rig.JSON) string {
	began := value.Today(debt.Get("createdAt").Time())
	for _, band := range [][2]int{{0, 30}, {31, 60}, {61, 90}, {91, 180}, {181, 365}} {
		if !began.Before(today.AddDays(-band[1])) {
			return fmt.Sprintf("DAYS_%d_TO_%d", band[0], band[1])
		}
	}
	return "OVER_365_DAYS"
}

func testDebts(t *testing.T, r *rig.Rig, analyst *rig.Client) {
	debts := all(analyst, "debts", "", `id stage vendor overdue payable createdAt open { amount }`)
	want, got := map[string]sum{}, map[string]sum{}
	for _, d := range debts {
		if group := bandOf(r.Today(), d) + " " + d.Get("vendor").String(); cents(d.Get("open")) != 0 {
			want[group] = want[group].plus(1, cents(d.Get("open")))
		}
	}
	for _, total := range analyst.Query(`{ debtTotals { ageBand vendor count open { amount } } }`, nil).Get("debtTotals").List() {
		got[total.Get("ageBand").String()+" "+total.Get("vendor").String()] = sum{number(total.Get("count")), cents(total.Get("open"))}
	}
	rig.Equal(t, got, want)
	rig.Contains(t, fmt.Sprint(got), "OVER_365_DAYS ENTERVO", "OVER_365_DAYS MICROPAYMENT", "OVER_365_DAYS MEDIAFINANZ")

	for filter, matches := range map[string]func(d rig.JSON) bool{
		`stage: [RETURNED, PAID]`: func(d rig.JSON) bool { return d.Get("stage").Value == "RETURNED" || d.Get("stage").Value == "PAID" },
		`vendor: ENTERVO`:         func(d rig.JSON) bool { return d.Get("vendor").Value == "ENTERVO" },
		`open: false`:             func(d rig.JSON) bool { return cents(d.Get("open")) == 0 },
		`overdue: true`:           func(d rig.JSON) bool { return d.Get("overdue").Value == true },
		`payable: true`:           func(d rig.JSON) bool { return d.Get("payable").Value == true },
		`ageBand: DAYS_91_TO_180`: func(d rig.JSON) bool { return bandOf(r.Today(), d) == "DAYS_91_TO_180" },
		`overdue: false, payable: true`: func(d rig.JSON) bool {
			return d.Get("overdue").Value == false && d.Get("payable").Value == true
		},
		`amount: {min: {amount: "65"}, max: {amount: "195"}}`: func(d rig.JSON) bool {
			return cents(d.Get("open")) >= 6500 && cents(d.Get("open")) <= 19500
		},
	} {
		t.Run(filter, func(t *testing.T) {
			wanted := idsOf(slices.DeleteFunc(slices.Clone(debts), func(d rig.JSON) bool { return !matches(d) }))
			rig.Equal(t, idsOf(all(analyst.In(t), "debts", "filter: {"+filter+"}", "id")), wanted)
			rig.Equal(t, len(wanted) > 0 && len(wanted) < len(debts), true)
		})
	}
	largest := all(analyst, "debts", "filter: {open: true}, orderBy: LARGEST_FIRST", "open { amount }")
	rig.Equal(t, slices.IsSortedFunc(largest, func(a, b rig.JSON) int { return cents(b.Get("open")) - cents(a.Get("open")) }), true)
}

func idsOf(nodes []rig.JSON) (ids []string) {
	for _, node := range nodes {
		ids = append(ids, node.Get("id").String())
	}
	return ids
}

func testEntries(t *testing.T, r *rig.Rig, analyst *rig.Client) {
	filter := fmt.Sprintf(`filter: {from: "%s", until: "%s", vendor: [ENTERVO, MICROPAYMENT]}`, r.Today().AddDays(-400), r.Today().AddDays(-6))
	want, got := map[string]sum{}, map[string]sum{}
	for _, e := range all(analyst, "ledgerEntries", filter, `at kind amount { amount }`) {
		group := value.Today(e.Get("at").Time()).String() + " " + e.Get("kind").String()
		want[group] = want[group].plus(1, cents(e.Get("amount")))
	}
	for _, total := range analyst.Query(`{ ledgerTotals(`+filter+`) { day kind count amount { amount } } }`, nil).Get("ledgerTotals").List() {
		got[total.Get("day").String()+" "+total.Get("kind").String()] = sum{number(total.Get("count")), cents(total.Get("amount"))}
	}
	rig.Equal(t, got, want)
	rig.Contains(t, fmt.Sprint(got), r.Today().AddDays(-6).String()+" CHARGE", "RETURN", "FEE", "PAYMENT")

	books := analyst.Query(`{ ledgerTotals(groupBy: []) { amount { amount } } debtTotals(groupBy: []) { open { amount } } }`, nil)
	rig.Equal(t, cents(books.Get("ledgerTotals.0.amount")), cents(books.Get("debtTotals.0.open")))
}

func testReturnRates(t *testing.T, _ *rig.Rig, analyst *rig.Client) {
	want, got := map[string][4]int{}, map[string][4]int{}
	for _, d := range all(analyst, "debitSessions", "filter: {status: [CHARGED, REVERSED, REPAID]}", `createdAt returnedAt amount { amount }`) {
		month, returned := value.Today(d.Get("createdAt").Time()).YearMonth().String(), 1
		if d.Get("returnedAt").IsNull() {
			returned = 0
		}
		w, amount := want[month], cents(d.Get("amount"))
		want[month] = [4]int{w[0] + 1, w[1] + returned, w[2] + amount, w[3] + returned*amount}
	}
	for _, rate := range analyst.Query(`{ returnRates { month debits returned percent amount { amount } returnedAmount { amount } } }`, nil).Get("returnRates").List() {
		debits, returned := number(rate.Get("debits")), number(rate.Get("returned"))
		got[rate.Get("month").String()] = [4]int{debits, returned, cents(rate.Get("amount")), cents(rate.Get("returnedAmount"))}
		rig.Equal(t, rate.Get("percent").String(), fmt.Sprint(math.Round(10000*float64(returned)/float64(debits))/100))
	}
	rig.Equal(t, got, want)
	rig.Equal(t, len(got) > 30, true)

	months := slices.Sorted(maps.Keys(want))[3:6]
	some := analyst.Query(`query($from: YearMonth, $until: YearMonth) { returnRates(from: $from, until: $until) { month } }`, vars{"from": months[0], "until": months[2]})
	rig.Equal(t, some.Get("returnRates").Strings("month"), months)
}

func testRecovery(t *testing.T, r *rig.Rig, analyst *rig.Client) {
	type cohort struct{ Claims, HandedOver, Recovered, AfterThree int }
	want, got := map[string]cohort{}, map[string]cohort{}
	for _, c := range all(analyst, "claims", "", `createdAt account { total { amount } paid { amount } } debt { entries { kind at amount { amount } } }`) {
		month := value.Today(c.Get("createdAt").Time()).YearMonth()
		w := want[month.String()]
		for _, e := range c.Get("debt.entries").List() {
			begun := !month.AddMonths(3).FirstDay().After(r.Today())
			if begun && e.Get("kind").Value == "PAYMENT" && !value.Today(e.Get("at").Time()).After(month.AddMonths(3).LastDay()) {
				w.AfterThree -= cents(e.Get("amount"))
			}
		}
		want[month.String()] = cohort{w.Claims + 1, w.HandedOver + cents(c.Get("account.total")), w.Recovered + cents(c.Get("account.paid")), w.AfterThree}
	}
	growing := 0
	cohorts := analyst.Query(`{ recoveryByCohort(afterMonths: 3) { month claims handedOver { amount } recovered { amount } steps { recovered { amount } } } }`, nil)
	for _, c := range cohorts.Get("recoveryByCohort").List() {
		one := cohort{number(c.Get("claims")), cents(c.Get("handedOver")), cents(c.Get("recovered")), cents(c.Get("steps.0.recovered"))}
		if got[c.Get("month").String()] = one; one.AfterThree > 0 && one.AfterThree < one.Recovered {
			growing++
		}
	}
	rig.Equal(t, got, want)
	rig.Equal(t, len(got) > 18 && growing > 2, true)
}

func testClaimsByAmount(t *testing.T, _ *rig.Rig, analyst *rig.Client) {
	claims := all(analyst, "claims", "", `id principal { amount } account { outstanding { amount } }`)
	want := idsOf(slices.DeleteFunc(slices.Clone(claims), func(c rig.JSON) bool {
		return cents(c.Get("principal")) > 31240 || cents(c.Get("account.outstanding")) < 21740
	}))
	const filter = `filter: {principal: {max: {amount: "312.40"}}, outstanding: {min: {amount: "217.40"}}}`
	rig.Equal(t, idsOf(all(analyst, "claims", filter, "id")), want)
	rig.Equal(t, slices.Contains(want, "clm_demo10001"), true) // It lies on both bounds.
	count := 0
	for _, total := range analyst.Query(`{ claimTotals(groupBy: PHASE, `+filter+`) { count } }`, nil).Get("claimTotals").List() {
		count += number(total.Get("count"))
	}
	rig.Equal(t, count, len(want))
}

// The seeded ledger must be what the gateway would have made of the simulators.
func testVendorsAgree(t *testing.T, r *rig.Rig, analyst *rig.Client) {
	stored := map[string]int{}
	for _, d := range all(analyst, "debts", "filter: {open: true}", `open { amount } person { id }`) {
		stored[d.Get("person.id").String()] += cents(d.Get("open"))
	}
	for _, p := range all(analyst, "persons", "", `id balance { open { amount } }`) {
		rig.Equal(t, cents(p.Get("balance.open")), stored[p.Get("id").String()])
	}
	analyst.Query(`{ taskTotals { kind } }`, nil).Is(`{"taskTotals": []}`)
	payout := analyst.Query(`query($from: Date) { reconciliation(vendor: MEDIAFINANZ, from: $from) { reasons { reason } } }`, vars{"from": r.Today().AddDays(-1)})
	rig.Equal(t, payout.Get("reconciliation.reasons").Strings("reason"), []string{"COLLECTED_IN_OTHER_PERIOD"})
}

func testExportOfReports(t *testing.T, r *rig.Rig, analyst *rig.Client) {
	d := deskAt(t, r)
	const totals = `{ debtTotals(groupBy: VENDOR) { vendor open { amount } } }`
	want := []string{"vendor;open.amount"}
	for _, total := range analyst.Query(totals, nil).Get("debtTotals").List() {
		want = append(want, total.Get("vendor").String()+";"+strings.Replace(total.Get("open.amount").String(), ".", ",", 1))
	}
	rig.Equal(t, d.succeed(totals), asCSV(strings.Join(want, "\n")+"\n"))
	rig.Equal(t, d.succeed(`{ debts(filter: {personId: "per_demo10002"}) { nodes { stage entries { kind amount { amount } } } } }`),
		asCSV("stage;entries.kind;entries.amount.amount\nINVOICED;CHARGE;65,00\nINVOICED;PAYMENT;-65,00\nINVOICED;CHARGE;65,00\n"))
}
