//go:build unix

package debit_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const listing = `query($filter: DebitSessionFilter, $order: DebitSessionOrder, $first: Int = 20, $after: String) {
	page: debitSessions(filter: $filter, orderBy: $order, first: $first, after: $after) { nodes { id } totalCount pageInfo { endCursor } } }`

const householdsOpen, householdsCharged = "dbt_demo10002open", "dbt_demo10002past"

func TestDebitsAreFilteredOrderedAndSummedWithNoVendorCall(t *testing.T) {
	t.Parallel()
	w := start(t)
	past := vars{"createdBefore": w.Now().Add(-3 * day)}
	for name, test := range map[string]struct {
		variables vars
		want      []string
	}{
		"newest":        {vars{"filter": past}, []string{chargedDebit, householdsCharged, returnedDebit}},
		"oldest":        {vars{"filter": past, "order": "OLDEST"}, []string{returnedDebit, householdsCharged, chargedDebit}},
		"largest":       {vars{"filter": vars{"status": []string{"CHARGED"}}, "order": "LARGEST"}, []string{householdsCharged, chargedDebit}},
		"last returned": {vars{"order": "LAST_RETURNED", "first": 1}, []string{returnedDebit}},
		"one payer's":   {vars{"filter": vars{"payerId": personOf(household), "createdAfter": w.Now().Add(-3 * day)}}, []string{householdsOpen}},
		"ever returned": {vars{"filter": vars{"returnedBefore": w.Now()}}, []string{returnedDebit}},
		"returned anew": {vars{"filter": vars{"returnedAfter": w.Now()}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Equal(t, w.Analyst().In(t).Query(listing, test.variables).Get("page.nodes").Strings("id"), test.want)
		})
	}
	rig.Equal(t, w.Analyst().Do(listing, vars{"filter": vars{"returnedMonthsAgo": -1}}).Codes(), []string{"BAD_USER_INPUT"})

	w.Analyst().Query(`{ debitTotals { status count amount { amount } open { amount } } }`, nil).Get("debitTotals").Is(`[
		{"status": "AWAITING_APPROVAL", "count": 2, "amount": {"amount": "169.00"}, "open": {"amount": "169.00"}},
		{"status": "CHARGED", "count": 2, "amount": {"amount": "102.90"}, "open": {"amount": "0.00"}},
		{"status": "REVERSED", "count": 1, "amount": {"amount": "56.10"}, "open": {"amount": "59.10"}}]`)
	rig.Equal(t, w.Micropayment.Count(""), 0)
}

func TestReturnsAreFoundByTheirMonth(t *testing.T) {
	t.Parallel()
	w := start(t)
	earlier := w.session(returnedDebit, "returnedAt").Get("returnedAt").Time()
	// In mid-month, no month ends under the test.
	w.Advance(value.Today(earlier).YearMonth().AddMonths(1).FirstDay().AddDays(14).Start(value.Berlin).Sub(w.Now()))
	w.returnDebit(chargedDebit)
	w.await(chargedDebit, "status", "REVERSED")
	for ago, want := range [][]string{{chargedDebit}, {returnedDebit}, nil} {
		rig.Equal(t, w.Analyst().Query(listing, vars{"filter": vars{"returnedMonthsAgo": ago}}).Get("page.nodes").Strings("id"), want)
	}
}

func TestMonthsAreBerlins(t *testing.T) {
	t.Parallel()
	w := start(t)
	midnight := time.Date(2024, time.March, 31, 22, 0, 0, 0, time.UTC)
	rig.Must(t, w.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		for i, at := range []time.Time{midnight.Add(-time.Second), midnight, midnight.Add(day)} {
			if err := insertCharged(tx, value.ID(personOf(newcomer)), i, at); err != nil {
				return err
			}
		}
		return nil
	}))
	w.Analyst().Query(`query($id: ID) { debitTotals(groupBy: MONTH, filter: {payerId: $id}) { month count amount { amount } } }`, vars{"id": personOf(newcomer)}).
		Get("debitTotals").Is(`[{"month": "2024-03", "count": 1, "amount": {"amount": "10.00"}}, {"month": "2024-04", "count": 2, "amount": {"amount": "20.03"}}]`)
}

func TestACursorHoldsWhileDebitsAreAdded(t *testing.T) {
	t.Parallel()
	w := start(t)
	for order, amount := range map[string]string{"NEWEST": "1", "LARGEST": "999", "LAST_RETURNED": ""} {
		all := w.Analyst().Query(listing, vars{"order": order}).Get("page.nodes").Strings("id")
		var paged []string
		var after any
		for range all {
			page := w.Analyst().Query(listing, vars{"order": order, "first": 1, "after": after}).Get("page")
			paged, after = append(paged, page.Get("nodes.0.id").String()), page.Get("pageInfo.endCursor")
			if len(paged) == 1 && amount != "" {
				w.create(newcomer, amount)
			}
		}
		rig.Equal(t, paged, all)
	}
}

func insertCharged(tx *event.Tx, payer value.ID, serial int, at time.Time) error {
	id := debit.Prefix.ID(fmt.Sprint("serial", serial))
	session := &debit.Session{ID: id, PersonID: payer, Reference: string(id), Status: debit.Charged, Amount: value.Euros(int64(1000 + serial)), CreatedAt: at}
	return debit.Insert(tx, session, tx.Now.Add(day))
}
