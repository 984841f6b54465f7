package entervo

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"time"

	"github.com/beevik/etree"
)

// Invoice is the short form of an invoice.
type Invoice struct {
	ID         int64     `wire:"id,key"`
	Date       time.Time `wire:"invcDate|invDate"`
	Amount     *Amount   `wire:"invcAmount|invAmount,keep"`
	ContractID int       `wire:"companyRef"`
}

// InvoiceDetail is an invoice with its items. The vendor does not explain the
// values of PayStatus and ClearingFlag.
type InvoiceDetail struct {
	Invoice      `wire:"invoice,key"`
	BilledAt     time.Time `wire:"fakturadate"`
	PayStatus    *int      `wire:"paystatus"`
	AmountToPay  *Amount   `wire:"amontToPay,keep"`
	ClearingFlag *int      `wire:"clearingflag"`
	PaidAt       time.Time `wire:"paydatetime"`
	Reminders    int       `wire:"remindercnt"`
	RemindedAt   time.Time `wire:"lastrmddate"`
	Items        []Sale    `wire:"invoiceItem"`
	DueAt        time.Time `wire:"termofpaymentdatetime"`
}

// InvoicePDF is an invoice with its document.
type InvoicePDF struct {
	Invoice `wire:"invoice,key"`
	DueAt   time.Time `wire:"termofpaymentdatetime"`
	PDF     []byte    // pdfStringData
}

// InvoiceFilter narrows a list of invoices. Zero fields are not sent.
type InvoiceFilter struct {
	MinID, MaxID int64
	Period
}

// AccountEntry is one movement on a contract's account.
type AccountEntry struct {
	ID int64 `wire:"id"`
	// Type is not a TransactionType; the vendor does not explain its values.
	Type        *int      `wire:"transactType"`
	CreatedAt   time.Time `wire:"createTime"`
	BookedAt    time.Time `wire:"bookingTime"`
	Item        string    `wire:"itemInfo"`
	DueAt       time.Time `wire:"termOfPayment"`
	Amount      *Amount   `wire:"amount,keep"`
	Description string    `wire:"desc"`
}

// ListInvoices searches the invoices of all contracts (GET /invoices).
func (c *Client) ListInvoices(ctx context.Context, filter InvoiceFilter) ([]Invoice, error) {
	return c.invoices(ctx, plainCall("ListInvoices", http.MethodGet, "/invoices"), filter)
}

// ListContractInvoices lists a contract's invoices (GET /contracts/{id}/invoices).
func (c *Client) ListContractInvoices(ctx context.Context, contractID int, filter InvoiceFilter) ([]Invoice, error) {
	return c.invoices(ctx, newCall("ListContractInvoices", http.MethodGet, "/contracts/%d/invoices", contractID), filter)
}

// GetInvoice returns an invoice with its items (GET /invoices/{id}).
func (c *Client) GetInvoice(ctx context.Context, id int64) (*InvoiceDetail, error) {
	call := newCall("GetInvoice", http.MethodGet, "/invoices/%d", id)
	return sendForOne(ctx, c, call, func(got *InvoiceDetail) bool { return got.ID == id }, "invoiceDetail")
}

// GetInvoicePDF returns an invoice's document (GET /invoices/{id}/pdf).
func (c *Client) GetInvoicePDF(ctx context.Context, id int64) (*InvoicePDF, error) {
	var invoice *InvoicePDF
	err := c.send(ctx, newCall("GetInvoicePDF", http.MethodGet, "/invoices/%d/pdf", id), func(root *etree.Element) error {
		if err := expectRoot(root, "invoicePDF"); err != nil {
			return err
		}
		read, err := decodeWanted(c, root, func(got *InvoicePDF) bool { return got.ID == id })
		if err != nil {
			return err
		}
		if data := root.SelectElement("pdfStringData"); data != nil {
			read.PDF, err = base64.StdEncoding.DecodeString(withoutSpace(data.Text()))
		}
		if err != nil || len(read.PDF) == 0 {
			return errors.New("the answer has no readable <pdfStringData>")
		}
		invoice = read
		return nil
	})
	return invoice, err
}

// ListAccountEntries lists the movements on a contract's account
// (GET /contracts/{id}/account).
func (c *Client) ListAccountEntries(ctx context.Context, contractID int, period Period) ([]AccountEntry, error) {
	call := newCall("ListAccountEntries", http.MethodGet, "/contracts/%d/account", contractID)
	call.setPeriod(period)
	return sendForList[AccountEntry](ctx, c, call, "account", "accountTransaction")
}

func (c *Client) invoices(ctx context.Context, call *call, filter InvoiceFilter) ([]Invoice, error) {
	call.setBound("minId", filter.MinID)
	call.setBound("maxId", filter.MaxID)
	call.setPeriod(filter.Period)
	return sendForList[Invoice](ctx, c, call, "invoices", "invoice")
}
