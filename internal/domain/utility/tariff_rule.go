package utility

import (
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
	// A tariff without a term would otherwise be the way out of one.
	if last := s.boundUntil(a, in.ValidFrom); !in.ValidFrom.After(last) && !replacesOwnPlan(a.Terms.Tariffs, in.ValidFrom, r.Day) {
		r.AskStaff(msgAskWithinTerm, in.TariffCode, last.String())
	}
	for _, set := range a.Terms.Tariffs.After(r.Day.AddDays(-1)) {
		if !set.ByCustomer {
			r.AskStaff(msgAskStaffTariff, set.Value, set.From.String())
		}
	}
	return nil
}

// replacesOwnPlan reports whether a change takes the place of one of the customer's that has not begun.
func replacesOwnPlan(tariffs Schedule[string], from, today value.Date) bool {
	planned := value.OrZero(tariffs.entryOn(from))
	return planned.ByCustomer && planned.From == from && from.After(today)
}
