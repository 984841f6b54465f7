package ledger

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var now = time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)

// invoiced returns an account with one invoice of 65.00.
func invoiced() (*account, *Debt) {
	a := &account{personID: "per_1", now: now, passOn: map[value.Vendor]bool{value.Micropayment: true, value.MediaFinanz: true}}
	d := a.addDebt("deb_1", now)
	d.invoice = invoiceCopy{number: "4", charge: 6500, open: 6500}
	a.update()
	return a, d
}

// handOver gives the debt a claim with a reminder fee of 2.50.
func handOver(a *account, d *Debt) *claim.Claim {
	total := value.Euros(d.Open.Cents + 250)
	c := &claim.Claim{ID: "clm_1", Total: total, Outstanding: total, Paid: value.Euros(0), Terms: &claim.Terms{}}
	c.Status = claim.StatusOf(10202, "")
	a.claims, d.claims = append(a.claims, c), append(d.claims, &claimCopy{ID: c.ID, Base: new(d.Open.Cents)})
	a.update()
	return c
}

func entriesOf(d *Debt) (all []string) {
	for _, e := range d.Entries {
		all = append(all, fmt.Sprint(e.Kind, " ", e.Amount.Cents))
	}
	return all
}

func TestTheSameFigureIsPostedOnce(t *testing.T) {
	_, d := invoiced()
	for _, cents := range []int64{-1000, -1000, -1500, -1200} {
		d.post(source{name: "paid"}, PaymentEntry, cents, now)
	}
	if got, want := entriesOf(d), []string{"CHARGE 6500", "PAYMENT -1000", "PAYMENT -500", "CORRECTION 300"}; !slices.Equal(got, want) || d.Open.Cents != 5300 {
		t.Errorf("got %q with %s open, want %q", got, d.Open, want)
	}
}

func TestABookingThatTheGatewayMadeIsNotCountedAgain(t *testing.T) {
	a, d := invoiced()
	session := &debit.Session{ID: "dbt_1", DebtID: d.ID, Status: debit.Reversed, Amount: value.Euros(6500), Transactions: []*debit.Transaction{
		{ID: "dtx_1", Kind: debit.Booking, Amount: value.Euros(6500), At: now},
		{ID: "dtx_2", Kind: debit.Reversal, Amount: value.Euros(-6800), At: now},
	}}
	d.debits = append(d.debits, session)
	a.update()
	c := handOver(a, d)
	session.Transactions = append(session.Transactions, &debit.Transaction{ID: "dtx_3", Kind: debit.Backpay, Amount: value.Euros(2000), At: now})
	a.update()
	c.Paid = value.Euros(2000)
	a.update()
	a.update()

	if got, want := entriesOf(d), []string{"CHARGE 6500", "PAYMENT -6500", "RETURN 6500", "FEE 300", "FEE 250", "PAYMENT -2000"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if sent := d.paymentsTo(c.ID); len(sent) != 1 || sent[0].Amount.Cents != 2000 || !sent[0].sentByGateway() {
		t.Errorf("passed on %+v, want 20.00 once", sent)
	}
}

func TestWhatIsOwedAfterEachClosingStatus(t *testing.T) {
	type result struct {
		stage Stage
		open  int64
		tasks int
	}
	withdrawn, givenUp := result{Invoiced, 6500, 0}, result{Closed, 6750, 1}
	for _, code := range mediafinanz.StatusCodes() {
		status, want := claim.StatusOf(code, ""), givenUp
		if status.Phase != claim.Closed {
			continue
		}
		if code == mediafinanz.StatusCancelled || code == mediafinanz.StatusCancelledByVendor {
			want = withdrawn
		}
		a, d := invoiced()
		handOver(a, d).Status = status
		a.update()
		if got := (result{d.Stage, d.Open.Cents, len(d.wantedTasks())}); got != want {
			t.Errorf("%d: got %+v, want %+v", code, got, want)
		}
	}
}

func TestAWithdrawnClaimsFeeTakesNothingFromACredit(t *testing.T) {
	a, d := invoiced()
	handOver(a, d).Status = claim.StatusOf(mediafinanz.StatusCancelled, "")
	a.update()
	d.post(source{name: "transfer"}, PaymentEntry, -7000, now)
	if a.update(); d.Open.Cents != -500 || d.Stage != Credit {
		t.Errorf("the debt is %s with %s open, want a credit of 5.00", d.Stage, d.Open)
	}
}

func TestTheRestOfAClosedClaimIsOwedThoughNothingIsShownAsOutstanding(t *testing.T) {
	a, d := invoiced()
	c := handOver(a, d)
	c.Status = claim.StatusOf(10203, "")
	*c = *c.WithAccount(&claim.Account{Total: c.Total, Paid: value.Euros(2000), Outstanding: value.Euros(0)})
	if a.update(); d.Open.Cents != 4750 || d.Stage != Closed {
		t.Errorf("the debt is %s with %s open, want 47.50", d.Stage, d.Open)
	}
}
