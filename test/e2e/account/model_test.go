//go:build unix

package account_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

var seeds = flag.Uint64("seeds", 3, "how many runs the model test makes")

// model drives a gateway and its simulators through random steps.
type model struct {
	town
	random   *rand.Rand
	contract int
	invoices []*books
	judged   map[string]bool
	steps    []string
	backup   string
	restored bool
}

type step struct {
	name   string
	weight int
	do     func()
}

func (m *model) story() string { return strings.Join(m.steps, "; ") }

func (m *model) some(cents int64) int64 {
	if m.random.IntN(3) == 0 {
		return max(1, cents)
	}
	return 1 + m.random.Int64N(max(1, cents*5/4))
}

func (m *model) take(steps []step, b *books) {
	var total int
	for _, s := range steps {
		total += s.weight
	}
	pick := m.random.IntN(total)
	for _, s := range steps {
		if pick -= s.weight; pick < 0 {
			m.steps = append(m.steps, fmt.Sprint(b.number, " ", s.name))
			s.do()
			return
		}
	}
}

// atVendors are what the customer and the banks can do. A simulator refuses a step that
// a booking of the gateway's has just overtaken, which is as good as not taking it.
func (m *model) atVendors(b *books) []step {
	steps := []step{{"nothing", 1, func() {}}}
	add := func(name string, weight int, do func() error) {
		steps = append(steps, step{name, weight, func() { _ = do() }})
	}
	if open := m.openAtEntervo(b); open > 0 {
		add("pay at entervo", 2, func() error { return m.Entervo.PayInvoicePart(b.number, min(open, m.some(open))) })
	}
	for _, s := range m.sessions(b) {
		switch s.Status {
		case debitsim.StatusApproved:
			add("charge", 16, func() error { return m.bank.Charge(s.ID) })
			add("fail", 2, func() error { return m.bank.Fail(s.ID, "Konto erloschen") })
		case debitsim.StatusCharged:
			add("return", 12, func() error { return m.bank.Return(s.ID, "Konto nicht gedeckt") })
			if s.OpenAmount > 0 {
				add("return the refund", 3, func() error { return m.bank.ReturnRefund(s.ID, s.OpenAmount) })
			}
		case debitsim.StatusReversed:
			add("repay", 4, func() error { return m.bank.Repay(s.ID, m.some(s.OpenAmount)) })
		}
	}
	for _, c := range m.claims(b) {
		if c.Outstanding() > 0 && c.Status.Code != 10210 && c.Status.Code != 10203 {
			add("pay at mediaFinanz", 6, func() error { return m.MediaFinanz.Pay(c.FileNumber, claimsim.Cents(m.some(int64(c.Outstanding())))) })
			add("give up", 1, func() error { return m.MediaFinanz.SetStatus(c.FileNumber, claimsim.Status{Code: 10203}) })
		}
		if c.Collected > 0 {
			add("return at mediaFinanz", 1, func() error { return m.MediaFinanz.ReturnPayment(c.FileNumber, c.Collected) })
		}
	}
	return steps
}

func (m *model) addInvoice() {
	b := &books{cents: 1000 + m.random.Int64N(20000)}
	b.id, b.number = m.addOverdue(b.cents)
	m.invoices = append(m.invoices, b)
}

// inOutage sends a request while its vendor is down, and lets something happen before it is back.
func (m *model) inOutage(vendor value.Vendor, mutation string, input vars, b *books) {
	m.StopVendor(vendor)
	// A request that needs that vendor's word on the debt is turned away.
	if codes := m.Agent().Do(rig.Mutation(mutation, fmt.Sprint("step ", len(m.steps)), input, "")).Codes(); len(codes) > 0 {
		rig.Equal(m.t, codes, []string{"VENDOR_UNAVAILABLE"})
	}
	m.take(m.atVendors(b), b)
	m.StartVendor(vendor)
	m.Advance(2 * time.Minute)
}

