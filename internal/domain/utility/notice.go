package utility

import (
	"cmp"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// movingNotice is the longest notice that a household must give when it moves (EnWG 41b).
var movingNotice = contract.Period{Days: 42}

// Agreement is a contract with all that its periods depend on.
type Agreement struct {
	Record *contract.Record
	Terms  Terms
	Holder *person.Person
}

// AgreementOf reads the terms of a holder's contract.
func AgreementOf(r db.Reader, record *contract.Record, holder *person.Person) (Agreement, error) {
	t, err := terms.Get(r, record.ID)
	return Agreement{record, value.OrZero(t), holder}, err
}

func (a Agreement) consumer() bool { return !a.Holder.IsCompany() }

// termOn returns the term that binds on a day, and the first day of its minimum term.
func (s *Service) termOn(a Agreement, day value.Date) (contract.Term, *value.Date) {
	own, tariff := a.Record.Term, value.OrZero(a.Terms.Tariffs.entryOn(day))
	term := s.catalogue.Tariff(a.Terms.Division, tariff.Value).Term
	if tariff.From.IsZero() {
		if own != (contract.Term{}) {
			own.BasicSupply = cmp.Or(own.BasicSupply, new(false))
		}
		return own.Or(term).Or(s.defaultTerm), a.Record.LastSeen.ValidFrom
	}
	// A change of tariff starts that tariff's term, which an import may not know yet.
	term.Notice = cmp.Or(term.Notice, own.Notice, s.defaultTerm.Notice)
	if own.MinimumUntil != nil {
		term.MinimumUntil = new(contract.Later(*own.MinimumUntil, term.BoundUntil(&tariff.From, a.consumer())))
	}
	return term, &tariff.From
}

// boundUntil returns the last day of the minimum term that is in force on a day, or the zero Date.
func (s *Service) boundUntil(a Agreement, day value.Date) value.Date {
	term, first := s.termOn(a, day)
	return term.BoundUntil(first, a.consumer())
}

// EarliestLastDay returns when a termination that is received on a day can take effect.
func (s *Service) EarliestLastDay(a Agreement, received value.Date) value.Date {
	term, first := s.termOn(a, received)
	last := term.EarliestLastDay(first, received, a.consumer())
	for _, agreed := range a.Terms.Tariffs.After(received) {
		if !agreed.From.After(last) {
			last = contract.Later(last, s.boundUntil(a, agreed.From))
		}
	}
	return last
}

// EarliestMoveOut is EarliestLastDay for a holder who moves house.
func (s *Service) EarliestMoveOut(a Agreement, received value.Date) value.Date {
	last := s.EarliestLastDay(a, received)
	if a.consumer() {
		return contract.Earlier(last, movingNotice.After(received))
	}
	return last
}
