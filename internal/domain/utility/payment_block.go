package utility

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgOthersBooking = value.NewMessage("utility.othersBooking", "This booking is blocked for another person.", "Diese Buchung ist für eine andere Person gesperrt.")

var msgAskBlocked = value.NewMessage("utility.ask.blocked", "The customer has a payment block in Schleupen.", "Für den Kunden besteht in Schleupen eine Zahlsperre.")

// PaymentBlock keeps a booking from being paid or collected.
type PaymentBlock struct {
	ValidUntil *value.Date
	Reason     *string
	SetAt      time.Time

	booking  int64
	personID value.ID
}

// BookingNumber is Schleupen's id of the booking.
func (b *PaymentBlock) BookingNumber() string { return strconv.FormatInt(b.booking, 10) }

var paymentBlocks = db.NewTable("payment_blocks", func(b *PaymentBlock) []db.Column {
	return []db.Column{
		db.Col("booking_number", &b.booking),
		db.Col("person_id", &b.personID),
		db.Col("valid_until", &b.ValidUntil),
		db.Col("reason", &b.Reason),
		db.Col("set_at", &b.SetAt),
	}
})

func (s *Service) blocksInForce() db.Cond {
	return db.Where("valid_until IS NULL OR valid_until >= ?", s.Today())
}

// PaymentBlocks returns each person's blocks that were set here and still hold. Only staff see any.
func (s *Service) PaymentBlocks(ctx context.Context, caller auth.Caller, persons []value.ID) (map[value.ID][]*PaymentBlock, error) {
	return db.GroupsBy(s.db.Read(ctx), paymentBlocks, "person_id", persons, s.ifConfigured(db.And(caller.StaffOnly(), s.blocksInForce())), db.Asc("set_at"))
}

// blockConcern is a person.Concern.
func (s *Service) blockConcern(r db.Reader, personID value.ID) ([]task.Reason, error) {
	block, err := paymentBlocks.Find(r, db.Eq("person_id", personID), s.blocksInForce())
	if block == nil {
		return nil, err
	}
	return task.Because(msgAskBlocked), nil
}

type (
	bookingKey struct {
		Booking int64 `json:"booking"`
	}
	blockChange struct {
		bookingKey
		ValidUntil *value.Date `json:"validUntil,omitzero"`
		Reason     *string     `json:"reason,omitzero"`
	}
)

// BookingInput names a booking as staff see it in Schleupen, since no import brings bookings.
type BookingInput struct {
	PersonID      value.ID
	BookingNumber string
}

// SetPaymentBlockInput blocks a booking.
type SetPaymentBlockInput struct {
	BookingInput
	ValidUntil *value.Date
	Reason     *string
}

// SetPaymentBlock sets or replaces a block in Schleupen.
func (s *Service) SetPaymentBlock(ctx context.Context, caller auth.Caller, in SetPaymentBlockInput, key string) (*operation.Operation, error) {
	return submit(ctx, s, mutation{"setPaymentBlock", key, caller, true}, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		check.NotPast("validUntil", *cmp.Or(in.ValidUntil, new(s.Today())), s.Today())
		check.OptionalText("reason", in.Reason, maxFreeText)
		return s.planBooking(tx, check, caller, in.BookingInput, func(booking bookingKey) operation.Step {
			return s.setBlock.Step(blockChange{booking, in.ValidUntil, in.Reason})
		})
	})
}

// RemovePaymentBlock lifts a block in Schleupen, even one that the gateway has not seen.
func (s *Service) RemovePaymentBlock(ctx context.Context, caller auth.Caller, in BookingInput, key string) (*operation.Operation, error) {
	return submit(ctx, s, mutation{"removePaymentBlock", key, caller, true}, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		return s.planBooking(tx, check, caller, in, func(booking bookingKey) operation.Step { return s.removeBlock.Step(booking) })
	})
}

func (s *Service) planBooking(r db.Reader, check value.Check, caller auth.Caller, in BookingInput, stepFor func(bookingKey) operation.Step) (operation.Plan, error) {
	p, err := person.Named(r, caller, in.PersonID, "personId")
	if err != nil {
		return operation.Plan{}, err
	}
	booking := parseNumber(check, "bookingNumber", in.BookingNumber)
	known, err := paymentBlocks.Find(r, db.Eq("booking_number", booking), s.blocksInForce())
	if known != nil && known.personID != p.ID {
		check.Fail(value.Conflict, "bookingNumber", msgOthersBooking)
	}
	step := stepFor(bookingKey{booking})
	step.StaffOnly, step.Lane = true, value.Prefix("booking").ID(strconv.FormatInt(booking, 10))
	return planOf(p.ID, p.ID, step), err
}

func (s *Service) registerBlocks() {
	changed := func(tx *event.Tx, op *operation.Operation) {
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: op.PersonID, PersonID: op.PersonID, StaffOnly: true})
	}
	s.setBlock = operation.Register(s.engine, &operation.Kind[blockChange, writeResult]{
		Name:   "schleupen.setPaymentBlock",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[blockChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.SetPaymentBlock(ctx, w.In.Booking, schleupen.PaymentBlock{Until: dateOf(w.In.ValidUntil), Reason: value.OrZero(w.In.Reason)}))
		},
		Follow:     followStatus[blockChange](s),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[blockChange, writeResult]) error {
			changed(tx, w.Op)
			return paymentBlocks.Put(tx.Tx, &PaymentBlock{w.In.ValidUntil, w.In.Reason, tx.Now, w.In.Booking, w.Op.PersonID})
		},
	})
	s.removeBlock = operation.Register(s.engine, &operation.Kind[bookingKey, writeResult]{
		Name:   "schleupen.removePaymentBlock",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[bookingKey, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.RemovePaymentBlock(ctx, w.In.Booking))
		},
		Follow:     followStatus[bookingKey](s),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[bookingKey, writeResult]) error {
			changed(tx, w.Op)
			return paymentBlocks.Delete(tx.Tx, db.Eq("booking_number", w.In.Booking))
		},
	})
}
