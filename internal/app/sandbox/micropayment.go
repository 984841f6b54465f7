package sandbox

import (
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The creditor id is the Bundesbank's for tests.
var micropaymentAccount = sim.Config{
	AccessKey: "sandbox-micropayment", Project: "stadtwerke", CreditorID: "DE98ZZZ09999999999",
	Campaigns: []string{"portal"}, ExpireAfter: 90 * 24 * time.Hour,
}

func newMicropayment(options Options) *sim.Simulator {
	config := micropaymentAccount
	config.ChargeAfter = options.ChargeAfter
	return sim.New(config)
}

func (s *Sandbox) micropayment() simulator {
	return simulator{s.Micropayment, &s.Micropayment.Control, sim.Path, map[string]string{
		"MODE": "test", "SWEEP": "10s", "NOTIFICATION_SECRET": s.notificationSecret,
		"ACCESS_KEY": micropaymentAccount.AccessKey, "PROJECT": micropaymentAccount.Project,
	}, s.seedMicropayment}
}

// Notify sends debit notifications to the gateway at an address.
func (s *Sandbox) Notify(gateway string) {
	s.Micropayment.SetNotificationURL(strings.TrimSuffix(gateway, "/") + debit.NotificationPath + s.notificationSecret)
}

func (s *Sandbox) seedMicropayment(c *customerSeed) error {
	if !c.isPayer() {
		return nil
	}
	err := s.Micropayment.Test().AddCustomer(sim.Customer{ID: payerID(c), Account: sim.BankAccount{IBAN: c.account.IBAN, Holder: *c.account.Holder}})
	if err != nil {
		return err
	}
	if err := c.link(value.Micropayment, payerID(c)); err != nil {
		return err
	}
	past := sim.Session{Status: sim.StatusCharged, Title: "Anschlussgebühr", Amount: int64(4990 + c.index*310%5000), Created: c.daysAgo(12 + c.index%20)}
	if c.every(8, 2) {
		past.Status, past.StatusDetail = sim.StatusReversed, "Konto nicht gedeckt"
		// Every other return falls in this month, whatever the day.
		past.Returned = past.Created.AddDate(0, 0, 4)
		if month := value.Today(c.tx.Now).YearMonth().FirstDay().Start(value.Berlin); c.every(16, 2) && past.Returned.Before(month) {
			past.Returned = month
		}
	}
	if err := s.seedDebit(c, "past", past); err != nil || c.index > 1 {
		return err
	}
	return s.seedDebit(c, "open", sim.Session{Status: sim.StatusInit, Title: "Nachzahlung Strom", Amount: 8450, Created: c.daysAgo(1)})
}

// isPayer reports whether Micropayment knows the customer.
func (c *customer) isPayer() bool { return c.account.Mandate != nil && (c.index <= 1 || c.every(2, 0)) }

func payerID(c *customerSeed) string { return "kunde" + c.number() }

func (s *Sandbox) seedDebit(c *customerSeed, name string, seed sim.Session) error {
	id := c.id(debit.Prefix, name)
	seed.ID, seed.CustomerID = id.Unique(), payerID(c)
	seed.MandateRef, seed.MandateRecur = c.account.Mandate.Reference, string(micropayment.Recurring)
	if err := s.Micropayment.Test().AddSession(seed); err != nil {
		return err
	}
	remote, _ := s.Micropayment.Test().Session(seed.ID)
	session := &debit.Session{
		ID: id, PersonID: c.person.ID, BankAccountID: c.account.ID, Mandate: c.account.Mandate, Reference: remote.ID,
		RequestedAmount: new(value.Euros(remote.Amount)), AsOf: &c.tx.Now, CreatedAt: seed.Created,
	}
	var transactions []micropayment.Transaction
	for _, t := range remote.Transactions {
		transactions = append(transactions, micropayment.Transaction{
			ID: t.ID, Date: debitTimestamp(t.Date), Type: micropayment.TransactionType(t.Type), Amount: t.Amount, Description: t.Description,
		})
	}
	session.Absorb(micropayment.Session{
		Status: micropayment.Status(remote.Status), StatusDetail: remote.StatusDetail, Expires: debitTimestamp(remote.Expire),
		Amount: remote.Amount, OpenAmount: &remote.OpenAmount, Title: remote.Title, PayText: remote.PayText,
		Notice: micropayment.AdvanceNotice{
			MandateReference: remote.MandateRef, CreditorID: micropaymentAccount.CreditorID,
			DueOn: debitTimestamp(remote.PayDate), Sequence: micropayment.Sequence(remote.PayRecurState),
		},
	}, transactions, c.tx.Now)
	return debit.Insert(c.tx, session, c.tx.Now.Add(24*time.Hour))
}

func debitTimestamp(at time.Time) micropayment.Timestamp {
	return micropayment.Timestamp(at.In(value.Berlin).Format(time.RFC3339))
}
