package parking

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// InvoicePrefix marks invoices' ids, which include their contract's.
const InvoicePrefix value.Prefix = "pin"

// Invoice is an invoice to a parking contract.
type Invoice struct {
	ID value.ID
	InvoiceData
	Freshness value.Freshness
	Contract  *Contract
}

// InvoiceData is what entervo's list says of an invoice.
type InvoiceData struct {
	Key      int64        `json:"key"`
	IssuedAt *time.Time   `json:"issuedAt"`
	Total    *value.Money `json:"total"`
}

// Payment is an invoice's payment state and items. Reading it takes a separate call.
type Payment struct {
	Open *value.Money `json:"open"`
	// PayStatus is entervo's code, whose meaning differs between installations.
	PayStatus  *int       `json:"payStatus"`
	DueAt      *time.Time `json:"dueAt"`
	PaidAt     *time.Time `json:"paidAt"`
	Reminders  int        `json:"reminders"`
	RemindedAt *time.Time `json:"remindedAt"`
	Items      []*Sale    `json:"items"`
}

type invoiceKey struct {
	key
	invoice int64
}

// IsNode marks Invoice as a value.Node.
func (*Invoice) IsNode() {}

// Number is entervo's invoice number.
func (i InvoiceData) Number() string { return strconv.FormatInt(i.Key, 10) }

// Invoices returns the cache reference to all of a contract's invoices.
func (s *Service) Invoices(c *Contract) cache.Ref[key, []InvoiceData] {
	return s.invoices.Ref(c.key())
}

// Invoice builds an Invoice of this contract from its data.
func (c *Contract) Invoice(data InvoiceData, freshness value.Freshness) *Invoice {
	return &Invoice{ID: InvoicePrefix.Child(c.ID, data.Number()), InvoiceData: data, Freshness: freshness, Contract: c}
}

// Payment returns the cache reference to an invoice's payment.
func (s *Service) Payment(i *Invoice) cache.Ref[invoiceKey, *Payment] {
	return s.payments.Ref(invoiceKey{i.Contract.key(), i.Key})
}

func (s *Service) invoiceData(invoice entervo.Invoice) InvoiceData {
	return InvoiceData{Key: invoice.ID, IssuedAt: instantOf(invoice.Date), Total: s.money(invoice.Amount)}
}

func (s *Service) fetchInvoices(ctx context.Context, k key) ([]InvoiceData, error) {
	invoices, err := s.client.ListContractInvoices(ctx, k.number, entervo.InvoiceFilter{})
	return mapSlice(invoices, s.invoiceData), err
}

func (s *Service) fetchPayment(ctx context.Context, k invoiceKey) (*Payment, error) {
	d, err := s.client.GetInvoice(ctx, k.invoice)
	if err != nil {
		return nil, err
	}
	if issued := cmp.Or(d.Date, d.BilledAt); d.DueAt.IsZero() && !issued.IsZero() {
		d.DueAt = issued.In(value.Berlin).AddDate(0, 0, s.paymentDays)
	}
	return &Payment{
		Open: s.money(d.AmountToPay), PayStatus: d.PayStatus, DueAt: instantOf(d.DueAt), PaidAt: instantOf(d.PaidAt),
		Reminders: d.Reminders, RemindedAt: instantOf(d.RemindedAt), Items: s.salesOf(k.id, d.Items),
	}, nil
}

// freshInvoice reads an invoice bypassing the cache. It uses the contract's own list, which
// proves that the invoice belongs to the contract.
func (s *Service) freshInvoice(ctx context.Context, caller auth.Caller, id value.ID) (*Invoice, error) {
	if err := s.Configured(); err != nil {
		return nil, err
	}
	contractID, number := SplitInvoiceID(id)
	c, _, err := atContract(contractID).find(s.db.Read(ctx), caller)
	if _, unknown := errors.AsType[value.UserErrors](err); unknown || number <= 0 {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if isGone(c.Record) {
		return nil, nil
	}
	readAt := s.db.Now()
	invoices, err := ignoreNotFound(s.client.ListContractInvoices(ctx, c.key().number, entervo.InvoiceFilter{MinID: number, MaxID: number}))
	for _, listed := range invoices {
		if invoice := c.Invoice(s.invoiceData(listed), value.Freshness{AsOf: readAt}); invoice.ID == id {
			return invoice, nil
		}
	}
	return nil, err
}

// OpenPDF is the download.Opener of invoices.
func (s *Service) OpenPDF(ctx context.Context, id value.ID) (*download.PDF, error) {
	invoice, err := s.freshInvoice(ctx, auth.Gateway, id)
	if invoice == nil {
		return nil, err
	}
	document, err := s.client.GetInvoicePDF(ctx, invoice.Key)
	if err != nil {
		return nil, err
	}
	return &download.PDF{FileName: "Rechnung-" + invoice.Number() + ".pdf", Content: document.PDF}, nil
}

// SplitInvoiceID returns an invoice's contract and its key at entervo, which is 0 in a malformed id.
func SplitInvoiceID(id value.ID) (contractID value.ID, key int64) {
	contractID, text, _ := InvoicePrefix.Split(id)
	key, _ = strconv.ParseInt(text, 10, 64)
	return contractID, key
}
