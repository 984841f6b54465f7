package app

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/google/uuid"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/history"
)

// owners says whose lock an id stands for. A type that is missing here is safe,
// and costs a staff member's request the wide lock.
var owners = db.Owners{
	"adr": "addresses",
	"bnk": "bank_accounts",
	"clm": "claims",
	"con": "contacts",
	"crr": "credit_reports",
	"dbt": "debit_sessions",
	"dcl": "declarations",
	"deb": "debts",
	"mtr": "(SELECT meters.id, person_id FROM meters JOIN contracts ON contracts.id = contract_id) AS meters",
	"op":  "operations",
	"pkc": "contracts",
	"reg": "(SELECT registers.id, person_id FROM registers JOIN contracts ON contracts.id = contract_id) AS registers",
	"tsk": "tasks",
	"unt": "billing_units",
	"utc": "contracts",
}

// wireQueue tells the machinery of writes about the nouns and the vendors' clients.
func (a *App) wireQueue() {
	a.DB.SetOwners(owners)
	history.Track(a.DB)
	a.watchers = append(a.watchers, a.Operations.Remover(a.config.OperationRetention))
	for vendor, client := range a.clients {
		a.Operations.Connect(vendor, operation.Connection{
			Address: a.config.AddressOf(vendor), Health: client.Health,
			Probe: func(ctx context.Context) error { return probe(ctx, client) },
		})
	}
}

// probe makes a call that changes nothing. Any answer will do, a refusal too.
func probe(ctx context.Context, client health.Client) (err error) {
	switch client := client.(type) {
	case *schleupen.Client:
		_, err = client.Task(ctx, uuid.NewString())
	case *entervo.Client:
		_, err = client.ListContractTemplates(ctx)
	case *mediafinanz.Client:
		_, err = client.GetPayoutList(ctx)
	case *creditreform.Client:
		_, err = client.Logon(ctx)
	case *micropayment.Client:
		_, err = client.GetCustomerParams(ctx, "stadttor-check")
	default:
		panic(fmt.Sprintf("no harmless call is known for %T", client))
	}
	return err
}

// ConfirmAddress lets a vendor's writes that were accepted for another address go to
// the present one, and returns how many they are.
func ConfirmAddress(ctx context.Context, c *config.Config, vendor value.Vendor, logger *slog.Logger) (int64, error) {
	if !c.Vendors()[vendor].On() {
		return 0, fmt.Errorf("%s%s_URL is not set", config.Prefix, vendor)
	}
	database, err := openExisting(ctx, c)
	if err != nil {
		return 0, err
	}
	defer database.Close()
	if _, err := database.Migrate(ctx); err != nil {
		return 0, err
	}
	log, err := event.Open(ctx, database, logger)
	if err != nil {
		return 0, err
	}
	return newEngine(c, log, logger).ConfirmAddress(ctx, vendor, c.AddressOf(vendor))
}
