package debit

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxDescription = 100
	// minBookingCents is the negative of the largest amount that value.Check allows.
	minBookingCents = -999_999_999
)

var (
	msgZero          = value.NewMessage("debit.zero", "The amount must not be zero.", "Der Betrag darf nicht null sein.")
	msgBookedAlready = value.NewMessage("debit.bookedAlready", "Micropayment has this booking already.", "Micropayment hat diese Buchung bereits.")
	msgOtherCurrency = value.NewMessage("debit.otherCurrency", "This debit is in {0}.", "Diese Lastschrift lautet auf {0}.")
)

// BookInput is a payment, a write-off or a further charge outside Micropayment.
type BookInput struct {
	DebitSessionID value.ID
	// Amount lowers what is open, or raises it where it is negative.
	Amount      value.MoneyInput
	Date        *value.Date
	Description *string
}

type booking struct {
	Amount      value.Money `json:"amount"`
	Date        value.Date  `json:"date,omitzero"`
	Description string      `json:"description"`
	// Mark is appended to the description. Micropayment returns no id, so only the mark identifies the booking.
	Mark string `json:"mark"`
}

// Book records at Micropayment a payment or charge that happened elsewhere.
func (s *Service) Book(ctx context.Context, caller auth.Caller, in BookInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "bookDebitTransaction", Key: key, Input: in}
	return s.submitForStaff(ctx, request, agents, in.DebitSessionID, func(tx *event.Tx, session *Session) (operation.Step, error) {
		check := value.NewCheck()
		if !session.Status.Presented() {
			check.Fail(value.Conflict, sessionField, msgWrongStatus, string(session.Status))
		}
		amount := check.Euros("amount", in.Amount, minBookingCents)
		check.That(!in.Amount.Amount.IsZero(), "amount.amount", msgZero)
		check.That(amount.Currency == session.Amount.Currency, "amount.currency", msgOtherCurrency, session.Amount.Currency)
		if in.Date != nil {
			check.NotFuture("date", *in.Date, value.Today(tx.Now))
		}
		s.checkText(check, "description", in.Description, maxDescription)
		return s.book.Step(booking{amount, value.OrZero(in.Date), value.OrZero(in.Description), "st" + TransactionPrefix.New().Unique()}), check.Err()
	})
}

// bookKind declares the write of a booking. It is never repeated, since Micropayment would book it again.
func (s *Service) bookKind() *operation.Kind[booking, struct{}] {
	type write = operation.Write[booking, struct{}]
	return &operation.Kind[booking, struct{}]{
		Name:   BookWrite,
		Vendor: value.Micropayment,
		// After a restore, a booking can be queued although it was sent after the backup.
		Precondition: func(ctx context.Context, w *write) error {
			booked, err := s.hasBooking(ctx, w.Op.SubjectID, w.In.Mark)
			if booked {
				return value.Refuse(value.Conflict, sessionField, msgBookedAlready)
			}
			if errors.Is(err, connectors.ErrNotFound) {
				return nil // Send reports it.
			}
			return err
		},
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			return s.sendToSession(ctx, w.Op, func(key string) error {
				return s.client.CreateTransaction(ctx, micropayment.NewTransaction{
					SessionID: key, Amount: w.In.Amount.Cents, Date: micropayment.Date(w.In.Date.String()),
					Description: strings.TrimSpace(w.In.Description + " (" + w.In.Mark + ")"),
				})
			})
		},
		LookUp: func(ctx context.Context, w *write) (operation.Verdict, error) {
			booked, err := s.hasBooking(ctx, w.Op.SubjectID, w.In.Mark)
			if err != nil {
				return operation.Undecided, err
			}
			return lookUpVerdict(booked), nil
		},
		Apply: recheckSession[booking, struct{}],
	}
}

func (s *Service) hasBooking(ctx context.Context, id value.ID, mark string) (bool, error) {
	session, err := s.fetchCurrent(ctx, id)
	return err == nil && slices.ContainsFunc(session.Transactions, func(t *Transaction) bool {
		return strings.Contains(value.OrZero(t.Description), mark)
	}), err
}
