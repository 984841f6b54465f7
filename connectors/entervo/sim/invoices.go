package sim

import (
	"cmp"
	"encoding/base64"
	"slices"
	"time"

	"github.com/beevik/etree"
)

// The vendor explains neither paystatus nor transactType; these values are invented.
const (
	statusOpen = "1"
	statusPaid = "2"

	entryInvoice = "1"
	entryPayment = "2"
)

// Invoice is an invoice to a contract. It is due 14 days after its date.
type Invoice struct {
	// ID is given by the simulator.
	ID         int64
	ContractID int
	// Date defaults to now.
	Date  time.Time
	Items []Sale
	// PaidAt is zero while the invoice is open.
	PaidAt time.Time
	// PartPaidCents is what has been paid of an open invoice.
	PartPaidCents int64
	Reminders     int
	RemindedAt    time.Time
	// WithoutDueDate leaves the due date out of its details, as the manual's example does.
	WithoutDueDate bool

	addressee string
}

// TotalCents returns the sum of the items.
func (i Invoice) TotalCents() int64 {
	var total int64
	for _, item := range i.Items {
		total += item.TotalCents
	}
	return total
}

func (i Invoice) due() time.Time { return i.Date.AddDate(0, 0, 14) }
func (i Invoice) path() string   { return "/invoices/" + itoa(i.ID) }

// accountEntry returns the record with an id, which counts from 1.
type accountEntry struct {
	id          int64
	kind        string
	at, due     time.Time
	invoice     int64
	cents       int64
	description string
}

// AddInvoice seeds an invoice with its account entries and returns its id.
func (s *Simulator) AddInvoice(invoice Invoice) (int64, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findContract(invoice.ContractID)
	if err != nil {
		return 0, err
	}
	return s.issue(c, invoice).ID, nil
}

// PayInvoice books the payment of an open invoice.
func (s *Simulator) PayInvoice(id int64) error {
	return s.withOpenInvoice(id, func(invoice *Invoice) {
		invoice.PaidAt = s.Now()
		s.bookPayment(invoice)
	})
}

// PayInvoicePart books a payment towards an open invoice, which is paid once nothing is left.
func (s *Simulator) PayInvoicePart(id, cents int64) error {
	return s.withOpenInvoice(id, func(invoice *Invoice) {
		if invoice.PartPaidCents += cents; invoice.PartPaidCents >= invoice.TotalCents() {
			invoice.PaidAt = s.Now()
		}
		s.book(s.contractOrEmpty(invoice.ContractID), accountEntry{kind: entryPayment, at: s.Now(), invoice: invoice.ID, cents: -cents, description: "Teilzahlung"})
	})
}

// RemindInvoice sends a reminder for an open invoice.
func (s *Simulator) RemindInvoice(id int64) error {
	return s.withOpenInvoice(id, func(invoice *Invoice) {
		invoice.Reminders++
		invoice.RemindedAt = s.Now()
	})
}

// Invoices returns a contract's invoices, oldest first.
func (s *Simulator) Invoices(contractID int) []Invoice {
	s.mu.Lock()
	defer s.mu.Unlock()
	var invoices []Invoice
	for _, stored := range s.contractOrEmpty(contractID).invoices {
		invoice := *stored
		invoice.Items = slices.Clone(invoice.Items)
		invoices = append(invoices, invoice)
	}
	return invoices
}

func (s *Simulator) withOpenInvoice(id int64, act func(*Invoice)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	invoice, found := byID(s.invoices, int(id))
	if !found || !invoice.PaidAt.IsZero() {
		return noSuchInvoice
	}
	act(invoice)
	return nil
}

// byID returns the record with an id, which counts from 1.
func byID[T any](records []*T, id int) (*T, bool) {
	if id < 1 || id > len(records) {
		return nil, false
	}
	return records[id-1], true
}

