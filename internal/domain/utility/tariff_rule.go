package utility

import (
	"math"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgAskWithinTerm = value.NewMessage("utility.ask.withinTerm",
		"The change to {0} would leave a minimum term that runs until {1}.", "Der Wechsel zu {0} verließe eine Mindestlaufzeit, die bis zum {1} läuft.")
	msgAskStaffTariff = value.NewMessage("utility.ask.staffTariff",
		"Staff have set the tariff {0} from {1}.", "Der Kundenservice hat den Tarif {0} ab dem {1} gesetzt.")
)

func (s *Service) tariffRule(r *operation.Ruling, in ChangeTariffInput) error {
	CheckDay(r.Check, "validFrom", in.ValidFrom, r.Day)
	record, err := contract.Named(r.DB, r.Caller, value.Schleupen, in.ContractID, "contractId")
	if err != nil {
		return err
	}
	holder, err := person.Named(r.DB, r.Caller, record.PersonID, "contractId")
	if err != nil {
		return err
	}
	a, err := AgreementOf(r.DB, record, holder)
	if err != nil {
		return err
	}
	if a.Terms.Tariffs, err = s.expectedTariffs(r.DB, record.ID); err != nil {
		return err
	}
	s.askAboutTerms(r, a, in)
	for _, set := range a.Terms.Tariffs.After(r.Day.AddDays(-1)) {
		if !set.ByCustomer {
			r.AskStaff(msgAskStaffTariff, set.Value, set.From.String())
		}
	}
	return nil
}

// askAboutTerms asks staff if a change would end a minimum term early, in whichever order the tariffs are chosen.
func (s *Service) askAboutTerms(r *operation.Ruling, a Agreement, in ChangeTariffInput) {
	// A change of the customer's that has not begun is replaced, and its term never starts.
	a.Terms.Tariffs = slices.DeleteFunc(slices.Clone(a.Terms.Tariffs), func(planned Dated[string]) bool {
		return planned.ByCustomer && planned.From == in.ValidFrom && planned.From.After(r.Day)
	})
	if last := s.boundUntil(a, in.ValidFrom); !in.ValidFrom.After(last) {
		r.AskStaff(msgAskWithinTerm, in.TariffCode, last.String())
	}
	a.Terms.Tariffs = a.Terms.Tariffs.With(Dated[string]{From: in.ValidFrom, Value: in.TariffCode, Sequence: math.MaxInt64})
	last := s.boundUntil(a, in.ValidFrom)
	for _, later := range a.Terms.Tariffs.After(in.ValidFrom) {
		if !later.From.After(last) {
			r.AskStaff(msgAskWithinTerm, later.Value, last.String())
		}
	}
}
