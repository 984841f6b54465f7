//go:build unix

package account_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/test/rig"
)

// What the model test can find.
const (
	tookTooMuch    = "the gateway debited more than was owed"
	claimedTooMuch = "a claim went out for more than was owed"
)

// byStaff describes the bookings at Micropayment by which the model's staff enter real money.
const byStaff = "Barzahlung"

var inDoubt = regexp.MustCompile("may have been told|If that is your booking")

// books is one invoice of the model. What is owed on it is read from the simulators alone.
type books struct {
	id            string
	number, cents int64
	// The simulators cannot tell these from other bookings: what staff entered at entervo for money
	// that came in elsewhere, and the real money that they entered at mediaFinanz.
	echoedAtEntervo, paidToStaff int64
}

func (m *model) sessions(b *books) []debitsim.Session {
	return slices.DeleteFunc(m.bank.Sessions("kunde"+household), func(s debitsim.Session) bool { return s.Title != fmt.Sprint("Parkrechnung ", b.number) })
}

func (m *model) claims(b *books) (all []claimsim.Claim) {
	for number := strconv.FormatInt(b.number, 10); ; number = fmt.Sprint(b.number, "-", len(all)+1) {
		found := m.MediaFinanz.ClaimsByInvoice(number)
		if len(found) == 0 {
			return all
		}
		all = append(all, found...)
	}
}

func (m *model) openAtEntervo(b *books) int64 {
	for _, invoice := range m.Entervo.Invoices(m.contract) {
		if invoice.ID == b.number && invoice.PaidAt.IsZero() {
			return b.cents - invoice.PartPaidCents
		}
	}
	return 0
}

// owed is the oracle: what the customer was charged, less what they have paid anywhere.
func (m *model) owed(b *books) int64 {
	owed := m.openAtEntervo(b) + b.echoedAtEntervo - b.paidToStaff
	for _, session := range m.sessions(b) {
		for _, t := range session.Transactions {
			if t.Type != debitsim.TypeExternal || strings.HasPrefix(t.Description, byStaff) {
				owed -= t.Amount
			}
		}
	}
	for _, claim := range m.claims(b) {
		owed -= int64(claim.Collected)
	}
	return owed
}

// judgeWrites looks at the debits and claims that have gone out since the last step. Nothing
// was paid between their sending and now, so what is owed now was owed then.
func (m *model) judgeWrites(b *books) {
	left := m.owed(b)
	approved := slices.DeleteFunc(m.sessions(b), func(s debitsim.Session) bool { return s.Status != debitsim.StatusApproved })
	for _, session := range approved {
		if left -= session.Amount; !m.judged[session.ID] && left < 0 {
			m.t.Fatalf("%s: %s for invoice %d, on which %s was open\n%s", tookTooMuch, euros(session.Amount), b.number, euros(left+session.Amount), m.story())
		}
		m.judged[session.ID] = true
	}
	for _, claim := range m.claims(b) {
		if !m.judged[claim.FileNumber] && int64(claim.Total()) > left {
			m.t.Fatalf("%s: %s for invoice %d, on which %s was open\n%s", claimedTooMuch, claim.Total(), b.number, euros(left), m.story())
		}
		m.judged[claim.FileNumber] = true
	}
}

// wrongBalances returns the invoices whose debts differ from the oracle with no task to explain it.
func (m *model) wrongBalances() (wrong []string) {
	tasks := m.tasks().List()
	for _, b := range m.invoices {
		debt := m.debt(b.id, "id open { amount } entries { kind vendor amount { amount } }")
		explained := slices.ContainsFunc(tasks, func(t rig.JSON) bool {
			// Until a restore, only a task that asks whose money it is counts as an explanation.
			return t.Get("subject.id").String() == debt.Get("id").String() && (m.restored || inDoubt.MatchString(t.Get("text").String()))
		})
		if want := euros(m.owed(b)); debt.Get("open.amount").String() != want && !explained {
			wrong = append(wrong, fmt.Sprintf("invoice %d has %s open, not %s: %q\n%s", b.number, debt.Get("open.amount"), want,
				lines(debt.Get("entries"), "kind", "vendor", "amount.amount"), m.story()))
		}
	}
	return wrong
}
