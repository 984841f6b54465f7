package sim

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// productOrder is one purchase, by report or by order.
type productOrder struct {
	reference, customerReference  string
	product                       product
	interest, language, orderType string
	orderedAt                     time.Time
	// requested is the subject as the request gave it; number identifies the one that was found.
	requested         Subject
	number            string
	monitoringRequest *monitoringRequest
	// online is false for research, which is open until it reaches the mailbox.
	online, open bool
	monitoring   Monitoring
}

var (
	isIdentificationNumber = matching(`0[2-9]\d{2}[2-9]\d{9}|1\d{3}.+`)

	reportRules = []rule{
		{name: "identificationnumber", required: true, maxLength: 21},
		{name: "legitimateinterest", required: true},
		{name: "reportlanguage", required: true},
		{name: "producttype", required: true},
		{name: "customerreference", maxLength: 32},
		monitoringRule,
		{name: "solvencyindexthreshold", valid: isNumber},
	}
)

func (s *Simulator) report(r request) (reply, *fault) {
	order, failure := s.readPurchase(r)
	if failure != nil {
		return reply{}, failure
	}
	number := r.get("identificationnumber")
	subject := s.subjects.byNumber[number]
	switch {
	case !isIdentificationNumber(number):
		return reply{}, refuse(KeyBadValue, "identificationnumber")
	case r.has("solvencyindexthreshold") != order.product.needsThreshold:
		return reply{}, refuse(KeyBadValue, "solvencyindexthreshold")
	case subject == nil:
		return reply{}, refuse(KeyNotFound, "identificationnumber")
	case subject.Private || subject.OrderOnly:
		return reply{}, refuse(KeyOrderRequired, "")
	case slices.Contains(subject.Unavailable, order.product.key):
		return reply{}, refuse(KeyProductUnavailable, "")
	}
	order.requested = *subject
	if failure := cmp.Or(order.checkKeyList(r), order.startMonitoring(dayOf(order.orderedAt))); failure != nil {
		return reply{}, failure
	}

	if first := s.sameDayPurchase(order); first != nil {
		order.reference, order.monitoring, order.number = first.reference, first.monitoring, number
	} else {
		s.register(order)
		s.link(order, number)
	}
	s.Record(OpReport, strings.Join([]string{number, order.product.key, order.customerReference}, "/"))
	return s.firstReport(order), nil
}

func (s *Simulator) firstReport(order *productOrder) reply {
	content, pdf := s.compose(order, delivery{})
	return reply{body: tag("body", content), pdf: pdf}
}

// readPurchase reads what report and order have in common.
func (s *Simulator) readPurchase(r request) (*productOrder, *fault) {
	product, known := findProduct(r.get("producttype"))
	order := &productOrder{
		product: product, customerReference: r.get("customerreference"), interest: r.get("legitimateinterest"),
		language: r.get("reportlanguage"), orderType: cmp.Or(r.get("ordertype"), orderTypes[0]),
		orderedAt: s.Now(), monitoringRequest: readMonitoringRequest(r), online: true,
	}
	switch {
	case !known:
		return nil, refuse(KeyBadValue, "producttype")
	case !slices.Contains(interests, order.interest):
		return nil, refuse(KeyBadValue, "legitimateinterest")
	case !slices.Contains(languages, order.language):
		return nil, refuse(KeyBadValue, "reportlanguage")
	case !slices.Contains(orderTypes, order.orderType):
		return nil, refuse(KeyBadValue, "ordertype")
	}
	return order, nil
}

// checkKeyList refuses monitoring abroad if the request's key list is older than that feature.
func (o *productOrder) checkKeyList(r request) *fault {
	const first = 16
	if r.has("extendedmonitoring") && !o.requested.isDomestic() && r.header.number("keylistversion") < first {
		return refuse(KeyNotPossible, "keylistversion")
	}
	return nil
}

// startMonitoring sets the monitoring of an order that is delivered today.
func (o *productOrder) startMonitoring(today time.Time) *fault {
	o.monitoring = Monitoring{}
	if o.product.monitoring == optional && o.requested.isDomestic() {
		months := 12
		if o.requested.Private {
			months = 6
		}
		o.monitoring.StandardEnd = lastDay(today, months)
	}
	switch {
	case o.monitoringRequest != nil:
		return o.applyMonitoring(*o.monitoringRequest, today)
	case o.product.monitoring == required:
		return refuse(KeyBadValue, "extendedmonitoring")
	default:
		return nil
	}
}

func (o *productOrder) plusPossible() bool { return o.product.plus && o.requested.isDomestic() }

// applyMonitoring changes the monitoring as requested, or returns why it cannot.
func (o *productOrder) applyMonitoring(requested monitoringRequest, today time.Time) *fault {
	if o.product.monitoring == unused {
		return refuse(KeyNotPossible, "extendedmonitoring")
	}
	if requested.plus && !o.plusPossible() {
		return refuse(KeyNotPossible, "extendedmonitoringplus")
	}
	changed, failure := o.monitoring.with(requested, today, o.requested.isDomestic())
	if failure == nil {
		o.monitoring = changed
	}
	return failure
}

func (s *Simulator) sameDayPurchase(order *productOrder) *productOrder {
	if order.product.monitoring == unused || !order.requested.isDomestic() {
		return nil
	}
	for _, other := range s.bySubject[order.requested.IdentificationNumber] {
		if other.online && other.product == order.product && dayOf(other.orderedAt).Equal(dayOf(order.orderedAt)) {
			return other
		}
	}
	return nil
}

func (s *Simulator) register(order *productOrder) {
	const firstReference = 50000001
	order.reference = strconv.Itoa(firstReference + len(s.orders))
	s.orders = append(s.orders, order)
	s.byReference[order.reference] = order
}

func (s *Simulator) link(order *productOrder, number string) {
	order.number = number
	s.bySubject[number] = append(s.bySubject[number], order)
}
