package sim

import (
	"net/http"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

func (s *Simulator) booking(r *request) *Booking {
	return lookUp(r, "Die Buchung", s.bookings, r.id(0))
}

func (s *Simulator) setPaymentBlock(r *request) response {
	blocked := object(r, r.body, func(f *fields) Booking {
		return Booking{Blocked: true, BlockedUntil: f.date("ZahlsperreBis"), BlockReason: f.text("Grund", anyLength)}
	})
	booking := s.booking(r)
	if r.refusal != nil {
		return *r.refusal
	}
	blocked.ID = booking.ID
	*booking = blocked
	s.Record(OpSetPaymentBlock, Key(booking.ID, booking.BlockReason))
	if lastDay, err := time.ParseInLocation(time.DateOnly, blocked.BlockedUntil, simkit.Berlin); err == nil {
		s.After(lastDay.AddDate(0, 0, 1).Sub(s.Now()), func() {
			s.mu.Lock()
			defer s.mu.Unlock()
			if *booking == blocked {
				*booking = Booking{ID: booking.ID}
			}
		})
	}
	return response{status: http.StatusCreated}
}

func (s *Simulator) removePaymentBlock(r *request) response {
	booking := s.booking(r)
	if r.refusal != nil {
		return *r.refusal
	}
	*booking = Booking{ID: booking.ID}
	s.Record(OpRemovePaymentBlock, Key(booking.ID))
	return noContent
}
