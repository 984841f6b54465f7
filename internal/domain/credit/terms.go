package credit

import (
	"cmp"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// MonitoringState is one of the twelve states of Creditreform's manual.
type MonitoringState string

// The states, in the order of the manual's numbers 0 to 11.
const (
	NotMonitored               MonitoringState = "NONE"
	Standard                   MonitoringState = "STANDARD"
	StandardThenOpenMonitoring MonitoringState = "STANDARD_THEN_OPEN_MONITORING"
	StandardThenTermMonitoring MonitoringState = "STANDARD_THEN_TERM_MONITORING"
	StandardThenOpenPlus       MonitoringState = "STANDARD_THEN_OPEN_PLUS"
	StandardThenTermPlus       MonitoringState = "STANDARD_THEN_TERM_PLUS"
	OpenMonitoring             MonitoringState = "OPEN_MONITORING"
	TermMonitoring             MonitoringState = "TERM_MONITORING"
	OpenPlus                   MonitoringState = "OPEN_PLUS"
	TermPlus                   MonitoringState = "TERM_PLUS"
	PlusThenOpenMonitoring     MonitoringState = "PLUS_THEN_OPEN_MONITORING"
	PlusThenTermMonitoring     MonitoringState = "PLUS_THEN_TERM_MONITORING"
)

var monitoringStates = []MonitoringState{
	NotMonitored, Standard, StandardThenOpenMonitoring, StandardThenTermMonitoring, StandardThenOpenPlus, StandardThenTermPlus,
	OpenMonitoring, TermMonitoring, OpenPlus, TermPlus, PlusThenOpenMonitoring, PlusThenTermMonitoring,
}

// openEnded sorts after every real end.
var openEnded = value.Date{Year: 9999, Month: time.December, Day: 31}

// terms are the dates of a product order's monitoring. An end is the last day
// on which it runs: zero where there is no such period, or openEnded.
type terms struct {
	// Since is the day of the purchase. Unlike the other dates, it never changes.
	Since       value.Date `json:"since,omitzero"`
	StandardEnd value.Date `json:"standardEnd,omitzero"`
	ExtendedEnd value.Date `json:"extendedEnd,omitzero"`
	PlusStart   value.Date `json:"plusStart,omitzero"`
	PlusEnd     value.Date `json:"plusEnd,omitzero"`
}

// termsOf converts the vendor's monitoring dates. An empty group means open-ended, and a missing one none.
func termsOf(m creditreform.Monitoring) terms {
	t := terms{StandardEnd: dayOf(m.StandardEnd)}
	if m.Plus != nil {
		t.PlusStart, t.PlusEnd = dayOf(m.Plus.Start), cmp.Or(dayOf(m.Plus.End), openEnded)
		t.ExtendedEnd = t.PlusEnd
	}
	if m.Extended != nil {
		t.ExtendedEnd = cmp.Or(dayOf(m.Extended.End), openEnded)
	}
	return t
}

func dayOf(day creditreform.Date) value.Date {
	parsed, _ := value.ParseDate(string(day)) // Zero for none.
	return parsed
}

func runsOn(end, day value.Date) bool { return !end.IsZero() && !day.After(end) }

// earlier returns the earlier day, or b if a is zero.
func earlier(a, b value.Date) value.Date {
	if a.IsZero() || b.Before(a) {
		return b
	}
	return a
}

func (t terms) lastDay() value.Date { return contract.Later(t.StandardEnd, t.ExtendedEnd) }

func (t terms) inStandard(today value.Date) bool { return runsOn(t.StandardEnd, today) }

func (t terms) plusRuns(today value.Date) bool {
	return !t.inStandard(today) && runsOn(t.PlusEnd, today) && !t.PlusStart.After(today)
}

func (t terms) state(today value.Date) MonitoringState {
	byEnd := func(end value.Date, open, fixed MonitoringState) MonitoringState {
		if end == openEnded {
			return open
		}
		return fixed
	}
	switch standard, plus := t.inStandard(today), t.plusRuns(today); {
	case standard && !t.ExtendedEnd.After(t.StandardEnd):
		return Standard
	case standard && !t.PlusEnd.IsZero():
		return byEnd(t.PlusEnd, StandardThenOpenPlus, StandardThenTermPlus)
	case standard:
		return byEnd(t.ExtendedEnd, StandardThenOpenMonitoring, StandardThenTermMonitoring)
	case !runsOn(t.ExtendedEnd, today):
		return NotMonitored
	case plus && t.ExtendedEnd.After(t.PlusEnd):
		return byEnd(t.ExtendedEnd, PlusThenOpenMonitoring, PlusThenTermMonitoring)
	case plus:
		return byEnd(t.PlusEnd, OpenPlus, TermPlus)
	default:
		return byEnd(t.ExtendedEnd, OpenMonitoring, TermMonitoring)
	}
}

// observation is what the vendor said of a product order's terms, and when by its clock.
type observation struct {
	Terms terms     `json:"terms"`
	AsOf  time.Time `json:"asOf"`
}

// observe sets the report's terms unless it has newer ones, and reports whether they changed.
func (r *Report) observe(seen observation) (changed bool) {
	if r.termsAsOf != nil && seen.AsOf.Before(*r.termsAsOf) {
		return false
	}
	seen.Terms.Since = r.terms.Since
	changed = seen.Terms != r.terms
	r.terms, r.termsAsOf, r.monitoredUntil = seen.Terms, &seen.AsOf, seen.Terms.lastDay()
	return changed
}

// observeAll stores an observation on the reports of its product order.
func observeAll(tx *event.Tx, found []*Report, seen observation) error {
	for _, r := range found {
		if r.observe(seen) {
			emitUpdated(tx, r)
		}
		if err := reports.Update(tx.Tx, r); err != nil {
			return err
		}
	}
	return nil
}

// Monitoring is how a report's subject is watched today. Dates that do not apply, or are open, are nil.
type Monitoring struct {
	State                                        MonitoringState
	StateNumber                                  int
	EndsOn                                       *value.Date
	StandardEnd, ExtendedEnd, PlusStart, PlusEnd *value.Date
	// EarliestEnd is the month to which paid monitoring that runs can be cancelled.
	EarliestEnd *value.YearMonth
	AsOf        *time.Time
}

// Monitoring returns a report's monitoring as of today in Berlin.
func (s *Service) Monitoring(r *Report) *Monitoring {
	shown := func(day value.Date) *value.Date {
		if day == openEnded {
			return nil
		}
		return value.OrNil(day)
	}
	t, today := r.terms, s.today()
	m := &Monitoring{
		State: t.state(today), EndsOn: shown(t.lastDay()), AsOf: r.termsAsOf,
		StandardEnd: shown(t.StandardEnd), ExtendedEnd: shown(t.ExtendedEnd), PlusStart: shown(t.PlusStart), PlusEnd: shown(t.PlusEnd),
	}
	m.StateNumber = slices.Index(monitoringStates, m.State)
	if m.State != NotMonitored && !t.inStandard(today) {
		m.EarliestEnd = new(earlier(t.ExtendedEnd, r.monitoringContext(t, today).earliestEnd(t.plusRuns(today)).LastDay()).YearMonth())
	}
	return m
}
