//go:build unix

package notice_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
	"github.com/stadttor/stadttor/test/rig"
)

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
			"DebtStage":              func(name string) string { return timeline.DebtLabel(ctx, name) },
			"ParkingInvoiceStatus":   func(name string) string { return *timeline.InvoiceLabel(ctx, new(parking.InvoiceStatus(name))) },
			"ParkingInvoiceObstacle": func(name string) string { return ledger.Explain(parking.Obstacle(name)).In(language) },
		} {
			for _, v := range rig.Schema.Types[enum].EnumValues {
				if words := word(v.Name); words == "" || words == v.Name {
					t.Errorf("%s.%s has no words", enum, v.Name)
				}
			}
		}
	}
}

func TestEveryMutationOfCustomersHasItsWords(t *testing.T) {
	t.Parallel()
	for _, field := range rig.Schema.Mutation.Fields {
		roles := field.Directives.ForName("allow").Arguments.ForName("roles").Value.String()
		if strings.Contains(roles, "CUSTOMER") && timeline.RequestName(value.English, field.Name) == "Request" {
			t.Errorf("%s has no words in the timeline's requestNames", field.Name)
		}
	}
}
