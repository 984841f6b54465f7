package utility

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (m *Import) mergeContract(f ImportRow) ImportResult {
	known := m.stored.take(f)
	if known != nil && known.PersonID != f.PersonID {
		return ImportResult{Refusal: ErrOthersContract}
	}
	if unit := m.stored.units[f.BillingUnit]; unit != nil && unit.PersonID != f.PersonID {
		return ImportResult{Refusal: ErrOthersUnit}
	}
	m.changed = false
	record := value.OrZero(known)
	if known == nil {
		record = contract.Record{ID: m.newID(contract.UtilityPrefix), Vendor: value.Schleupen, PersonID: f.PersonID, CreatedAt: m.now}
		if f.ValidFrom != nil && f.ValidFrom.Before(value.Today(m.now)) {
			record.CreatedAt = f.ValidFrom.Start(value.Berlin)
		}
	}
	comparison := m.stored.agreements.Compare(precedence.Export{AsOf: f.AsOf, Undated: f.Undated}, record.ID, record.PersonID)
	m.comparisons = append(m.comparisons, comparison)

	knownTerms := m.stored.terms[record.ID]
	t := value.OrZero(knownTerms)
	t.ContractID, t.Division = record.ID, f.Division
	t.BillingUnitID, t.SupplyPointID = m.mergeBillingUnit(f, t.BillingUnitID), m.mergeSupplyPoint(f, t.SupplyPointID)
	record.Number, record.LastSeen = &f.Number, f.standing(record.LastSeen, comparison, precedence.Latest(t.ConfirmedAt))
	record.Term = f.Term.Or(record.Term)
	t.Tariffs = mergeSchedule(t.Tariffs, "tariff", f.Tariff, comparison, m.now)
	t.Instalments = mergeSchedule(t.Instalments, "instalment", f.Instalment, comparison, m.now)
	m.terms.put(m, record.ID, knownTerms, &t)
	m.completed = m.completed || known != nil && (known.Number == nil || knownTerms.BillingUnitID == "" && t.BillingUnitID != "")
	m.mergeMeters(record.ID, f.Meters)

	if m.changed = m.changed || !reflect.DeepEqual(known, &record); m.changed {
		record.AsOf = precedence.Latest(&record.AsOf, &f.AsOf)
		m.records = append(m.records, &record)
	}
	return ImportResult{Added: known == nil, Changed: m.changed && known != nil, Comparison: comparison}
}

func (f ImportRow) standing(known contract.Standing, comparison *precedence.Comparison, confirmedAt time.Time) contract.Standing {
	day := func(name string, imported, known *value.Date) precedence.Field {
		return precedence.Field{Name: name, Given: imported != nil, Differs: imported != nil && *imported != value.OrZero(known)}
	}
	if comparison.Keeps("start or end", confirmedAt, day("validFrom", f.ValidFrom, known.ValidFrom), day("validUntil", f.ValidUntil, known.ValidUntil)) {
		return known
	}
	standing := contract.Standing{Status: contract.Active, ValidFrom: cmp.Or(f.ValidFrom, known.ValidFrom)}
	if standing.ValidUntil = value.OrNil(value.OrZero(cmp.Or(f.ValidUntil, known.ValidUntil))); standing.ValidUntil != nil {
		standing.Status = contract.Ending
	}
	return standing
}

// mergeSchedule compares the exported value with the one that is in force now.
func mergeSchedule[T comparable](s Schedule[T], part string, exported *T, comparison *precedence.Comparison, now time.Time) Schedule[T] {
	if exported == nil {
		return s
	}
	differs, changedAt := true, time.Time{}
	for _, change := range slices.Backward(s) {
		if change.From.After(value.Today(now)) {
			continue
		}
		// An export shows a change only from its first day.
		if differs = change.Value != *exported; !change.ConfirmedAt.IsZero() {
			changedAt = precedence.Latest(&change.ConfirmedAt, new(change.From.Start(value.Berlin)))
		}
		break
	}
	if comparison.KeepsValue(part, changedAt, differs) || !differs {
		return s
	}
	return s.imported(exported, comparison.AsOf)
}

func (m *Import) mergeBillingUnit(f ImportRow, current value.ID) value.ID {
	if f.BillingUnit == 0 {
		return current
	}
	if m.stored.units[f.BillingUnit] == nil {
		unit := &BillingUnit{ID: m.newID(BillingUnitPrefix), PersonID: f.PersonID, number: f.BillingUnit}
		m.stored.units[f.BillingUnit] = unit
		m.units.put(m, unit.ID, nil, unit)
	}
	return m.stored.units[f.BillingUnit].ID
}

func (m *Import) mergeSupplyPoint(f ImportRow, current value.ID) value.ID {
	if f.SupplyPoint == 0 && f.SupplyAddress == nil {
		return current
	}
	known := m.stored.points[m.stored.pointIDs[f.SupplyPoint]]
	// A move-in's supply point gets its number here. One with another number is another place.
	if own := m.stored.points[current]; known == nil && own != nil && (own.number == nil || f.SupplyPoint == 0) {
		known = own
	}
	point := value.OrZero(known)
	if known == nil {
		point.ID = m.newID(SupplyPointPrefix)
	}
	point.number, point.Address = cmp.Or(value.OrNil(f.SupplyPoint), point.number), cmp.Or(f.SupplyAddress, point.Address)
	m.points.put(m, point.ID, known, &point)
	m.stored.addPoint(&point)
	return point.ID
}
