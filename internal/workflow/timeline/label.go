package timeline

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// translations is a text in each language. Unlike a value.Message it is never stored.
type translations [2]string

// labels has the texts for the values of one enum.
type labels map[string]translations

var debtLabels = labels{
	"INVOICED":      {"Invoiced", "In Rechnung gestellt"},
	"BEING_DEBITED": {"Being debited", "Wird abgebucht"},
	"RETURNED":      {"Debit returned", "Rücklastschrift"},
	"IN_COLLECTION": {"In collection", "Im Inkasso"},
	"PAID":          {"Paid", "Bezahlt"},
	"CLOSED":        {"Collection ended", "Inkasso beendet"},
	"CREDIT":        {"Credit", "Guthaben"},
}

var invoiceLabels = labels{"OPEN": {"Open", "Offen"}, "PAID": {"Paid", "Bezahlt"}, "UNKNOWN": {"Unknown", "Unbekannt"}}

var statusLabels = map[event.Kind]labels{
	event.ContractUpdated: {
		"PENDING":  {"Not yet in force", "Noch nicht in Kraft"},
		"ACTIVE":   {"Active", "Aktiv"},
		"BLOCKED":  {"Blocked", "Gesperrt"},
		"ENDING":   {"Ending", "Gekündigt"},
		"ENDED":    {"Ended", "Beendet"},
		"REJECTED": {"Rejected", "Abgelehnt"},
	},
	event.DebitSessionUpdated: {
		"PENDING":           {"Being prepared", "In Vorbereitung"},
		"AWAITING_APPROVAL": {"Awaiting approval", "Wartet auf Freigabe"},
		"REPLACED":          {"Replaced", "Ersetzt"},
		"EXPIRED":           {"Expired", "Verfallen"},
		"APPROVED":          {"Approved", "Freigegeben"},
		"FAILED":            {"Failed", "Fehlgeschlagen"},
		"CHARGED":           {"Collected", "Abgebucht"},
		"REVERSED":          {"Returned by the bank", "Von der Bank zurückgegeben"},
		"REPAID":            {"Paid after a return", "Nachgezahlt"},
		"UNKNOWN":           {"Unknown", "Unbekannt"},
	},
	event.ClaimUpdated: {
		"SUBMITTING":      {"Being handed over", "Wird übergeben"},
		"NEW":             {"Handed over", "Übergeben"},
		"IN_PROGRESS":     {"In progress", "In Bearbeitung"},
		"PAYMENT_AGREED":  {"Payment agreed", "Zahlung vereinbart"},
		"DECISION_NEEDED": {"Awaiting a decision", "Wartet auf Entscheidung"},
		"LEGAL_ACTION":    {"Legal action", "Im Rechtsverfahren"},
		"OBSERVATION":     {"Under long-term observation", "In Langzeitüberwachung"},
		"PAID":            {"Paid", "Bezahlt"},
		"CLOSED":          {"Closed", "Abgeschlossen"},
		"REJECTED":        {"Not accepted", "Nicht angenommen"},
		"UNKNOWN":         {"Unknown", "Unbekannt"},
	},
	event.CreditReportUpdated: {
		"ORDERED":      {"Ordered", "Bestellt"},
		"DELIVERED":    {"Delivered", "Geliefert"},
		"NO_RESULT":    {"No result", "Ohne Ergebnis"},
		"FAILED":       {"Failed", "Fehlgeschlagen"},
		"NOT_RECEIVED": {"Not received", "Nicht erhalten"},
	},
	event.OperationUpdated: {
		"QUEUED":              {"Received", "Eingegangen"},
		"RUNNING":             {"In progress", "In Bearbeitung"},
		"SUCCEEDED":           {"Done", "Erledigt"},
		"PARTIALLY_SUCCEEDED": {"Partly done", "Teilweise erledigt"},
		"FAILED":              {"Failed", "Fehlgeschlagen"},
		"CANCELLED":           {"Cancelled", "Abgebrochen"},
		"AWAITING_STAFF":      {"With customer service", "Beim Kundenservice"},
		"NEEDS_REVIEW":        {"Being checked by staff", "Wird vom Kundenservice geprüft"},
	},
	event.TaskUpdated: {"OPEN": {"Open", "Offen"}, "CLOSED": {"Closed", "Erledigt"}},
	event.DeclarationUpdated: {
		"IN_PROGRESS": {"In progress", "In Bearbeitung"},
		"CARRIED_OUT": {"Carried out", "Ausgeführt"},
		"NEEDS_STAFF": {"With customer service", "Beim Kundenservice"},
		"CLOSED":      {"Closed", "Abgeschlossen"},
	},
}

// label returns a status in a language, or its name if it has no text.
func label[S ~string](l value.Language, of labels, status S) string {
	if words, ok := of[string(status)]; ok {
		return words[l]
	}
	return string(status)
}

func labelOf[S ~string](ctx context.Context, of labels, status *S) *string {
	if status == nil {
		return nil
	}
	return new(label(value.LanguageOf(ctx), of, *status))
}

// StatusLabel returns a status in the request's language, or nil for nil. kind is the
// event kind of the object that has the status.
func StatusLabel[S ~string](ctx context.Context, kind event.Kind, status *S) *string {
	return labelOf(ctx, statusLabels[kind], status)
}

// InvoiceLabel is StatusLabel for a parking invoice.
func InvoiceLabel(ctx context.Context, status *parking.InvoiceStatus) *string {
	return labelOf(ctx, invoiceLabels, status)
}

// DebtLabel is StatusLabel for a debt's stage.
func DebtLabel[S ~string](ctx context.Context, stage S) string {
	return label(value.LanguageOf(ctx), debtLabels, stage)
}
