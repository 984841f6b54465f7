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
	// What was true on delivery.
	listing, report markup
	pdf             *attachment
}

func (s *Simulator) reserveEntry(order *productOrder) *entry {
	slot := &entry{order: order}
	s.mailbox = append(s.mailbox, slot)
	return slot
}

func (s *Simulator) deliver(slot *entry, what delivery) {
	slot.number, slot.kind, slot.createdAt = "A"+strconv.Itoa(len(s.entries)+1), what.kind, s.Now()
	slot.report, slot.pdf = s.compose(slot.order, what)
	slot.listing = s.describe(slot.order, slot.createdAt)
	s.entries[slot.number] = slot
	s.unread++
}

// describe writes what lists tell of an order, after its reference number.
func (s *Simulator) describe(order *productOrder, createdAt time.Time) markup {
	status, actual := statusAvailable, markup("")
	if order.open {
		status = statusOpen
	}
	if subject := s.subjects.byNumber[order.number]; subject != nil {
		actual = tag("actualaddress"+subject.kind(), subject.nameAndAddress())
	}
	return join(key("statusoforder", status), key("producttype", order.product.key), key("termofsettlement", order.orderType),
		text("customerreference", order.customerReference), text("identificationnumber", order.number),
		instant("ordertime", order.orderedAt), when(!order.open, instant("creationtime", createdAt)),
		order.monitoring.dates(dayOf(s.Now())),
		actual, tag("orderaddress"+order.asked.kind(), order.asked.nameAndAddress()), key("legalform", order.asked.LegalForm))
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
	return page(r, s.mailbox, s.directoryLimit, func(slot *entry) markup {
		number := slot.order.reference
		switch {
		case reference != "" && reference != number:
			return ""
		case slot.number == "" && open:
			return tag("entry", text("referencenumber", number), s.describe(slot.order, time.Time{}))
		case slot.number != "" && (slot.read && read || !slot.read && unread) && r.flag(deliveryFlags[slot.kind]):
			return tag("entry", text("mailboxentrynumber", slot.number), text("referencenumber", number), key("deliverytype", slot.kind), slot.listing)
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
	slot := s.entries[r.get("mailboxentrynumber")]
	if slot == nil {
		return reply{}, refuse(KeyNotFound, "mailboxentrynumber")
	}
	if !slot.read {
		slot.read = true
		s.unread--
		s.Record(OpMailboxEntry, slot.number)
	}
	order := slot.order
	return reply{pdf: slot.pdf, body: tag("body",
		text("mailboxentrynumber", slot.number), text("referencenumber", order.reference),
		text("customerreference", order.customerReference), text("identificationnumber", order.number),
		instant("creationtime", slot.createdAt), instant("calltime", s.Now()),
		when(slot.kind != deliveryStatusReply, key("producttype", order.product.key)),
		text("reportlanguage", order.language), key("deliverytype", slot.kind), tag("report", slot.report),
	)}, nil
}
