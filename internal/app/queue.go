package app

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/history"
)

// owners says how to find the person to lock for each type of id. A type that is missing
// here is safe, but a staff member's request about it takes the global lock.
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

// wireQueue tells the journal about the domains' tables.
func (a *App) wireQueue() {
	a.DB.SetOwners(owners)
	history.Track(a.DB)
	a.watchers = append(a.watchers, a.Operations.Remover(a.config.OperationRetention))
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