func (s *Simulator) issue(c *contract, invoice Invoice) *Invoice {
	invoice.ID, invoice.ContractID, invoice.addressee = int64(len(s.invoices)+1), c.id, c.get("contract/name")
	invoice.Date, invoice.Items = cmp.Or(invoice.Date, s.Now()), slices.Clone(invoice.Items)
	for i, item := range invoice.Items {
		item.SoldAt = cmp.Or(item.SoldAt, invoice.Date)
		invoice.Items[i] = s.withDefaults(c, item)
	}
	s.invoices, c.invoices = append(s.invoices, &invoice), append(c.invoices, &invoice)
	s.book(c, accountEntry{kind: entryInvoice, at: invoice.Date, due: invoice.due(), invoice: invoice.ID, cents: invoice.TotalCents(), description: "Rechnung"})
	if !invoice.PaidAt.IsZero() {
		s.bookPayment(&invoice)
	}
	return &invoice
}

func (s *Simulator) bookPayment(invoice *Invoice) {
	s.book(s.contractOrEmpty(invoice.ContractID),
		accountEntry{kind: entryPayment, at: invoice.PaidAt, invoice: invoice.ID, cents: invoice.PartPaidCents - invoice.TotalCents(), description: "Zahlung"})
}

func (s *Simulator) book(c *contract, e accountEntry) {
	s.entries++
	e.id = s.entries
	c.account = append(c.account, e)
}

func (s *Simulator) addShortInvoice(parent *etree.Element, invoice *Invoice) *etree.Element {
	add(parent.CreateElement("invoice"),
		"id", itoa(invoice.ID), "invcDate", s.timestamp(invoice.Date), "invcAmount", itoa(invoice.TotalCents()),
		"companyRef", itoa(invoice.ContractID), "companyUrl", "contracts/"+itoa(invoice.ContractID),
	).CreateAttr("href", invoice.path())
	return parent
}

// listInvoices lists the newest first.
func (s *Simulator) listInvoices(r *request) (response, error) {
	invoices := s.invoices
	if r.contract != nil {
		invoices = r.contract.invoices
	}
	root := etree.NewElement("invoices")
	low, high := r.query.ids("minId", "maxId")
	for _, invoice := range slices.Backward(invoices) {
		if int64(low) <= invoice.ID && invoice.ID <= int64(high) && r.query.includes(s.day(invoice.Date)) {
			s.addShortInvoice(root, invoice)
		}
	}
	return okList(root)
}

func (s *Simulator) getInvoice(r *request) (response, error) {
	invoice, found := byID(s.invoices, r.id)
	if !found {
		return response{}, noSuchInvoice
	}
	status, open := statusOpen, invoice.TotalCents()-invoice.PartPaidCents
	if !invoice.PaidAt.IsZero() {
		status, open = statusPaid, 0
	}
	root := add(s.addShortInvoice(etree.NewElement("invoiceDetail"), invoice),
		"fakturadate", s.timestamp(invoice.Date), "paystatus", status, "amontToPay", itoa(open), "clearingflag", "0",
		"paydatetime", s.timestamp(invoice.PaidAt), "remindercnt", itoa(invoice.Reminders), "lastrmddate", s.timestamp(invoice.RemindedAt))
	for _, item := range invoice.Items {
		s.addItem(root, "invoiceItem", item)
	}
	if invoice.WithoutDueDate {
		return ok(root)
	}
	return ok(add(root, "termofpaymentdatetime", s.timestamp(invoice.due())))
}

func (s *Simulator) getInvoicePDF(r *request) (response, error) {
	invoice, found := byID(s.invoices, r.id)
	if !found {
		return response{}, noSuchInvoice
	}
	var lines []byte
	for line := range slices.Chunk(s.invoicePDF(invoice), 57) { // 76 characters of base64
		lines = append(base64.StdEncoding.AppendEncode(lines, line), '\n')
	}
	return ok(add(s.addShortInvoice(etree.NewElement("invoicePDF"), invoice),
		"pdfStringData", string(lines), "termofpaymentdatetime", s.timestamp(invoice.due())))
}

func (s *Simulator) listAccountEntries(r *request) (response, error) {
	root := etree.NewElement("account")
	for _, e := range r.contract.account {
		if r.query.includes(s.day(e.at)) {
			add(root.CreateElement("accountTransaction"),
				"id", itoa(e.id), "transactType", e.kind, "createTime", s.timestamp(e.at), "bookingTime", s.timestamp(e.at),
				"itemInfo", itoa(e.invoice), "termOfPayment", s.timestamp(e.due), "amount", itoa(e.cents), "desc", e.description)
		}
	}
	return okList(root)
}
