package parking

import (
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// author is who made a change through the gateway. It is "" where that is not known.
type author string

const (
	byCustomer author = "CUSTOMER"
	byStaff    author = "STAFF"
)

func authorOf(op *operation.Operation) author {
	if op.RequestedAs == auth.Customer {
		return byCustomer
	}
	return byStaff
}

// origin records who set the limits on a consumer, which entervo does not store. A customer may undo only their own.
type origin struct {
	consumerID, contractID value.ID
	blockedBy, markedBy    author
	// firstDay and lastDay are nil unless the customer set them.
	firstDay, lastDay *customerDay
}

// customerDay is a first or last day that the customer set.
type customerDay struct {
	Day value.Date `json:"day"`
	// Limit is the day that staff had set before. It is nil for a consumer that the customer created.
	Limit *value.Date `json:"limit,omitzero"`
}

var origins = db.NewTable("parking_origins", func(o *origin) []db.Column {
	return []db.Column{
		db.Col("consumer_id", &o.consumerID), db.Col("contract_id", &o.contractID),
		db.Blank("blocked_by", &o.blockedBy), db.Blank("marked_by", &o.markedBy),
		db.JSON("first_day", &o.firstDay), db.JSON("last_day", &o.lastDay),
	}
})

func originOf(r db.Reader, to target) (*origin, error) {
	o, err := origins.Find(r, db.Eq("consumer_id", to.subject()))
	if o == nil {
		o = &origin{consumerID: to.subject(), contractID: to.ContractID}
	}
	return o, err
}

// staffLimit returns the day that staff have set, or nil if they set none. current is the day that entervo has.
func (d *customerDay) staffLimit(current *value.Date) *value.Date {
	if d != nil && d.Day == value.OrZero(current) {
		return d.Limit
	}
	return current
}

// movedTo returns the record of a day that a customer has moved from current.
func (d *customerDay) movedTo(day value.Date, current *value.Date) *customerDay {
	return &customerDay{Day: day, Limit: d.staffLimit(current)}
}

// blockedByStaff reports whether a card is blocked by anyone but the customer. That includes
// a status that the gateway never sends.
func (o *origin) blockedByStaff(c ConsumerData) bool {
	return c.Blocked && (o.blockedBy != byCustomer || c.StatusCode != int(entervo.StatusBlocked))
}

func (o *origin) markedByStaff(c ConsumerData) bool {
	return c.MarkedForDeletion && o.markedBy != byCustomer
}

// priorState is a consumer's state before a customer's write. It is stored as the write's output.
type priorState struct {
	// Known is false for a write by staff, and if a crash lost the other fields.
	Known      bool        `json:"known,omitzero"`
	Blocked    bool        `json:"blocked,omitzero"`
	Marked     bool        `json:"marked,omitzero"`
	ValidFrom  *value.Date `json:"validFrom,omitzero"`
	ValidUntil *value.Date `json:"validUntil,omitzero"`
	// Uncertain is set once an attempt may have arrived. After that, a read no longer shows the prior state.
	Uncertain bool `json:"uncertain,omitzero"`
}

// record stores the result of checkBeforeSending, and passes its error on.
func (p *priorState) record(c *ConsumerData, err error) error {
	if c != nil && !p.Uncertain {
		*p = priorState{Known: true, Blocked: c.Blocked, Marked: c.MarkedForDeletion, ValidFrom: c.ValidFrom, ValidUntil: c.ValidUntil}
	}
	return err
}

// authorAfter returns who has set a flag after a write. Setting it again does not make it the customer's.
func authorAfter(before, writer author, on, wasOff bool) author {
	switch {
	case !on:
		return ""
	case writer == byStaff || wasOff:
		return writer
	default:
		return before
	}
}

// recordOrigin stores who made a change that entervo has confirmed, and emits the contract's event.
func recordOrigin(tx *event.Tx, c *Contract, op *operation.Operation, request consumerRequest, prior priorState) error {
	contract.Changed(tx, c.Record)
	if request.blocked == nil && request.MarkedForDeletion == nil && request.ValidFrom == nil && request.ValidUntil == nil {
		return nil
	}
	o, err := originOf(tx, request.to)
	if err != nil {
		return err
	}
	writer := authorOf(op)
	if on := request.blocked; on != nil {
		o.blockedBy = authorAfter(o.blockedBy, writer, *on, prior.Known && !prior.Blocked)
	}
	if on := request.MarkedForDeletion; on != nil {
		o.markedBy = authorAfter(o.markedBy, writer, *on, prior.Known && !prior.Marked)
	}
	if day := request.ValidFrom; day != nil {
		if o.firstDay = o.firstDay.movedTo(*day, prior.ValidFrom); !prior.Known {
			o.firstDay = nil
		}
	}
	if day := request.ValidUntil; day != nil {
		if o.lastDay = o.lastDay.movedTo(*day, prior.ValidUntil); !prior.Known {
			o.lastDay = nil
		}
	}
	return origins.Put(tx.Tx, o)
}

// recordCreation stores the origin of a new consumer, replacing that of a former one with the same number.
func recordCreation(tx *event.Tx, to target, creator author, change consumerChange) error {
	o := &origin{consumerID: to.subject(), contractID: to.ContractID}
	if creator == byCustomer {
		o.firstDay, o.lastDay = &customerDay{Day: value.OrZero(change.ValidFrom)}, &customerDay{Day: value.OrZero(change.ValidUntil)}
	}
	return origins.Put(tx.Tx, o)
}

func forgetOrigins(tx *event.Tx, consumers ...value.ID) error {
	return origins.Delete(tx.Tx, db.In("consumer_id", consumers))
}
