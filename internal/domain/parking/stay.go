package parking

import (
	"context"
	"math"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxDevice = 999

var (
	msgNoPassage = value.NewMessage("parking.noPassage", "Give an entry, an exit or both.", "Bitte eine Einfahrt, eine Ausfahrt oder beides angeben.")
	msgNeedsExit = value.NewMessage("parking.needsExit", "An amount is charged at the exit; give one.", "Ein Betrag fällt bei der Ausfahrt an; bitte eine angeben.")
)

// BookStayInput is a visit that the barriers did not record.
type BookStayInput struct {
	ConsumerID   value.ID
	Entry, Exit  *Passage
	Amount       *value.MoneyInput
	LicencePlate *string
	Reserved     bool
}

// Passage is an entry or an exit.
type Passage struct {
	At             time.Time `json:"at"`
	FacilityNumber int       `json:"facilityNumber"`
	Computer       int       `json:"computer"`
	Device         int       `json:"device"`
}

type stay struct {
	Entry *Passage `json:"entry,omitzero"`
	Exit  *Passage `json:"exit,omitzero"`
	// Cents is nil where entervo's tariff sets the price.
	Cents    *int64 `json:"cents,omitzero"`
	Plate    string `json:"plate,omitzero"`
	Reserved bool   `json:"reserved,omitzero"`
}

// BookStay books an entry, an exit or both, and charges for the stay.
func (s *Service) BookStay(ctx context.Context, caller auth.Caller, in BookStayInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "bookParkingStay", in, key), agents, atConsumer(in.ConsumerID), func(p planContext) (operation.Step, error) {
		p.That(in.Entry != nil || in.Exit != nil, "entry", msgNoPassage)
		p.That(in.Amount == nil || in.Exit != nil, "amount", msgNeedsExit)
		p.That(in.Entry == nil || in.Exit == nil || !in.Exit.At.Before(in.Entry.At), "exit.at", msgBackwards)
		in.Entry.check(p.withCheck(p.At("entry")))
		in.Exit.check(p.withCheck(p.At("exit")))
		booked := stay{Entry: in.Entry, Exit: in.Exit, Cents: p.optionalCents("amount", in.Amount, 0), Reserved: in.Reserved}
		if in.LicencePlate != nil {
			booked.Plate = plateOf(p.Check, "licencePlate", *in.LicencePlate)
		}
		step := stepOf(s.bookStay, p.to, booked)
		// A stay that waits for review must not hold up the blocking of a lost card.
		step.Lane = step.SubjectID + " stays"
		return step, nil
	})
}

func (p *Passage) check(f inputForm) {
	if p != nil {
		f.checkPastTime("at", p.At)
		checkRange(f.Check, "facilityNumber", &p.FacilityNumber, 1, math.MaxInt16)
		checkRange(f.Check, "computer", &p.Computer, 1, math.MaxInt16)
		checkRange(f.Check, "device", &p.Device, 1, maxDevice)
	}
}

func (s stay) wire(consumer int) (wire entervo.Stay) {
	in, out := entervo.EntryUnreserved, entervo.ExitUnreserved
	if s.Reserved {
		in, out = entervo.EntryReserved, entervo.ExitReserved
	}
	passing := func(p *Passage, kind entervo.TransactionType) *entervo.ParkTransaction {
		return &entervo.ParkTransaction{Time: p.At, Type: kind, Computer: p.Computer, Device: p.Device, ConsumerID: consumer, Plate: s.Plate}
	}
	if s.Entry != nil {
		wire.Entry = passing(s.Entry, in)
		wire.Entry.FacilityIn = s.Entry.FacilityNumber
	}
	if s.Exit != nil {
		wire.Exit = passing(s.Exit, out)
		wire.Exit.FacilityOut, wire.Exit.Amount, wire.PriceByTariff = s.Exit.FacilityNumber, wireAmount(s.Cents), s.Cents == nil
	}
	return wire
}

func (s *Service) stayBooking() *operation.Kind[targetedInput[stay], rowCounts] {
	keys := func(ctx context.Context, at entervo.ConsumerKey, booked stay) (wanted, current []string, err error) {
		var period entervo.Period
		wire := booked.wire(at.ID)
		for _, half := range []*entervo.ParkTransaction{wire.Exit, wire.Entry} {
			if half != nil {
				// Two days earlier covers any zone in which the car park counts its days.
				wanted, period.From = append(wanted, transactionKey(*half)), connectors.DateOf(half.Time.AddDate(0, 0, -2))
			}
		}
		transactions, err := s.client.ListConsumerParkTransactions(ctx, at, period)
		return wanted, mapSlice(transactions, transactionKey), err
	}
	return &operation.Kind[targetedInput[stay], rowCounts]{
		Name:   "entervo.bookStay",
		Vendor: value.Entervo,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[stay], rowCounts]) error {
			return w.Out.record(keys(ctx, at, w.In.Payload))
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[stay], rowCounts]) (operation.Verdict, error) {
			_, err := s.client.BookStay(ctx, at, w.In.Payload.wire(at.ID))
			return operation.Done, err
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[stay], rowCounts]) (operation.Verdict, error) {
			return w.Out.verdict(keys(ctx, at, w.In.Payload))
		}),
		Apply: emitChanged[stay, rowCounts],
	}
}
