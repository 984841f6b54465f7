package sim

import (
	"slices"
	"time"
)

var (
	stateFlags = []string{
		"includestandardmonitoringnoextension", "includeextendedmonitoringordered", "includeextendedmonitoringplusordered",
		"includeextendedmonitoringactive", "includeextendedmonitoringplusactive",
	}
	periodRules = []rule{{name: "datestart", valid: isDay}, {name: "dateend", valid: isDay}}
	pagingRules = []rule{{name: "numberofentries", valid: isNumber}, {name: "pagereference", valid: isNumber}}
	filterRules = []rule{
		{name: "identificationnumber"},
		{name: "producttype"},
		{name: "orderperiod", children: periodRules},
		{name: "standardmonitoringperiod", children: periodRules},
		{name: "extendedmonitoringperiod", children: periodRules},
	}

	// A status request fits one of two schemas; statusRules admits both.
	statusByReferenceRules = slices.Concat(cancelRules, pagingRules)
	statusByFilterRules    = slices.Concat(filterRules, flags(stateFlags...), pagingRules)
	statusRules            = allOptional(slices.Concat(cancelRules, statusByFilterRules))

	cancelRules = []rule{{name: "referencenumber", required: true}}
	changeRules = slices.Concat(cancelRules, []rule{monitoringRule, {name: "cancelextendedmonitoring", children: flags("cancel")}})
)

func allOptional(rules []rule) []rule {
	for i := range rules {
		rules[i].required = false
	}
	return rules
}

func (s *Simulator) monitoringStatus(r request) (reply, *fault) {
	orders, rules := s.orders, statusByFilterRules
	if r.has("referencenumber") {
		orders, rules = nil, statusByReferenceRules
		if order := s.byReference[r.get("referencenumber")]; order != nil {
			orders = []*productOrder{order}
		}
	} else if r.has("identificationnumber") {
		orders = s.bySubject[r.get("identificationnumber")]
	}
	if failure := validate(r.element, rules); failure != nil {
		return reply{}, failure
	}
	today := dayOf(s.Now())
	return page(r, orders, 0, func(order *productOrder) markup {
		if !order.open && !order.monitoring.active(today) || !r.has("referencenumber") && !order.matchesFilter(r, today) {
			return ""
		}
		return tag("entry", text("referencenumber", order.reference), s.listFields(order, order.orderedAt),
			flag("extendedmonitoringpossible", !order.open), flag("extendedmonitoringpluspossible", !order.open && order.plusPossible()))
	})
}

func (o *productOrder) matchesFilter(r request, today time.Time) bool {
	within := func(name string, day time.Time) bool {
		start, end := r.group(name).day("datestart"), r.group(name).day("dateend")
		return !r.has(name) || !day.IsZero() && !day.Before(start) && (end.IsZero() || !day.After(end))
	}
	return r.flag(o.stateFlag(today)) && (!r.has("producttype") || r.get("producttype") == o.product.key) &&
		within("orderperiod", dayOf(o.orderedAt)) &&
		within("standardmonitoringperiod", o.monitoring.StandardEnd) &&
		within("extendedmonitoringperiod", o.monitoring.ExtendedEnd)
}

// stateFlag names the flag that selects an open or active order.
func (o *productOrder) stateFlag(today time.Time) string {
	extended, plus, begun := o.monitoring.hasExtended(today), o.monitoring.hasPlus(today), !o.monitoring.inStandard(today)
	if o.open {
		extended, plus, begun = o.monitoringRequest != nil, o.monitoringRequest != nil && o.monitoringRequest.plus, false
	}
	switch {
	case plus && begun:
		return "includeextendedmonitoringplusactive"
	case plus:
		return "includeextendedmonitoringplusordered"
	case extended && begun:
		return "includeextendedmonitoringactive"
	case extended:
		return "includeextendedmonitoringordered"
	default:
		return "includestandardmonitoringnoextension"
	}
}

// activeOrder finds an order whose monitoring runs today.
func (s *Simulator) activeOrder(reference string, today time.Time) (*productOrder, *fault) {
	order := s.byReference[reference]
	switch {
	case order == nil:
		return nil, refuse(KeyNotFound, "referencenumber")
	case !order.monitoring.active(today):
		return nil, refuse(KeyNotRunning, "referencenumber")
	default:
		return order, nil
	}
}

func (s *Simulator) changeExtendedMonitoring(r request) (reply, *fault) {
	if r.has("extendedmonitoring") == r.has("cancelextendedmonitoring") {
		return reply{}, invalid("either extendedmonitoring or cancelextendedmonitoring is expected in body")
	}
	today := dayOf(s.Now())
	order, failure := s.activeOrder(r.get("referencenumber"), today)
	if failure != nil {
		return reply{}, failure
	}
	key := "cancel"
	if requested := readMonitoringRequest(r); requested != nil {
		key = requested.String()
		if failure = order.checkKeyList(r); failure == nil {
			failure = order.applyMonitoring(*requested, today)
		}
	} else {
		failure = order.cancelExtended(r, today)
	}
	if failure != nil {
		return reply{}, failure
	}
	s.Record(OpChangeExtendedMonitoring, order.reference+"/"+key)
	return body(order.monitoring.extension(today)), nil
}

func (o *productOrder) cancelExtended(r request, today time.Time) *fault {
	switch {
	case !r.group("cancelextendedmonitoring").flag("cancel"):
		return refuse(KeyBadValue, "cancel")
	case !o.monitoring.inStandard(today):
		return refuse(KeyNotRunning, "cancelextendedmonitoring")
	default:
		o.monitoring = Monitoring{StandardEnd: o.monitoring.StandardEnd}
		return nil
	}
}

func (w monitoringRequest) String() string {
	key := "monitoring"
	if w.plus {
		key = "plus"
	}
	if !w.end.IsZero() {
		key += w.end.Format("/2006-01")
	}
	return key
}

func (s *Simulator) cancelStandardMonitoring(r request) (reply, *fault) {
	today := dayOf(s.Now())
	order, failure := s.activeOrder(r.get("referencenumber"), today)
	if failure != nil {
		return reply{}, failure
	}
	if !order.monitoring.inStandard(today) {
		return reply{}, refuse(KeyNotRunning, "referencenumber")
	}
	order.monitoring = Monitoring{StandardEnd: today}
	s.Record(OpCancelStandardMonitoring, order.reference)
	return body(day("endofstandardmonitoring", today)), nil
}
