package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Purchase is a report bought before the simulation began.
type Purchase struct {
	IdentificationNumber string
	// Product defaults to PRTY-2.
	Product           string
	CustomerReference string
	// Monitored adds open-ended monitoring, and Plus makes that Monitoring Plus.
	Monitored, Plus bool
	// At defaults to now.
	At time.Time
}

// Bought is the vendor's answer to a Purchase.
type Bought struct {
	ReferenceNumber string
	// XML is the reportResponse element.
	XML []byte
	PDF []byte
}

// AddPurchase seeds a product order for a known subject. It adds nothing to the ledger or the mailbox.
func (s *Simulator) AddPurchase(purchase Purchase) (Bought, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	subject := s.subjects.byNumber[purchase.IdentificationNumber]
	product, known := findProduct(cmp.Or(purchase.Product, "PRTY-2"))
	if subject == nil || !known {
		return Bought{}, errors.New("the purchase names an unknown subject or product")
	}
	order := &productOrder{
		product: product, customerReference: purchase.CustomerReference, interest: interests[0], language: languages[0],
		orderType: orderTypes[0], orderedAt: cmp.Or(purchase.At, s.Now()), requested: *subject, online: true,
	}
	if purchase.Monitored || purchase.Plus {
		order.monitoringRequest = &monitoringRequest{plus: purchase.Plus}
	}
	if failure := order.startMonitoring(dayOf(order.orderedAt)); failure != nil {
		return Bought{}, failure
	}
	s.register(order)
	s.link(order, subject.IdentificationNumber)

	return s.seedResponse(order, delivery{at: order.orderedAt}), nil
}

// AddSupplement seeds a supplement that was fetched before the simulation began. It adds nothing to the mailbox.
func (s *Simulator) AddSupplement(referenceNumber string, at time.Time, change Change) (Bought, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	order, failure := s.activeOrder(referenceNumber, dayOf(at))
	if failure != nil {
		return Bought{}, failure
	}
	s.apply(order, change, dayOf(at))
	return s.seedResponse(order, delivery{kind: deliverySupplement, note: change.Text, at: at}), nil
}

func (s *Simulator) seedResponse(order *productOrder, d delivery) Bought {
	content, pdf := s.compose(order, d)
	bought := Bought{
		ReferenceNumber: order.reference,
		XML:             []byte(root(OpReport+"Response", responseHeader(fields{}, d.at), tag("body", content))),
	}
	if pdf != nil {
		bought.PDF = pdf.content
	}
	return bought
}

// Change is a change to a monitored subject. A zero field changes nothing.
type Change struct {
	// Text says what has happened.
	Text         string
	Index        int
	CreditLimit  int
	NegativeFact string
	// EndsMonitoring has the vendor end the order's monitoring today, as it does
	// when a company closes down.
	EndsMonitoring bool
}

// DeliverSupplement changes the subject of a product order under monitoring,
// puts a supplement into the mailbox and returns its entry number.
func (s *Simulator) DeliverSupplement(referenceNumber string, change Change) (string, error) {
	return s.deliverChange(referenceNumber, deliverySupplement, change)
}

// DeliverUpdate is DeliverSupplement for an updated report.
func (s *Simulator) DeliverUpdate(referenceNumber string, change Change) (string, error) {
	return s.deliverChange(referenceNumber, deliveryUpdate, change)
}

// DeliverSignal is DeliverSupplement for an order of a signal product.
func (s *Simulator) DeliverSignal(referenceNumber string, change Change) (string, error) {
	return s.deliverChange(referenceNumber, deliverySignal, change)
}

func (s *Simulator) deliverChange(reference, kind string, change Change) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	today := dayOf(s.Now())
	order, failure := s.activeOrder(reference, today)
	if failure != nil {
		return "", fmt.Errorf("deliver on order %s: %w", reference, failure)
	}
	if order.product.signal != (kind == deliverySignal) {
		return "", fmt.Errorf("deliver on order %s: signals go with signal products, and nothing else does", reference)
	}
	s.apply(order, change, today)
	e := s.reserveEntry(order)
	s.deliver(e, delivery{kind: kind, note: cmp.Or(change.Text, "Die Angaben haben sich geändert.")})
	return e.number, nil
}

func (s *Simulator) apply(order *productOrder, change Change, today time.Time) {
	subject := s.subjects.byNumber[order.number]
	subject.Index = cmp.Or(change.Index, subject.Index)
	subject.CreditLimit = cmp.Or(change.CreditLimit, subject.CreditLimit)
	if change.NegativeFact != "" {
		subject.NegativeFacts = append(slices.Clone(subject.NegativeFacts), change.NegativeFact)
	}
	switch monitoring := &order.monitoring; {
	case !change.EndsMonitoring:
	case monitoring.inStandard(today):
		*monitoring = Monitoring{StandardEnd: today}
	case monitoring.hasPlus(today):
		monitoring.ExtendedEnd, monitoring.PlusEnd = today, today
	default:
		monitoring.ExtendedEnd = today
	}
}

// ProductOrder is a purchase's current state.
type ProductOrder struct {
	ReferenceNumber, CustomerReference, IdentificationNumber string
	Product, LegitimateInterest                              string
	// Open is set while research is under way.
	Open       bool
	Monitoring Monitoring
}

// ProductOrders returns all purchases, oldest first.
func (s *Simulator) ProductOrders() []ProductOrder {
	s.mu.Lock()
	defer s.mu.Unlock()
	orders := make([]ProductOrder, len(s.orders))
	for i, order := range s.orders {
		orders[i] = ProductOrder{
			ReferenceNumber: order.reference, CustomerReference: order.customerReference, IdentificationNumber: order.number,
			Product: order.product.key, LegitimateInterest: order.interest, Open: order.open, Monitoring: order.monitoring,
		}
	}
	return orders
}

// DropMonitoring ends an order's monitoring at once, without a supplement.
func (s *Simulator) DropMonitoring(referenceNumber string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byReference[referenceNumber].monitoring = Monitoring{}
}

// Entry is a delivery in the mailbox.
type Entry struct {
	Number, ReferenceNumber string
	Read                    bool
}

// Mailbox returns all deliveries, in the directory's order.
func (s *Simulator) Mailbox() []Entry {
	s.mu.Lock()
	defer s.mu.Unlock()
	var entries []Entry
	for _, e := range s.mailbox {
		if e.number != "" {
			entries = append(entries, Entry{Number: e.number, ReferenceNumber: e.order.reference, Read: e.read})
		}
	}
	return entries
}
