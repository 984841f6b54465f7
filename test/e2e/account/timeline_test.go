//go:build unix

package account_test

import (
	"slices"
	"testing"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
	"github.com/stadttor/stadttor/test/rig"
)

func TestTheTimelineSpansVendorsNewestFirstInEitherLanguage(t *testing.T) {
	w := startWith(t, rig.Options{})
	w.Agent().Succeed("changeAddress", vars{"personId": personOf(defaulter), "address": newAddress}, "")
	w.Agent().Succeed("changeInstalment", vars{"contractId": "utc_demo10003", "amount": rig.Euros("77"), "validFrom": w.Today().AddDays(40)}, "")
	w.Agent().Succeed("orderCreditReport", vars{"personId": personOf(defaulter), "legitimateInterest": "CLAIM"}, "")
	w.Agent().Succeed("bookDebitTransaction", vars{"debitSessionId": returnedDebit, "amount": rig.Euros("5")}, "")
	w.handOver(returnedDebit)

	has := func(client *rig.Client, want ...string) {
		t.Helper()
		texts := client.Query(`{ me { events(first: 100) { nodes { text } } } }`, nil).Get("me.events.nodes").Strings("text")
		for _, text := range want {
			at := slices.Index(texts, text)
			if at < 0 {
				t.Fatalf("%q does not come next in %q", text, texts)
			}
			texts = texts[at:]
		}
	}
	has(w.Customer(defaulter), "Handover to collection: Done", "Collection of invoice demo10003past: Being handed over",
		"Direct debit of 56.10 EUR (Anschlussgebühr): Returned by the bank", "Supply contract V-10003: Active",
		"Change of address (supply): Done", "Customer details changed")
	has(w.german(defaulter), "Übergabe an das Inkasso: Erledigt", "Inkasso zur Rechnung demo10003past: Wird übergeben",
		"Lastschrift über 56,10 EUR (Anschlussgebühr): Von der Bank zurückgegeben", "Liefervertrag V-10003: Aktiv",
		"Adressänderung (Versorgung): Erledigt", "Kundendaten geändert")

	w.german(household).Query(`{ me { contracts { nodes { statusLabel } } debitSessions { nodes { statusLabel } }
		balance { items { stageLabel subject { ... on ParkingInvoice { statusLabel } } } } } }`, nil).Get("me").Is(`{
		"contracts": {"nodes": [{"statusLabel": "Aktiv"}, {"statusLabel": "Aktiv"}]},
		"debitSessions": {"nodes": [{"statusLabel": "Wartet auf Freigabe"}, {"statusLabel": "Abgebucht"}]},
		"balance": {"items": [{"stageLabel": "In Rechnung gestellt", "subject": {"statusLabel": "Offen"}}]}}`)
}

func TestEveryValueInTheSchemaHasItsWords(t *testing.T) {
	t.Parallel()
	for _, language := range []value.Language{value.English, value.German} {
		ctx := value.WithLanguage(t.Context(), language)
		status := func(kind event.Kind) func(string) string {
			return func(name string) string { return *timeline.StatusLabel(ctx, kind, &name) }
		}
		for enum, word := range map[string]func(string) string{
			"ContractStatus": status(event.ContractUpdated), "DebitStatus": status(event.DebitSessionUpdated),
			"ClaimPhase": status(event.ClaimUpdated), "CreditReportStatus": status(event.CreditReportUpdated),
			"OperationStatus": status(event.OperationUpdated), "DeclarationStatus": status(event.DeclarationUpdated),
			"EventKind":              func(name string) string { return timeline.Describe(ctx, &event.Event{Kind: event.Kind(name)}, nil) },
			"DebtStage":              func(name string) string { return (&timeline.BalanceItem{Stage: timeline.Stage(name)}).StageLabel(ctx) },
			"ParkingInvoiceStatus":   func(name string) string { return *timeline.InvoiceLabel(ctx, new(parking.InvoiceStatus(name))) },
			"ParkingInvoiceObstacle": func(name string) string { return timeline.Explain(parking.Obstacle(name)).In(language) },
		} {
			for _, v := range rig.Schema.Types[enum].EnumValues {
				if words := word(v.Name); words == "" || words == v.Name {
					t.Errorf("%s.%s has no words", enum, v.Name)
				}
			}
		}
	}
}
