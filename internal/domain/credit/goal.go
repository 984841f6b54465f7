package credit

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Goal is the monitoring that a caller wants.
type Goal string

// The goals.
const (
	// GoalNone wants no paid monitoring, but keeps the standard period.
	GoalNone       Goal = "NONE"
	GoalMonitoring Goal = "MONITORING"
	GoalPlus       Goal = "PLUS"
	// GoalCancel gives up the standard period too.
	GoalCancel Goal = "CANCEL_AT_EARLIEST"
)

func (g Goal) isPaid() bool { return g == GoalMonitoring || g == GoalPlus }

// MonitoringInput is a goal with its last month, which is nil for open-ended.
type MonitoringInput struct {
	Goal  Goal             `json:"goal"`
	Until *value.YearMonth `json:"until,omitzero"`
}

// paidMonitoring is paid monitoring as it is asked of the vendor.
type paidMonitoring struct {
	Plus bool `json:"plus"`
	// Until is zero for open-ended.
	Until value.YearMonth `json:"until,omitzero"`
}

func (w paidMonitoring) end() value.Date {
	if w.Until == (value.YearMonth{}) {
		return openEnded
	}
	return w.Until.LastDay()
}

func (w *paidMonitoring) option() *creditreform.MonitoringOption {
	if w == nil {
		return nil
	}
	return &creditreform.MonitoringOption{Plus: w.Plus, Until: creditreform.Month(w.Until)}
}

// monitoringCall is the call to make for a goal. The zero value means that the goal is already met.
type monitoringCall struct {
	Wish *paidMonitoring `json:"wish,omitzero"`
	// Withdraw takes back paid monitoring that has not begun.
	Withdraw    bool `json:"withdraw,omitzero"`
	EndStandard bool `json:"endStandard,omitzero"`
}

const (
	monthsInYear = 12
	// maxYearsAhead limits an end to December of the year that many years ahead.
	maxYearsAhead = 10
)

var (
	// homeCountries have a standard period, Monitoring Plus and a minimum term of one month.
	homeCountries = []string{"DE", "AT", "LU"}

	plusProducts     = []string{creditreform.ProductPremium, creditreform.ProductCommercial}
	standardProducts = append([]string{creditreform.ProductInfoPremium, creditreform.ProductInfoPlus}, plusProducts...)
	// monitoringOnlyProducts have no first report, and so need monitoring and cannot be researched.
	monitoringOnlyProducts = []string{
		creditreform.ProductCommercialMonitoring, creditreform.ProductInfoPremiumMonitoring, creditreform.ProductInfoPlusMonitoring,
		creditreform.ProductSignal1101, creditreform.ProductSignal1102, creditreform.ProductSignalUniversal,
	}

	msgNoMonitoring    = value.NewMessage("credit.noMonitoring", "The product {0} cannot be monitored.", "Das Produkt {0} kann nicht überwacht werden.")
	msgNoPlus          = value.NewMessage("credit.noPlus", "Monitoring Plus is only for PRTY-1 and PRTY-2, in Germany, Austria and Luxembourg.", "Monitoring Plus gibt es nur für PRTY-1 und PRTY-2 in Deutschland, Österreich und Luxemburg.")
	msgMonitoringOver  = value.NewMessage("credit.monitoringOver", "This report's monitoring has ended or not begun. Only a new purchase can start one.", "Die Überwachung zu dieser Auskunft ist beendet oder hat nicht begonnen. Nur ein neuer Abruf kann sie beginnen.")
	msgEndTooEarly     = value.NewMessage("credit.endTooEarly", "The earliest possible end is {0}.", "Das früheste mögliche Ende ist {0}.")
	msgEndTooLate      = value.NewMessage("credit.endTooLate", "The latest possible end is {0}.", "Das späteste mögliche Ende ist {0}.")
	msgEndUnused       = value.NewMessage("credit.endUnused", "Only MONITORING and PLUS take an end.", "Ein Ende gehört nur zu MONITORING und PLUS.")
	msgNeedsMonitoring = value.NewMessage("credit.needsMonitoring", "The product {0} is bought with the goal MONITORING.", "Das Produkt {0} wird mit dem Ziel MONITORING abgerufen.")
	msgNothingToCancel = value.NewMessage("credit.nothingToCancel", "A purchase has nothing to cancel yet.", "Bei einem Abruf gibt es noch nichts zu kündigen.")
)

// isHomeNumber reports whether a number is from one of the homeCountries. Only theirs start with a zero.
func isHomeNumber(identificationNumber string) bool {
	return strings.HasPrefix(identificationNumber, "0")
}

// monitoringContext holds all that the vendor's rules for monitoring depend on.
type monitoringContext struct {
	terms
	product string
	home    bool
	today   value.Date
}

