package utility

import (
	"context"
	"regexp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// meterChangeDays is how far the last reading of a meter and the first of its successor may overlap.
const meterChangeDays = 7

var (
	// electricityCode finds the quantity and the rate in an OBIS code such as 1-1:1.8.2.
	electricityCode = regexp.MustCompile(`^(?:1-[0-9]+:)?([0-9]+\.[0-9]+)\.([0-9]+)`)
	// Quantities that are no consumption: feed-in, reactive energy, and peaks of power.
	otherQuantity = regexp.MustCompile(`^[2-8]\.|\.[1-7]$`)
)

// Usage is what a contract's registers have counted, over all its meters. Nil means no data.
type Usage struct {
	// Unit is that of the register that was read last, if it names one.
	Unit *string
	// spans cover each day from first to before end.
	spans      []span
	first, end value.Date
}

// Usages returns the usage of those of the contracts that the caller may see and that have one.
func (s *Service) Usages(ctx context.Context, caller auth.Caller, contracts []value.ID) (map[value.ID]*Usage, error) {
	return usagesOf(s.db.Read(ctx), contracts, contract.OwnedBy(caller))
}

func usagesOf(r db.Reader, contracts []value.ID, visible db.Cond) (map[value.ID]*Usage, error) {
	registersOf, err := db.GroupsBy(r, registers, "contract_id", contracts, visible, db.Asc("position"))
	if err != nil {
		return nil, err
	}
	readingsOf, err := db.GroupsBy(r, readings, "contract_id", contracts, db.And(visible, validReadings), db.Asc("read_at"))
	if err != nil {
		return nil, err
	}
	metersOf, err := db.GroupsBy(r, meters, "contract_id", contracts, visible, db.Asc("number"))
	usages := map[value.ID]*Usage{}
	for _, id := range contracts {
		usages[id] = newUsage(metersOf[id], registersOf[id], readingsOf[id])
	}
	return usages, err
}

// series is one register's spans, which are not empty.
type series struct {
	*Register
	spans []span
}

func (s series) end() value.Date { return s.spans[len(s.spans)-1].end }

// newUsage computes a contract's usage from its readings, which must be in order of time.
func newUsage(devices []*Meter, counters []*Register, all []*Reading) *Usage {
	byRegister := map[value.ID][]*Reading{}
	for _, reading := range all {
		byRegister[reading.registerID] = append(byRegister[reading.registerID], reading)
	}
	var counted []series
	for _, register := range counters {
		if spans := spansOf(register, byRegister[register.ID]); len(spans) > 0 {
			counted = append(counted, series{register, spans})
		}
	}
	if counted = consumptionSeries(counted); len(counted) == 0 {
		return nil
	}
	latest := slices.MaxFunc(counted, func(a, b series) int { return a.end().Compare(b.end()) })
	u := &Usage{Unit: latest.Unit, end: latest.end()}
	counted = inUnit(counted, u.Unit)
	for _, one := range counted {
		u.spans = append(u.spans, one.spans...)
		removed := slices.ContainsFunc(devices, func(m *Meter) bool { return m.ID == one.meterID && m.Removed })
		if one.end().Before(u.end) && !removed && !hasSuccessor(one, counted) {
			u.spans = append(u.spans, estimate(one.spans, one.end(), u.end)) // It was not read when the others were.
		}
	}
	u.fillGaps()
	return u
}

// inUnit converts the spans to one unit, and leaves out a register whose unit cannot be converted.
func inUnit(all []series, unit *string) (converted []series) {
	for _, s := range all {
		if factor, known := conversion(s.Unit, unit); known {
			for i := range s.spans {
				s.spans[i].amount = s.spans[i].amount.Mul(factor)
			}
			converted = append(converted, s)
		}
	}
	return converted
}

// consumptionSeries drops the registers that count no consumption, and a total if its meter also has registers for rates.
func consumptionSeries(all []series) []series {
	parts := func(s series) (quantity, rate string) {
		if found := electricityCode.FindStringSubmatch(value.OrZero(s.OBISCode)); found != nil {
			return found[1], found[2]
		}
		return "", ""
	}
	all = slices.DeleteFunc(all, func(s series) bool {
		quantity, _ := parts(s)
		return otherQuantity.MatchString(quantity)
	})
	hasRates := map[value.ID]bool{}
	for _, s := range all {
		if _, rate := parts(s); rate != "" && rate != "0" {
			hasRates[s.meterID] = true
		}
	}
	return slices.DeleteFunc(all, func(s series) bool {
		_, rate := parts(s)
		return rate == "0" && hasRates[s.meterID]
	})
}

func hasSuccessor(one series, all []series) bool {
	return slices.ContainsFunc(all, func(other series) bool {
		return other.meterID != one.meterID && !other.spans[0].first.Before(one.end().AddDays(-meterChangeDays))
	})
}

// fillGaps estimates the days that no register covers, as between two meters.
func (u *Usage) fillGaps() {
	slices.SortStableFunc(u.spans, func(a, b span) int { return a.first.Compare(b.first) })
	u.first = u.spans[0].first
	var gaps []span
	total, covered, reached := decimal.Zero, 0, u.first
	for _, s := range u.spans {
		if s.first.After(reached) {
			gaps = append(gaps, span{first: reached, end: s.first, estimated: true})
			reached = s.first
		}
		if total = total.Add(s.amount); s.end.After(reached) {
			covered, reached = covered+daysBetween(reached, s.end), s.end
		}
	}
	for _, gap := range gaps {
		gap.amount = prorate(total, gap.days(), covered)
		u.spans = append(u.spans, gap)
	}
}
