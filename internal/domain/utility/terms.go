package utility

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Terms is the data that only supply contracts have.
type Terms struct {
	ContractID  value.ID
	Division    string
	Tariffs     Schedule[string]
	Instalments Schedule[value.Money]
	// BillingUnitID and SupplyPointID are "" where they are not known.
	BillingUnitID, SupplyPointID value.ID
	// ConfirmedAt is when Schleupen last confirmed the contract's start or end.
	ConfirmedAt *time.Time
	// YearlyUse is the forecast that the contract was applied for with.
	YearlyUse *value.Decimal
}

var terms = db.NewTable("utility_terms", func(t *Terms) []db.Column {
	return []db.Column{
		db.Col("contract_id", &t.ContractID),
		db.Col("division", &t.Division),
		db.JSON("tariffs", &t.Tariffs),
		db.JSON("instalments", &t.Instalments),
		db.Blank("billing_unit_id", &t.BillingUnitID),
		db.Blank("supply_point_id", &t.SupplyPointID),
		db.Col("confirmed_at", &t.ConfirmedAt),
		db.Col("yearly_use", &t.YearlyUse),
	}
})

// Terms returns the terms of those of the contracts that the caller may see. A customer gets all of theirs.
func (s *Service) Terms(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Terms, error) {
	if caller.IsStaff() {
		return db.ByKeys(s.db.Read(ctx), terms, ids, contract.OwnedBy(caller))
	}
	// Without the ids, the statement can go out in the same round trip as the contracts'.
	all, err := terms.All(s.db.Read(ctx), contract.OwnedBy(caller), db.Asc("contract_id"))
	byID := make(map[value.ID]*Terms, len(all))
	for _, t := range all {
		byID[t.ContractID] = t
	}
	return byID, err
}

// TariffInForce returns a contract's current tariff, or nil if it is not known.
func (s *Service) TariffInForce(t Terms) *Tariff {
	code := t.Tariffs.On(s.Today())
	if code == nil {
		return nil
	}
	return s.catalogue.Tariff(t.Division, *code)
}

// UpcomingInstalment is an instalment change whose day is yet to come.
type UpcomingInstalment struct {
	ValidFrom value.Date
	Amount    value.Money
}

// UpcomingInstalments returns a contract's future instalment changes, in order.
func (s *Service) UpcomingInstalments(t Terms) (upcoming []*UpcomingInstalment) {
	for _, change := range t.Instalments.After(s.Today()) {
		upcoming = append(upcoming, &UpcomingInstalment{change.From, change.Value})
	}
	return upcoming
}

// UpcomingTariff is a tariff change whose day is yet to come.
type UpcomingTariff struct {
	ValidFrom value.Date
	Tariff    *Tariff
}

// UpcomingTariffs returns a contract's future tariff changes, in order.
func (s *Service) UpcomingTariffs(t Terms) (upcoming []*UpcomingTariff) {
	for _, change := range t.Tariffs.After(s.Today()) {
		upcoming = append(upcoming, &UpcomingTariff{change.From, s.catalogue.Tariff(t.Division, change.Value)})
	}
	return upcoming
}

// emitChanged emits an event for each contract whose terms have an id in a column.
func emitChanged(tx *event.Tx, column string, id value.ID, staffOnly bool) error {
	affected, err := terms.All(tx, db.Eq(column, id), db.Asc("contract_id"))
	for _, t := range affected {
		record, err := contract.Get(tx, t.ContractID)
		if err != nil {
			return err
		}
		changed := contract.EventOf(tx, record)
		changed.StaffOnly = staffOnly
		tx.Emit(changed)
	}
	return err
}
