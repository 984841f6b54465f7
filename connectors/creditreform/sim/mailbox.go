package sim

import (
	"cmp"
	"slices"
	"strconv"
	"time"
)

const defaultPageSize, maxPageSize = 50, 500

// entry is a place in the mailbox. An open order holds one that has no number yet.
type entry struct {
	order     *productOrder
	number    string
	kind      string
	createdAt time.Time
	read      bool
	// The content at the time of delivery.
	listing, report markup
	pdf             *attachment
}

func (s *Simulator) reserveEntry(order *productOrder) *entry {
	e := &entry{order: order}
	s.mailbox = append(s.mailbox, e)
	return e
}

func (s *Simulator) deliver(e *entry, d delivery) {
	e.number, e.kind, e.createdAt = "A"+strconv.Itoa(len(s.entries)+1), d.kind, s.Now()
	e.report, e.pdf = s.compose(e.order, d)
	e.listing = s.listFields(e.order, e.createdAt)
	s.entries[e.number] = e
	s.unread++
}

// listFields writes an order's fields for a list, without its reference number.
func (s *Simulator) listFields(order *productOrder, createdAt time.Time) markup {
	status, actual := statusAvailable, markup("")
	if order.open {
		status = statusOpen
	}
	if subject := s.subjects.byNumber[order.number]; subject != nil {
		actual = tag("actualaddress"+subject.kind(), subject.nameAndAddress())
	}
	return join(key("statusoforder", status), key("producttype", order.product.key), key("termofsettlement", order.orderType),
		text("customerreference", order.customerReference), text("identificationnumber", order.number),
		dateTime("ordertime", order.orderedAt), when(!order.open, dateTime("creationtime", createdAt)),
		order.monitoring.dates(dayOf(s.Now())),
		actual, tag("orderaddress"+order.requested.kind(), order.requested.nameAndAddress()), key("legalform", order.requested.LegalForm))
}

var directoryRules = slices.Concat(
	[]rule{{name: "referencenumber"}, {name: "pagereference", valid: isNumber}},
	flags("openorders", "entriesread", "entriesunread", "deliverytypeupdate", "deliverytypereport",
		"deliverytypestatusreply", "deliverytypesupplement", "deliverytypestockdelivery"),
	[]rule{{name: "numberofentries", valid: isNumber}},
)

// deliveryFlags names the flag that selects each kind of delivery.
var deliveryFlags = map[string]string{
	deliveryUpdate: "deliverytypeupdate", deliveryReport: "deliverytypereport", deliveryStatusReply: "deliverytypestatusreply",
	deliverySupplement: "deliverytypesupplement", deliverySignal: "deliverytypesupplement",
}

func (s *Simulator) mailboxDirectory(r request) (reply, *fault) {
	reference, open, read, unread := r.get("referencenumber"), r.flag("openorders"), r.flag("entriesread"), r.flag("entriesunread")
	return page(r, s.mailbox, s.directoryLimit, func(e *entry) markup {
		number := e.order.reference
		switch {
		case reference != "" && reference != number:
			return ""
		case e.number == "" && open:
			return tag("entry", text("referencenumber", number), s.listFields(e.order, time.Time{}))
		case e.number != "" && (e.read && read || !e.read && unread) && r.flag(deliveryFlags[e.kind]):
			return tag("entry", text("mailboxentrynumber", e.number), text("referencenumber", number), key("deliverytype", e.kind), e.listing)
		default:
			return ""
		}
	})
}

// page lists the items for which write returns something. A page reference is
// a position among all items, so that reading entries does not shift the pages.
// A limit above 0 ends the list there, without a next page.
func page[T any](r request, items []T, limit int, write func(T) markup) (reply, *fault) {
	size := cmp.Or(r.number("numberofentries"), defaultPageSize)
	if size > maxPageSize {
		return reply{}, refuse(KeyBadValue, "numberofentries")
	}
	var lines []markup
	for i := r.number("pagereference"); i < len(items); i++ {
		line := write(items[i])
		if line == "" {
			continue
		}
		if limit > 0 && len(lines) == min(size, limit) {
			return body(join(lines...), flag("morehits", true)), nil
		}
		if len(lines) == size {
			return body(join(lines...), flag("morehits", true), number("nextpagereference", i)), nil
		}
		lines = append(lines, line)
	}
	return body(join(lines...), flag("morehits", false)), nil
}

var entryRules = []rule{{name: "mailboxentrynumber", required: true}}

func (s *Simulator) mailboxEntry(r request) (reply, *fault) {
	e := s.entries[r.get("mailboxentrynumber")]
	if e == nil {
		return reply{}, refuse(KeyNotFound, "mailboxentrynumber")
	}
	if !e.read {
		e.read = true
		s.unread--
		s.Record(OpMailboxEntry, e.number)
	}
	order := e.order
	return reply{pdf: e.pdf, body: tag("body",
		text("mailboxentrynumber", e.number), text("referencenumber", order.reference),
		text("customerreference", order.customerReference), text("identificationnumber", order.number),
		dateTime("creationtime", e.createdAt), dateTime("calltime", s.Now()),
		when(e.kind != deliveryStatusReply, key("producttype", order.product.key)),
		text("reportlanguage", order.language), key("deliverytype", e.kind), tag("report", e.report),
	)}, nil
}