// atGateway are the requests, which are tried in every state.
func (m *model) atGateway(b *books) []step {
	pay := vars{"debtId": b.id}
	debt := m.debt(b.id, "stage payable claim { id } debitSession { id status }")
	toPay, toHandOver := 1, 1
	if debt.Get("payable").String() == "true" {
		if toPay = 4; debt.Get("stage").String() != "IN_COLLECTION" {
			toHandOver = 3
		}
	}
	steps := []step{
		{"pay", toPay, func() { m.Agent().Mutate("payDebt", pay, "") }},
		{"hand over", toHandOver, func() { m.Agent().Mutate(handOver, m.handing(b.id), "") }},
		{"pay in an outage, and", toPay, func() { m.inOutage(value.Micropayment, "payDebt", pay, b) }},
		{"hand over in an outage, and", toHandOver, func() { m.inOutage(value.MediaFinanz, handOver, m.handing(b.id), b) }},
		{"restart", 1, m.Restart},
	}
	if id := debt.Get("debitSession.id"); debt.Get("debitSession.status").String() == "CHARGED" {
		steps = append(steps, step{"refund", 3, func() {
			m.Agent().Mutate("refundDebit", vars{"debitSessionId": id, "amount": rig.Euros(euros(m.some(b.cents / 2))), "reason": "Kulanz"}, "")
		}})
	}
	if m.owed(b) <= 0 && (m.restored || len(m.paymentsOf(b)) == 0) {
		steps = append(steps, step{"turn to a new invoice", 20, m.addInvoice})
	}
	// With a payment listed, staff's booking would be taken for that one.
	if len(m.paymentsOf(b)) > 0 {
		return append(steps, step{"work a task", 8, func() { m.workTask(b) }})
	}
	if id := debt.Get("debitSession.id"); debt.Get("debitSession.status").String() == "REVERSED" {
		for name, sign := range map[string]int64{"book at Micropayment": 1, "correct at Micropayment": -1} {
			steps = append(steps, step{name, 2, func() {
				if len(m.currentPayments(b)) > 0 {
					return
				}
				m.Agent().Mutate("bookDebitTransaction", vars{"debitSessionId": id, "amount": rig.Euros(euros(sign * m.some(500))), "description": byStaff}, "")
			}})
		}
	}
	if id := debt.Get("claim.id"); debt.Get("stage").String() == "IN_COLLECTION" {
		steps = append(steps, step{"close", 2, func() { m.Agent().Mutate("closeClaim", vars{"claimId": id}, "") }}, step{"book at mediaFinanz", 2, func() {
			if cents := m.some(500); len(m.currentPayments(b)) == 0 && m.succeeds("bookClaimPayment", vars{"claimId": id, "amount": rig.Euros(euros(cents)), "paidOn": m.Today()}) {
				b.paidToStaff += cents
			}
		}})
	}
	slices.SortStableFunc(steps, func(x, y step) int { return strings.Compare(x.name, y.name) })
	return steps
}

func TestNoOrderOfEventsTakesOrLosesMoney(t *testing.T) {
	t.Parallel()
	// Each step concerns one of the newest invoices.
	const active, steps = 2, 60
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := start(t, shortWriteWait, "ENTERVO_CACHE_TTL=50ms", "ACCOUNT_POLL=50ms", "MEDIAFINANZ_POLL=100ms", "ACCOUNT_INVOICE_POLL=500ms")
			m := &model{town: w, random: rand.New(rand.NewPCG(seed, 14)), contract: w.parkingNumber(household), judged: map[string]bool{}}
			for range active {
				m.addInvoice()
			}
			backUpAt := steps*2/3 + m.random.IntN(steps/10)
			restoreAt := backUpAt + 1 + m.random.IntN(steps/6)
			for i := range steps {
				b := m.invoices[len(m.invoices)-1-m.random.IntN(active)]
				switch i {
				case backUpAt:
					m.steps, m.backup = append(m.steps, "back up"), m.backUp()
				case restoreAt:
					m.steps, m.restored = append(m.steps, "restore"), true
					m.restore(m.backup, seed%2 == 0)
				default:
					m.take(append(m.atGateway(b), m.atVendors(b)...), b)
				}
				m.awaitWrites()
				m.judgeWrites(b)
				m.eventually(m.wrongBalances)
			}
			t.Logf("%d debits, %d claims, %d bookings at mediaFinanz, %d at Micropayment", w.Micropayment.Count(debitsim.OpSessionApprove),
				w.MediaFinanz.Count(claimsim.OpNewClaim), w.MediaFinanz.Count(claimsim.OpBookDirectPayment), w.Micropayment.Count(debitsim.OpTransactionCreate))
		})
	}
}
