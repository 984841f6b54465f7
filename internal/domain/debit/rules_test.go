package debit

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var start = time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)

func transaction(kind TransactionKind, cents int64) *Transaction {
	return &Transaction{Kind: kind, Amount: value.Euros(cents), At: start}
}

func TestACollectedDebitIsCheckedTenTimes(t *testing.T) {
	session := &Session{Status: Charged, key: "s", CreatedAt: start, Transactions: []*Transaction{transaction(Booking, 500)}}
	var days []int
	for at := nextCheck(session, start, time.Hour); at != nil; at = nextCheck(session, *at, time.Hour) {
		days = append(days, int(at.Sub(start)/day))
	}
	if want := []int{1, 3, 7, 14, 28, 42, 56, 70, 200, 400}; !slices.Equal(days, want) {
		t.Errorf("checked on days %v, want %v", days, want)
	}
}

func TestAnUnfinishedDebitIsCheckedLessOftenWithAge(t *testing.T) {
	for _, c := range []struct {
		status     Status
		age, after time.Duration
	}{
		{Approved, 0, time.Hour},
		{Approved, 6 * time.Hour, 6 * time.Hour},
		{Approved, 10 * day, day},
		{Reversed, 4 * day, 2 * day},
		{Reversed, 500 * day, 7 * day},
	} {
		now := start.Add(c.age)
		if got := nextCheck(&Session{Status: c.status, key: "s", CreatedAt: start}, now, time.Hour).Sub(now); got != c.after {
			t.Errorf("%s for %s: checked after %s, want %s", c.status, c.age, got, c.after)
		}
	}
}

func TestARefundIsLimitedToWhatMicropaymentHolds(t *testing.T) {
	booking, reversal := transaction(Booking, 1000), transaction(Reversal, -1300)
	for name, c := range map[string]struct {
		transactions []*Transaction
		queued, most int64
	}{
		"not collected":    {nil, 0, 0},
		"collected":        {[]*Transaction{booking}, 0, 1000},
		"refund queued":    {[]*Transaction{booking}, 400, 600},
		"partly refunded":  {[]*Transaction{booking, transaction(Refund, -300)}, 0, 700},
		"refund came back": {[]*Transaction{booking, transaction(Refund, -300), transaction(RefundReversal, 300)}, 0, 1000},
		"returned":         {[]*Transaction{booking, reversal}, 0, 0},
		"paid back":        {[]*Transaction{booking, reversal, transaction(Backpay, 500)}, 0, 500},
		"paid elsewhere":   {[]*Transaction{booking, reversal, transaction(External, 1300)}, 0, 0},
	} {
		s := &Session{Amount: value.Euros(1000), Transactions: c.transactions}
		if s.checkRefund(value.Euros(c.most), c.queued) != nil || s.checkRefund(value.Euros(c.most+1), c.queued) == nil {
			t.Errorf("%s: the limit is not %d cents", name, c.most)
		}
	}
}

func TestARefundIsNegativeWhicheverSignTheVendorGives(t *testing.T) {
	for _, sign := range []int64{1, -1} {
		var s Session
		s.Absorb(micropayment.Session{Status: micropayment.StatusCharged, Amount: 1000}, []micropayment.Transaction{
			{ID: "1", Type: micropayment.Refund, Amount: sign * 300}, {ID: "2", Type: micropayment.RefundReversal, Amount: sign * 300},
		}, start)
		if refund, reversal := s.sumOf(Refund), s.sumOf(RefundReversal); refund != -300 || reversal != 300 {
			t.Errorf("sign %d: the refund is %d, and its reversal %d", sign, refund, reversal)
		}
	}
}