func (r *Report) monitoringContext(t terms, today value.Date) monitoringContext {
	t.Since = cmp.Or(r.terms.Since, value.Today(r.CreatedAt))
	return monitoringContext{t, r.Product, isHomeNumber(value.OrZero(r.IdentificationNumber)), today}
}

// atPurchase returns the terms that a product would have if it were delivered today.
func atPurchase(product string, home, private bool, today value.Date) monitoringContext {
	s := monitoringContext{terms{Since: today}, product, home, today}
	if home && slices.Contains(standardProducts, product) {
		months := monthsInYear
		if private {
			months = 6
		}
		s.StandardEnd = lastDayOfTerm(today, months)
	}
	return s
}

func lastDayOfTerm(start value.Date, months int) value.Date {
	month := start.YearMonth().AddMonths(months)
	return earlier(month.FirstDay().AddDays(start.Day-2), month.LastDay())
}

// earliestEnd returns the first month that honours the minimum terms and is not past.
func (s monitoringContext) earliestEnd(plus bool) value.YearMonth {
	start, months := s.Since, monthsInYear
	if !s.StandardEnd.IsZero() {
		start = s.StandardEnd.AddDays(1)
	}
	switch {
	case s.plusRuns(s.today): // The term of Plus binds a downgrade too.
		start = s.PlusStart
	case plus:
		start = contract.Later(start, s.today)
	case s.home:
		months = 1
	}
	return contract.Later(s.today, lastDayOfTerm(start, months)).YearMonth()
}

// requestFor checks a goal against the vendor's rules, and returns the paid monitoring to ask for, or nil for none.
func (s monitoringContext) requestFor(in MonitoringInput, check value.Check) *paidMonitoring {
	if !in.Goal.isPaid() {
		check.That(in.Until == nil, "until", msgEndUnused)
		return nil
	}
	w := &paidMonitoring{Plus: in.Goal == GoalPlus, Until: value.OrZero(in.Until)}
	check.That(slices.Contains(standardProducts, s.product) || slices.Contains(monitoringOnlyProducts, s.product), "goal", msgNoMonitoring, s.product)
	check.That(!w.Plus || s.home && slices.Contains(plusProducts, s.product), "goal", msgNoPlus)
	if in.Until != nil {
		first, last := s.earliestEnd(w.Plus), value.YearMonth{Year: s.today.Year + maxYearsAhead, Month: time.December}
		check.That(!w.end().Before(first.LastDay()), "until", msgEndTooEarly, first.String())
		check.That(!w.end().After(last.LastDay()), "until", msgEndTooLate, last.String())
	}
	return w
}

// requestAtPurchase is requestFor with the rules of a first purchase.
func (s monitoringContext) requestAtPurchase(in MonitoringInput, check value.Check) *paidMonitoring {
	check.That(in.Goal != GoalCancel, "goal", msgNothingToCancel)
	if !in.Goal.isPaid() && slices.Contains(monitoringOnlyProducts, s.product) {
		check.Fail(value.Required, "goal", msgNeedsMonitoring, s.product)
	}
	return s.requestFor(in, check)
}

// callFor returns the call that takes a product order to a goal.
func (s monitoringContext) callFor(in MonitoringInput, check value.Check) monitoringCall {
	w, state := s.requestFor(in, check), s.state(s.today)
	switch {
	case w != nil && state == NotMonitored:
		check.Fail(value.Conflict, "goal", msgMonitoringOver)
	case w != nil:
		if !s.satisfies(*w) {
			return monitoringCall{Wish: w}
		}
	case state == NotMonitored:
	case !s.inStandard(s.today):
		// Running monitoring is cancelled by shortening it, at its current level.
		plus := s.plusRuns(s.today)
		if shortest := (paidMonitoring{plus, s.earliestEnd(plus)}); shortest.end().Before(s.ExtendedEnd) {
			return monitoringCall{Wish: &shortest}
		}
	case in.Goal == GoalCancel && s.StandardEnd != s.today:
		return monitoringCall{EndStandard: true}
	case state != Standard:
		return monitoringCall{Withdraw: true}
	}
	return monitoringCall{}
}

// satisfies reports whether the terms are already what the request would make them.
func (s monitoringContext) satisfies(w paidMonitoring) bool {
	switch {
	case s.ExtendedEnd != w.end():
		return false
	case w.Plus:
		return s.PlusEnd == w.end()
	case s.plusRuns(s.today): // A downgrade has been made if Plus ends as soon as it can.
		return !s.PlusEnd.After(s.earliestEnd(true).LastDay())
	default:
		return !runsOn(s.PlusEnd, s.today)
	}
}
