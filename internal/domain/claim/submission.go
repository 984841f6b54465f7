package claim

import (
	"cmp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The manual gives no limits for these; they are the gateway's.
const (
	maxInvoiceNumber = 50
	maxLine          = 250
	maxText          = 4000
)

var (
	msgEarlyReminder = value.NewMessage("claim.earlyReminder", "The reminder cannot come before the service.", "Die Mahnung kann nicht vor der Leistung liegen.")
	msgGroundText    = value.NewMessage("claim.groundText", "Only the ground OTHER takes a text.", "Nur zum Grund OTHER gehört ein Text.")
)

// SubmitInput is a debt to hand over.
type SubmitInput struct {
	PersonID value.ID
	// Kind defaults to KindService.
	Kind             Kind
	InvoiceNumber    string
	Reason           string
	Principal        value.MoneyInput
	ReminderFees     *value.MoneyInput
	ReturnDebitFees  *value.MoneyInput
	ServiceDate      value.Date
	LastReminderDate value.Date
	ContractDate     *value.Date
	OriginalCreditor *string
	Ground           *Ground
	GroundText       *string
	Note             *string
	Annotation       *string
	Profile          *int
	Debtor           *DebtorInput
}

// Terms are the particulars with which a claim was submitted.
type Terms struct {
	Kind             Kind        `json:"kind"`
	ReminderFees     value.Money `json:"reminderFees"`
	ReturnDebitFees  value.Money `json:"returnDebitFees"`
	ServiceDate      value.Date  `json:"serviceDate"`
	LastReminderDate value.Date  `json:"lastReminderDate"`
	ContractDate     *value.Date `json:"contractDate,omitzero"`
	OriginalCreditor *string     `json:"originalCreditor,omitzero"`
	Ground           *Ground     `json:"ground,omitzero"`
	GroundText       *string     `json:"groundText,omitzero"`
	Note             *string     `json:"note,omitzero"`
	Profile          *int        `json:"profile,omitzero"`
}

// submission is newClaim's input in the journal.
type submission struct {
	InvoiceNumber string      `json:"invoiceNumber"`
	Reason        string      `json:"reason"`
	Principal     value.Money `json:"principal"`
	Annotation    *string     `json:"annotation,omitzero"`
	Terms         Terms       `json:"terms"`
	Debtor        debtor      `json:"debtor"`
}

// checked validates the input, and returns the submission without its debtor.
func (in SubmitInput) checked(check value.Check, today value.Date) submission {
	fees := func(field string, given *value.MoneyInput) value.Money {
		if given == nil {
			return value.Euros(0)
		}
		return check.Euros(field, *given, 0)
	}
	// A stray blank must not make the same invoice pass for another.
	invoiceNumber := strings.TrimSpace(in.InvoiceNumber)
	check.Text("invoiceNumber", invoiceNumber, maxInvoiceNumber)
	check.Text("reason", in.Reason, mediafinanz.MaxReasonLength)
	sent := submission{
		InvoiceNumber: invoiceNumber, Reason: in.Reason, Principal: check.Euros("principal", in.Principal, 1), Annotation: in.Annotation,
		Terms: Terms{
			Kind:         cmp.Or(in.Kind, KindService),
			ReminderFees: fees("reminderFees", in.ReminderFees), ReturnDebitFees: fees("returnDebitFees", in.ReturnDebitFees),
			ServiceDate: in.ServiceDate, LastReminderDate: in.LastReminderDate, ContractDate: in.ContractDate,
			OriginalCreditor: in.OriginalCreditor, Ground: in.Ground, GroundText: in.GroundText, Note: in.Note, Profile: in.Profile,
		},
	}
	sent.Terms.check(check, today)
	check.OptionalText("annotation", in.Annotation, maxLine)
	return sent
}

func (t Terms) check(check value.Check, today value.Date) {
	check.Require(!t.ServiceDate.IsZero(), "serviceDate")
	check.NotFuture("serviceDate", t.ServiceDate, today)
	check.Require(!t.LastReminderDate.IsZero(), "lastReminderDate")
	check.NotFuture("lastReminderDate", t.LastReminderDate, today)
	check.That(!t.LastReminderDate.Before(t.ServiceDate), "lastReminderDate", msgEarlyReminder)
	check.NotFuture("contractDate", value.OrZero(t.ContractDate), today)
	check.OptionalText("originalCreditor", t.OriginalCreditor, maxLine)
	if value.OrZero(t.Ground) == OtherGround {
		check.Text("groundText", value.OrZero(t.GroundText), maxLine)
	} else {
		check.That(t.GroundText == nil, "groundText", msgGroundText)
	}
	check.OptionalText("note", t.Note, maxText)
}

func (s submission) total() value.Money {
	return value.Euros(s.Principal.Cents + s.Terms.ReminderFees.Cents + s.Terms.ReturnDebitFees.Cents)
}

func (s submission) wire() mediafinanz.Claim {
	t := s.Terms
	return mediafinanz.Claim{
		InvoiceNumber:       s.InvoiceNumber,
		Type:                claimTypes[t.Kind],
		Reason:              s.Reason,
		OriginalValue:       s.Principal.Amount().Decimal,
		OverdueFees:         t.ReminderFees.Amount().Decimal,
		ReturnDebitNoteFees: decimal.NullDecimal{Decimal: t.ReturnDebitFees.Amount().Decimal, Valid: t.ReturnDebitFees.Cents > 0},
		DateOfOrigin:        mediafinanz.Date(t.ServiceDate),
		DateOfLastReminder:  mediafinanz.Date(t.LastReminderDate),
		Note:                value.OrZero(t.Note),
		Profile:             t.Profile,
		Annotation:          value.OrZero(s.Annotation),
		ContractDate:        mediafinanz.Date(value.OrZero(t.ContractDate)),
		OriginalCreditor:    value.OrZero(t.OriginalCreditor),
		CatalogReason:       catalogue[value.OrZero(t.Ground)],
		CatalogText:         value.OrZero(t.GroundText),
	}
}
