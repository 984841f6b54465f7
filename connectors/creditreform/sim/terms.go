package sim

import (
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// dayOf returns the German calendar day of an instant, as midnight UTC.
func dayOf(t time.Time) time.Time {
	year, month, day := t.In(simkit.Berlin).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func endOfMonth(day time.Time) time.Time {
	return time.Date(day.Year(), day.Month()+1, 0, 0, 0, 0, 0, time.UTC)
}

// lastDay returns the last day of a term of months, or the last day of the month if that month is too short.
func lastDay(start time.Time, months int) time.Time {
	end := start.AddDate(0, months, -1)
	limit := time.Date(start.Year(), start.Month()+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	if end.After(limit) {
		return limit
	}
	return end
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// Monitoring holds a product order's monitoring, with days as midnight UTC.
type Monitoring struct {
	// StandardEnd is zero where there is no standard period.
	StandardEnd time.Time
	// A zero start means none ordered, and a zero end open-ended.
	ExtendedStart, ExtendedEnd time.Time
	PlusStart, PlusEnd         time.Time
}

// monitoringRequest is a request's extendedmonitoring.
type monitoringRequest struct {
	end  time.Time
	plus bool
}

var monitoringRule = rule{name: "extendedmonitoring", children: []rule{
	{name: "endofextendedmonitoring", valid: timeIn("2006-01")},
	{name: "extendedmonitoringplus", required: true, valid: isBoolean},
}}

func readMonitoringRequest(r request) *monitoringRequest {
	if !r.has("extendedmonitoring") {
		return nil
	}
	group := r.group("extendedmonitoring")
	requested := &monitoringRequest{plus: group.flag("extendedmonitoringplus")}
	if month, err := time.Parse("2006-01", group.get("endofextendedmonitoring")); err == nil {
		requested.end = endOfMonth(month)
	}
	return requested
}

func (m Monitoring) inStandard(today time.Time) bool { return !today.After(m.StandardEnd) }

func (m Monitoring) hasExtended(today time.Time) bool {
	return !m.ExtendedStart.IsZero() && (m.ExtendedEnd.IsZero() || !today.After(m.ExtendedEnd))
}

func (m Monitoring) hasPlus(today time.Time) bool {
	return !m.PlusStart.IsZero() && (m.PlusEnd.IsZero() || !today.After(m.PlusEnd))
}

func (m Monitoring) active(today time.Time) bool { return m.inStandard(today) || m.hasExtended(today) }

// with returns the monitoring after a request. The caller has checked that the product and country allow it.
func (m Monitoring) with(requested monitoringRequest, today time.Time, domestic bool) (Monitoring, *fault) {
	const year, maxYears = 12, 10
	minimum := year
	if domestic {
		minimum = 1
	}
	earliestEnd := func(start time.Time, months int) time.Time { return endOfMonth(later(today, lastDay(start, months))) }

	switch {
	case m.inStandard(today): // Nothing has begun, so the request replaces any earlier one.
		m = Monitoring{StandardEnd: m.StandardEnd, ExtendedStart: m.StandardEnd.AddDate(0, 0, 1)}
	case m.ExtendedStart.IsZero():
		m.ExtendedStart = today
	}
	earliest := earliestEnd(m.ExtendedStart, minimum)
	switch {
	case requested.plus:
		if !m.hasPlus(today) {
			m.PlusStart = later(today, m.ExtendedStart)
		}
		m.PlusEnd, earliest = requested.end, earliestEnd(m.PlusStart, year)
	case m.hasPlus(today): // A downgrade waits for the end of Plus's minimum term, or of the month.
		m.PlusEnd = earliestEnd(m.PlusStart, year)
		earliest = m.PlusEnd
	}
	m.ExtendedEnd = requested.end

	switch {
	case requested.end.IsZero():
	case requested.end.Before(earliest):
		return m, refuse(KeyMinimumTerm, "endofextendedmonitoring")
	case requested.end.Year() > today.Year()+maxYears:
		return m, refuse(KeyEndTooLate, "endofextendedmonitoring")
	}
	return m, nil
}

// extension writes the two groups. An open-ended one is an empty element.
func (m Monitoring) extension(today time.Time) markup {
	return join(
		when(!m.ExtendedStart.IsZero(), tag("extendedmonitoring", day("endofextendedmonitoring", m.ExtendedEnd))),
		when(m.hasPlus(today), tag("extendedmonitoringplus",
			day("startofextendedmonitoringplus", m.PlusStart), day("endofextendedmonitoringplus", m.PlusEnd))))
}

func (m Monitoring) dates(today time.Time) markup {
	return join(day("endofstandardmonitoring", m.StandardEnd), m.extension(today))
}
