//go:build unix

package account_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/test/rig"
)

// model is what must hold of one invoice, kept apart from the gateway's reckoning.
type model struct {
	id     string
	number int64
	cents  int64

	paidAtEntervo bool
	// debit is the status at Micropayment, and "" where there is no debit or it failed.
	debit, reference string
	debitOpen        int64
	file             string
	claimOpen        int64
	passedOn         int64
}

func (m *model) item() (vendor string, cents int64) {
	switch {
	case m.file != "":
		return "MEDIAFINANZ", m.claimOpen
	case m.debit != "":
		return "MICROPAYMENT", m.debitOpen
	case m.paidAtEntervo:
		return "ENTERVO", 0
	default:
		return "ENTERVO", m.cents
	}
}

// events are the mutations, which are tried in every state, and what the vendors can do in this one.
func (m *model) events(w town, random *rand.Rand) []func() {
	atEntervo := m.file == "" && m.debit == "" && !m.paidAtEntervo
	pay := func() {
		if !atEntervo {
			rig.Equal(w.t, w.Customer(household).Refused("payInvoice", vars{"invoiceId": m.id}), []string{"CONFLICT input.invoiceId"})
			return
		}
		_, m.reference = w.pay(m.id)
		m.debit, m.debitOpen = debitsim.StatusApproved, m.cents
	}
	handOver := func() {
		if returned := m.file == "" && m.debit == debitsim.StatusReversed && !m.paidAtEntervo; !atEntervo && !returned {
			rig.Equal(w.t, w.Agent().Refused("handOverToCollection", w.handing(m.id)), []string{"CONFLICT input.debtId"})
			return
		}
		_, m.claimOpen = m.item()
		m.file = w.handOver(m.id)
	}
	partOf := func(cents int64) int64 { return min(cents, 1+random.Int64N(cents*4/3+1)) }
	charge := func() {
		rig.Must(w.t, w.bank.Charge(m.reference))
		m.debit, m.debitOpen = debitsim.StatusCharged, 0
	}
	fail := func() {
		rig.Must(w.t, w.bank.Fail(m.reference, "Konto erloschen"))
		m.debit = ""
		// The balance does not show the failure where the invoice is paid anyway.
		w.eventually(func() []string { return []string{w.invoice(m.id, "debt { stage }").Get("debt.stage").String()} }, "INVOICED")
	}
	reverse := func() {
		rig.Must(w.t, w.bank.Return(m.reference, "Konto nicht gedeckt"))
		m.debit, m.debitOpen = debitsim.StatusReversed, m.cents+300
	}
	repay := func() {
		_, open := m.item()
		cents := partOf(open)
		rig.Must(w.t, w.bank.Repay(m.reference, cents))
		if m.debitOpen -= cents; m.debitOpen == 0 {
			m.debit = debitsim.StatusRecharged
		}
		if m.file != "" {
			m.claimOpen, m.passedOn = m.claimOpen-cents, m.passedOn+cents
		}
	}
	collect := func() {
		cents := partOf(m.claimOpen)
		rig.Must(w.t, w.MediaFinanz.Pay(m.file, claimsim.Cents(cents)))
		m.claimOpen -= cents
	}

	events := []func(){pay, handOver}
	switch _, open := m.item(); {
	case atEntervo:
		events = append(events, pay, pay, pay)
	case m.debit == debitsim.StatusApproved:
		events = append(events, charge, charge, charge, charge, fail)
	case m.debit == debitsim.StatusCharged:
		events = append(events, reverse, reverse, reverse, reverse)
	case m.debit == debitsim.StatusReversed && open > 0:
		events = append(events, repay, repay, handOver, handOver)
	}
	if m.claimOpen > 0 {
		events = append(events, collect)
	}
	if !m.paidAtEntervo && random.IntN(4) == 0 {
		events = append(events, func() {
			rig.Must(w.t, w.Entervo.PayInvoice(m.number))
			m.paidAtEntervo = true
		})
	}
	return events
}

// items reads the balance by invoice. No reading may have one twice, however early it comes.
func items(w town) (all []string) {
	list := w.Customer(household).Query(`{ me { balance { items { vendor open { amount } subject {
		... on ParkingInvoice { debt { invoice { id } } } ... on DebitSession { debt { invoice { id } } } ... on Claim { debt { invoice { id } } }
	} } } } }`, nil).Get("me.balance.items")
	invoices := slices.DeleteFunc(list.Strings("subject.debt.invoice.id"), func(id string) bool { return id == "null" })
	if slices.Sort(invoices); len(slices.Compact(slices.Clone(invoices))) < len(invoices) {
		w.t.Fatalf("a debt is counted twice: %s", list)
	}
	return slices.Sorted(slices.Values(lines(list, "subject.debt.invoice.id", "vendor", "open.amount")))
}

func TestNoOrderOfEventsCountsADebtTwice(t *testing.T) {
	t.Parallel()
	const invoices, steps = 5, 50
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w, random := start(t, "ENTERVO_CACHE_TTL=300ms"), rand.New(rand.NewPCG(seed, 8))
			rig.Must(w.t, w.Entervo.PayInvoice(4))
			models := make([]*model, invoices)
			for i := range models {
				models[i] = &model{cents: 100 + random.Int64N(20000)}
				models[i].id, models[i].number = w.addOverdue(models[i].cents)
			}
			for range steps {
				events := models[random.IntN(invoices)].events(w, random)
				events[random.IntN(len(events))]()
				var want []string
				for _, m := range models {
					if vendor, cents := m.item(); cents > 0 {
						want = append(want, m.id+" "+vendor+" "+euros(cents))
					}
				}
				slices.Sort(want)
				w.eventually(func() []string { return items(w) }, want...)
			}
			for _, m := range models {
				if claims := w.MediaFinanz.ClaimsByInvoice(strconv.FormatInt(m.number, 10)); m.file != "" || len(claims) > 0 {
					rig.Equal(t, len(claims), 1)
					rig.Equal(t, int64(claims[0].PaidDirectly), m.passedOn)
				}
			}
			t.Logf("%d debits, %d claims, %d payments passed on", w.Micropayment.Count(debitsim.OpSessionApprove),
				w.MediaFinanz.Count(claimsim.OpNewClaim), w.MediaFinanz.Count(claimsim.OpBookDirectPayment))
		})
	}
}
