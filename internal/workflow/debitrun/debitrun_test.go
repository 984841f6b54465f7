package debitrun

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

func TestARunSucceedsOnlyIfNothingFailedOrWasStopped(t *testing.T) {
	for _, c := range []struct {
		debited, failed, stopped int
		want                     operation.Status
	}{
		{0, 0, 0, operation.Succeeded},
		{3, 0, 0, operation.Succeeded},
		{3, 1, 0, operation.PartiallySucceeded},
		{3, 0, 1, operation.PartiallySucceeded},
		{0, 1, 1, operation.Failed},
		{0, 0, 1, operation.Cancelled},
	} {
		if got := endStatus(c.debited, c.failed, c.stopped); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// reasonOf spells out the ledger's obstacles, so this fails if the two drift apart.
func TestAnInvoiceIsLeftOutForTheLedgersReason(t *testing.T) {
	s := &Service{options: Options{Ledger: new(ledger.Service)}}
	for stage, want := range map[ledger.Stage]Reason{
		ledger.Invoiced: AlreadyPaid, ledger.Paid: AlreadyPaid, ledger.BeingDebited: DebitedBefore,
		ledger.Returned: DebitedBefore, ledger.InCollection: HandedOver, ledger.Closed: NotPayable,
	} {
		i := &Invoice{Status: Waiting}
		if s.leaveOutUnlessPayable(i, &ledger.Debt{Stage: stage}); i.Status != LeftOut || *i.Reason != want {
			t.Errorf("%s: got %s for %s, want %s", stage, i.Status, value.OrZero(i.Reason), want)
		}
	}
}

func TestAPreviewIsSummedUpByStatusAndReason(t *testing.T) {
	p := &Preview{All: []*Invoice{
		{Status: LeftOut, Reason: new(NoMandate), Amount: value.Euros(100)},
		{Status: Waiting, Amount: value.Euros(200)},
		{Status: LeftOut, Reason: new(Disputed), Amount: value.Euros(400)},
		{Status: LeftOut, Reason: new(NoMandate), Amount: value.Euros(800)},
	}}
	var got []string
	for _, total := range p.Totals() {
		got = append(got, fmt.Sprintf("%s/%s %d %d", total.Status, value.OrZero(total.Reason), total.Count, total.Sum.Cents))
	}
	if want := []string{"WAITING/ 1 200", "LEFT_OUT/DISPUTED 1 400", "LEFT_OUT/NO_MANDATE 2 900"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
