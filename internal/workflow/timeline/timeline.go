// Package timeline words events and statuses for people, in German and English.
package timeline

import (
	"context"
	"fmt"
	"strings"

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
	string(event.TaskUpdated):         {"Task", "Aufgabe"},
	string(event.DeclarationUpdated):  {"Termination or withdrawal", "Kündigung oder Widerruf"},
}

var contractNames = labels{
	string(value.Schleupen): {"Supply contract", "Liefervertrag"},
	string(value.Entervo):   {"Parking contract", "Parkvertrag"},
}

// areas are how customers know the vendors.
var areas = labels{
	string(value.Schleupen):    {"supply", "Versorgung"},
	string(value.Entervo):      {"parking", "Parken"},
	string(value.MediaFinanz):  {"collection", "Inkasso"},
	string(value.Creditreform): {"credit reports", "Bonitätsauskunft"},
	string(value.Micropayment): {"direct debit", "Lastschrift"},
}

// requestNames has the mutations that customers know. Any other is a "Request".
var requestNames = labels{
	"createPerson":              {"Registration", "Anmeldung"},
	"registerMe":                {"Registration", "Anmeldung"},
	"updatePerson":              {"Change of personal details", "Änderung der Kundendaten"},
	"changeAddress":             {"Change of address", "Adressänderung"},
	"addAddress":                {"Further address", "Weitere Anschrift"},
	"moveHouse":                 {"Move", "Umzug"},
	"addContact":                {"New contact details", "Neue Kontaktdaten"},
	"updateContact":             {"Change of contact details", "Änderung der Kontaktdaten"},
	"removeContact":             {"Removal of contact details", "Löschung von Kontaktdaten"},
	"changeBankAccount":         {"Change of bank account", "Änderung der Bankverbindung"},
	"addBankAccount":            {"Further bank account", "Weitere Bankverbindung"},
	"endBankAccount":            {"End of a bank account", "Ende einer Bankverbindung"},
	"assignBankAccount":         {"Choice of bank account", "Zuordnung einer Bankverbindung"},
	"recordMandate":             {"New mandate", "Neues Mandat"},
	"revokeMandate":             {"Revocation of a mandate", "Widerruf eines Mandats"},
	"setInvoiceAddress":         {"Change of invoice address", "Änderung der Rechnungsanschrift"},
	"setInvoiceRecipient":       {"Change of invoice recipient", "Änderung des Rechnungsempfängers"},
	"createUtilityContract":     {"Application for supply", "Anmeldung zur Versorgung"},
	"endUtilityContract":        {"End of supply", "Ende der Versorgung"},
	"changeInstalment":          {"Change of instalment", "Abschlagsänderung"},
	"changeTariff":              {"Change of tariff", "Tarifwechsel"},
	"submitMeterReading":        {"Meter reading", "Zählerstand"},
	"declareTermination":        {"Termination", "Kündigung"},
	"declareWithdrawal":         {"Withdrawal", "Widerruf"},
	"createParkingContract":     {"Application for parking", "Anmeldung zum Parken"},
	"updateParkingContract":     {"Change to a parking contract", "Änderung eines Parkvertrags"},
	"createParkingConsumer":     {"New parker", "Neuer Parker"},
	"updateParkingConsumer":     {"Change to a parker", "Änderung eines Parkers"},
	"setParkingConsumerBlocked": {"Blocking or unblocking of a card", "Sperrung oder Freigabe einer Karte"},
	"payInvoice":                {"Payment of an invoice", "Zahlung einer Rechnung"},
	"createDebitSession":        {"New direct debit", "Neue Lastschrift"},
	"approveDebitSession":       {"Approval of a direct debit", "Freigabe einer Lastschrift"},
	"bookDebitTransaction":      {"Booking on a direct debit", "Buchung zu einer Lastschrift"},
	"submitClaim":               {"Handover to collection", "Übergabe an das Inkasso"},
	"handOverToCollection":      {"Handover to collection", "Übergabe an das Inkasso"},
	"bookClaimPayment":          {"Payment credited in collection", "Gutschrift einer Zahlung im Inkasso"},
	"closeClaim":                {"End of collection", "Beendigung des Inkassos"},
	"setDebtDisputed":           {"Note on a dispute", "Vermerk zu einem Widerspruch"},
	"orderCreditReport":         {"Order of a credit report", "Bestellung einer Bonitätsauskunft"},
}

// Describe words an event in one line. Of the subject, which is nil where it is
// gone, it uses only what names it, so that an old entry stays true.
func Describe(ctx context.Context, e *event.Event, subject value.Node) string {
	l := value.LanguageOf(ctx)
	line := label(l, subjectNames, e.Kind)
	switch subject := subject.(type) {
	case contract.Contract:
		line = ContractName(l, subject.Common())
	case *debit.Session:
		line = fmt.Sprintf(wording{"Direct debit of %s", "Lastschrift über %s"}[l], amountIn(l, subject.Amount))
		if subject.Title != nil {
			line += " (" + *subject.Title + ")"
		}
	case *claim.Claim:
		if subject.InvoiceNumber != "" {
			line = fmt.Sprintf(wording{"Collection of invoice %s", "Inkasso zur Rechnung %s"}[l], subject.InvoiceNumber)
		}
	case *operation.Operation:
		line = RequestName(l, subject.Kind)
		if subject.ParentID != "" && subject.Vendor != nil {
			line += " (" + label(l, areas, *subject.Vendor) + ")"
		}
	}
	line = strings.Join(strings.Fields(line), " ")
	if status := StatusLabel(ctx, e.Kind, e.Status); status != nil {
		line += ": " + *status
	}
	return line
}

// ContractName names a contract by its sort and its number.
func ContractName(l value.Language, c *contract.Record) string {
	return strings.TrimSpace(label(l, contractNames, c.Vendor) + " " + value.OrZero(c.Number))
}

// RequestName says what a mutation asks for.
func RequestName(l value.Language, mutation string) string {
	if name, ok := requestNames[mutation]; ok {
		return name[l]
	}
	return label(l, subjectNames, event.OperationUpdated)
}

func amountIn(l value.Language, m value.Money) string {
	if l == value.German {
		return strings.Replace(m.String(), ".", ",", 1)
	}
	return m.String()
}
