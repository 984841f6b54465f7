//go:build unix

// Package office_test does the back office's jobs through the graph.
package office_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

const totals = `totals { status reason count sum { amount } }`

// office is a gateway with a month in which the sandbox has no invoice.
type office struct {
	*rig.Rig
	t     *testing.T
	month value.YearMonth
}

func start(t *testing.T, options rig.Options) office {
	t.Parallel()
	if options.Settings == nil {
		options.Settings = map[string]string{}
	}
	options.Settings["ACCOUNT_POLL"] = "50ms"
	r := rig.Start(t, options)
	return office{r, t, r.Today().YearMonth().AddMonths(-4)}
}

// contractOf returns entervo's key of a customer's parking contract.
func (o office) contractOf(customer int) int {
	number := o.Agent().Query(`query($id: ID!) { node(id: $id) { ... on ParkingContract { number } } }`, vars{"id": fmt.Sprint("pkc_demo", customer)})
	key, err := strconv.Atoi(number.Get("node.number").String())
	rig.Must(o.t, err)
	return key
}

// bill adds an invoice in the office's month, and returns its number.
func (o office) bill(contract int, cents int64) int64 {
	number, err := o.Entervo.AddInvoice(sim.Invoice{
		ContractID: contract, Date: o.month.FirstDay().AddDays(9).Start(value.Berlin).Add(9 * time.Hour),
		Items: []sim.Sale{{ArticleID: 10100, ArticleName: "Monatspauschale", Quantity: 1, TotalCents: cents}},
	})
	rig.Must(o.t, err)
	return number
}

// billMany adds invoices of 10 euros for customer 10002.
func (o office) billMany(count int) (numbers []int64) {
	contract := o.contractOf(10002)
	for range count {
		numbers = append(numbers, o.bill(contract, 1000))
	}
	return numbers
}

func invoiceID(customer int, number int64) string {
	return fmt.Sprintf("pin_pkc_demo%d.%d", customer, number)
}

func (o office) preview(selection string) rig.JSON {
	return o.Analyst().Query(`query($month: YearMonth) { debitRunPreview(month: $month) { `+selection+` } }`, vars{"month": o.month}).Get("debitRunPreview")
}

func (o office) runInput(maxSum string) vars {
	return vars{"month": o.month, "maxSum": rig.Euros(maxSum)}
}

func (o office) startRun(maxSum string) rig.JSON {
	payload := o.Agent().Mutate("startDebitRun", o.runInput(maxSum), "debitRun { id }")
	payload.Get("userErrors").Is(`[]`)
	return payload
}

func (o office) run(started rig.JSON, selection string) rig.JSON {
	return o.Analyst().Query(`query($id: ID!) { debitRun(id: $id) { `+selection+` } }`, vars{"id": started.Get("debitRun.id")}).Get("debitRun")
}

// linesOf gives each total as "STATUS REASON count sum".
func linesOf(run rig.JSON) (lines []string) {
	for _, total := range run.Get("totals").List() {
		lines = append(lines, fmt.Sprint(total.Get("status"), " ", total.Get("reason"), " ", total.Get("count"), " ", total.Get("sum.amount")))
	}
	return lines
}

// debited returns the amounts in cents of a customer's approved debits for parking invoices, as Micropayment has them.
func (o office) debited(customer int) (amounts []int64) {
	for _, session := range o.Micropayment.Test().Sessions(fmt.Sprint("kunde", customer)) {
		if strings.HasPrefix(session.Title, "Parkrechnung") && (session.Status == "APPROVED" || session.Status == "CHARGED") {
			amounts = append(amounts, session.Amount)
		}
	}
	slices.Sort(amounts)
	return amounts
}
