package parking

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// PayStatuses says what an installation's paystatus values mean, which entervo does not document.
type PayStatuses struct{ Open, Paid []int }

// InvoiceStatus is what an invoice's paystatus means.
type InvoiceStatus string

// The statuses of an invoice.
const (
	InvoiceOpen InvoiceStatus = "OPEN"
	InvoicePaid InvoiceStatus = "PAID"
	// InvoiceUnknown is a paystatus that the settings do not explain.
	InvoiceUnknown InvoiceStatus = unknown
)

// Obstacle is why an invoice can be neither paid here nor handed to collection.
type Obstacle string

// The obstacles.
const (
	NothingOpen        Obstacle = "NOTHING_OPEN"
	CollectedByEntervo Obstacle = "COLLECTED_BY_ENTERVO"
	StatusUnknown      Obstacle = "STATUS_UNKNOWN"
	PaymentTypeUnknown Obstacle = "PAYMENT_TYPE_UNKNOWN"
	AmountUnknown      Obstacle = "AMOUNT_UNKNOWN"
	ForeignCurrency    Obstacle = "FOREIGN_CURRENCY"
)

var obstacles = map[Obstacle]value.Message{
	NothingOpen: value.NewMessage("parking.nothingOpen", "This invoice is paid.", "Diese Rechnung ist bezahlt."),
	CollectedByEntervo: value.NewMessage("parking.collectedByEntervo",
		"The car park collects this invoice by itself.", "Diese Rechnung zieht das Parkhaus selbst ein."),
	StatusUnknown: value.NewMessage("parking.statusUnknown",
		"It is not known whether this invoice has been paid.", "Es ist nicht bekannt, ob diese Rechnung bezahlt ist."),
	PaymentTypeUnknown: value.NewMessage("parking.paymentTypeUnknown",
		"It is not known whether the car park collects this invoice by itself.", "Es ist nicht bekannt, ob das Parkhaus diese Rechnung selbst einzieht."),
	AmountUnknown: value.NewMessage("parking.amountUnknown",
		"entervo does not say how much of this invoice is open.", "entervo nennt für diese Rechnung keinen offenen Betrag."),
	ForeignCurrency: value.NewMessage("parking.foreignCurrency", "This invoice is not in euros.", "Diese Rechnung lautet nicht auf Euro."),
}

// Message returns the text for the obstacle.
func (o Obstacle) Message() value.Message { return obstacles[o] }

// Debt is an invoice with its payment status.
type Debt struct {
	// Invoice.Freshness is that of the oldest data in the Debt.
	Invoice *Invoice
	Payment *Payment
	Status  InvoiceStatus
	// Open is set where an amount is left to pay, unless Status says that it is paid.
	Open bool
	// Overdue is Open after the due day.
	Overdue bool
	// Obstacle is "" for an invoice that can be paid here or handed to collection.
	Obstacle Obstacle
}

// StatusOf says what a payment's paystatus means.
func (s *Service) StatusOf(p *Payment) InvoiceStatus {
	switch {
	case p.PayStatus == nil:
		return InvoiceUnknown
	case slices.Contains(s.payStatuses.Paid, *p.PayStatus):
		return InvoicePaid
	case slices.Contains(s.payStatuses.Open, *p.PayStatus):
		return InvoiceOpen
	default:
		return InvoiceUnknown
	}
}

// DebtOf works out whether an invoice is open and can be paid here. It returns nil if
// entervo no longer has the invoice or its contract.
func (s *Service) DebtOf(invoice *Invoice, payment *Payment, details *Details) *Debt {
	if payment == nil || details == nil {
		return nil
	}
	debt := &Debt{Invoice: invoice, Payment: payment, Status: s.StatusOf(payment)}
	debt.Open = debt.Status != InvoicePaid && value.OrZero(payment.Open).Cents > 0
	debt.Overdue = debt.Open && payment.DueAt != nil && value.Today(s.db.Now()).After(value.Today(*payment.DueAt))
	switch {
	case debt.Status != InvoicePaid && payment.Open == nil:
		debt.Obstacle = AmountUnknown
	case !debt.Open:
		debt.Obstacle = NothingOpen
	case details.CollectedByEntervo():
		debt.Obstacle = CollectedByEntervo
	case debt.Status == InvoiceUnknown:
		debt.Obstacle = StatusUnknown
	case payment.Open.Currency != value.EUR:
		debt.Obstacle = ForeignCurrency
	case value.OrZero(details.PaymentMethod()) == unknown:
		debt.Obstacle = PaymentTypeUnknown
	}
	return debt
}

// Debts returns all of a contract's invoices, paid ones too, through the cache. They can be stale
// while entervo is down. With an empty cache, each invoice takes a call.
func (s *Service) Debts(ctx context.Context, c *Contract) ([]*Debt, error) {
	if err := s.Configured(); err != nil {
		return nil, err
	}
	invoices, err := s.invoices.Get(ctx, c.key())
	if err != nil || len(invoices.Value) == 0 {
		return nil, err
	}
	keys := mapSlice(invoices.Value, func(data InvoiceData) invoiceKey { return invoiceKey{c.key(), data.Key} })
	payments, details := s.readPayments(ctx, c, keys)
	if details.Err != nil {
		return nil, details.Err
	}
	var debts []*Debt
	for i, data := range invoices.Value {
		payment := payments[keys[i]]
		if payment.Err != nil {
			return nil, payment.Err
		}
		freshness := value.Freshness{
			AsOf:  slices.MinFunc([]time.Time{invoices.AsOf, details.AsOf, payment.AsOf}, time.Time.Compare),
			Stale: cmp.Or(invoices.Stale, details.Stale, payment.Stale),
		}
		if debt := s.DebtOf(c.Invoice(data, freshness), payment.Value, details.Value); debt != nil {
			debts = append(debts, debt)
		}
	}
	return debts, nil
}

// PrefetchDebts loads into the cache what Debts will need for these invoices. Run concurrently with
// Debts, it saves a round trip. It ignores errors, since Debts reports them.
func (s *Service) PrefetchDebts(ctx context.Context, c *Contract, invoiceIDs []value.ID) {
	s.readPayments(ctx, c, mapSlice(invoiceIDs, func(id value.ID) invoiceKey {
		_, number := SplitInvoiceID(id)
		return invoiceKey{c.key(), number}
	}))
}

func (s *Service) readPayments(ctx context.Context, c *Contract, keys []invoiceKey) (payments map[invoiceKey]cache.Result[*Payment], details cache.Result[*Details]) {
	if item, ok := s.details.Peek(ctx, c.key()); ok {
		return s.payments.GetMany(ctx, keys), cache.Result[*Details]{Item: item}
	}
	var reading sync.WaitGroup
	reading.Go(func() { payments = s.payments.GetMany(ctx, keys) })
	details.Item, details.Err = s.details.Get(ctx, c.key())
	reading.Wait()
	return payments, details
}

// FreshDebt reads an invoice bypassing the cache, as a decision about money must. It returns
// nil for an id that is unknown or someone else's.
func (s *Service) FreshDebt(ctx context.Context, caller auth.Caller, invoiceID value.ID) (*Debt, error) {
	invoice, err := s.freshInvoice(ctx, caller, invoiceID)
	if invoice == nil {
		return nil, err
	}
	k := invoice.Contract.key()
	details, err := ignoreNotFound(s.fetchDetails(ctx, k))
	if err != nil {
		return nil, err
	}
	payment, err := ignoreNotFound(s.fetchPayment(ctx, invoiceKey{k, invoice.Key}))
	return s.DebtOf(invoice, payment, details), err
}
