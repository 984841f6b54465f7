// Package timeline describes events and statuses for people, in German and English.
package timeline

import (
	"context"
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var subjectNames = labels{
	string(event.PersonUpdated):       {"Customer details changed", "Kundendaten geändert"},
	string(event.ContractUpdated):     {"Contract", "Vertrag"},
	string(event.ClaimUpdated):        {"Collection", "Inkasso"},
	string(event.CreditReportUpdated): {"Credit report", "Bonitätsauskunft"},
	string(event.DebitSessionUpdated): {"Direct debit", "Lastschrift"},
	string(event.OperationUpdated):    {"Request", "Auftrag"},
	"NOTICE_CREATED":                  {"Notice", "Mitteilung"},
	string(bill.Issued):               {"New bill", "Neue Rechnung"},
	"PARKING_INVOICE_ISSUED":          {"New parking invoice", "Neue Parkrechnung"},
	string(event.TaskUpdated):         {"Task", "Aufgabe"},
	string(event.DeclarationUpdated):  {"Termination or withdrawal", "Kündigung oder Widerruf"},
}

var contractNames = labels{
	string(value.Schleupen): {"Supply contract", "Liefervertrag"},
	string(value.Entervo):   {"Parking contract", "Parkvertrag"},
}

// receipts are the lines for declarations. They show no status, since a declaration is valid even if its write fails.
var receipts = labels{
	"declareTermination": {"Termination received", "Kündigung eingegangen"},
	"declareWithdrawal":  {"Withdrawal received", "Widerruf eingegangen"},
}

// Describe returns an event as one line. The subject is nil if it has been deleted. Only its
// name is used, not its present state, so that an old line stays true.
func Describe(ctx context.Context, e *event.Event, subject value.Node) string {
	l := value.LanguageOf(ctx)
	line := label(l, subjectNames, e.Kind)
	switch subject := subject.(type) {
	case contract.Contract:
		if name := ContractName(l, subject.Common()); e.Kind == event.ContractUpdated {
			line = name
		} else {
			line += " (" + name + ")"
		}
	case *bill.Bill:
		line = fmt.Sprintf(translations{"New bill %s for %s", "Neue Rechnung %s über %s"}[l], subject.Number, Amount(l, subject.Amount))
	case *debit.Session:
		line = fmt.Sprintf(translations{"Direct debit of %s", "Lastschrift über %s"}[l], Amount(l, subject.Amount))
		if subject.Title != nil {
			line += " (" + *subject.Title + ")"
		}
	case *claim.Claim:
		if subject.InvoiceNumber != "" {
			line = fmt.Sprintf(translations{"Collection of invoice %s", "Inkasso zur Rechnung %s"}[l], subject.InvoiceNumber)
		}
	case *operation.Operation:
		if words, ok := receipts[subject.Kind]; ok && subject.ParentID == "" {
			return words[l]
		}
		line = RequestName(l, subject.Kind)
		if subject.ParentID != "" && subject.Vendor != nil {
			line += " (" + subject.Vendor.Area(l) + ")"
		}
	}
	line = strings.Join(strings.Fields(line), " ")
	if status := StatusLabel(ctx, e.Kind, e.Status); status != nil {
		line += ": " + *status
	}
	return line
}

// ContractName returns a contract's type and number, such as "Parking contract 17".
func ContractName(l value.Language, c *contract.Record) string {
	return strings.TrimSpace(label(l, contractNames, c.Vendor) + " " + value.OrZero(c.Number))
}

// Amount formats money in a language.
func Amount(l value.Language, m value.Money) string {
	if l == value.German {
		return strings.Replace(m.String(), ".", ",", 1)
	}
	return m.String()
}
