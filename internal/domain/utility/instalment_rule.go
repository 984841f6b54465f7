package utility

import (
	"cmp"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgAskInstalment = value.NewMessage("utility.ask.instalment",
		"An instalment of {0} is outside the range from {1} to {2}.", "Ein Abschlag von {0} liegt außerhalb der Spanne von {1} bis {2}.")
	msgAskFirstInstalment = value.NewMessage("utility.ask.firstInstalment",
		"No instalment or consumption is known to compare {0} with.", "Es ist kein Abschlag und kein Verbrauch bekannt, mit dem sich {0} vergleichen ließe.")
)

// InstalmentLimits says how far a customer may move an instalment, in per cent.
type InstalmentLimits struct{ Decrease, Increase int64 }

// MoneyRange includes both its ends.
type MoneyRange struct{ Min, Max value.Money }

func (r *MoneyRange) includes(amount value.Money) bool {
	return r != nil && r.Min.Cents <= amount.Cents && amount.Cents <= r.Max.Cents
}

func (l InstalmentLimits) rangeAround(base *value.Money) *MoneyRange {
	if base == nil {
		return nil
	}
	return &MoneyRange{value.Euros((base.Cents*(100-l.Decrease) + 99) / 100), value.Euros(base.Cents * (100 + l.Increase) / 100)}
}

// InstalmentRange returns the amounts that a customer may choose without staff, or nil if there is nothing to compare
// with. The range is based on what billing or staff last set, so repeated changes do not move it.
func (s *Service) InstalmentRange(t Terms, usage *Usage) *MoneyRange {
	suggested := s.SuggestedInstalment(t, usage)
	allowed := s.instalmentLimits.rangeAround(cmp.Or(t.Instalments.baseline(), suggested))
	if suggested != nil {
		allowed.Min.Cents, allowed.Max.Cents = min(allowed.Min.Cents, suggested.Cents), max(allowed.Max.Cents, suggested.Cents)
	}
	return allowed
}

// rangeFor returns a range that includes an amount if InstalmentRange does. It reads
// the consumption only where that can matter.
func (s *Service) rangeFor(r db.Reader, t Terms, amount value.Money) (_ *MoneyRange, err error) {
	if t.Instalments, err = s.expectedInstalments(r, &t); err != nil {
		return nil, err
	}
	if near := s.instalmentLimits.rangeAround(t.Instalments.baseline()); near.includes(amount) {
		return near, nil
	}
	usages, err := usagesOf(r, []value.ID{t.ContractID}, db.Cond{})
	return s.InstalmentRange(t, usages[t.ContractID]), err
}

func (s *Service) instalmentRule(r *operation.Ruling, in ChangeInstalmentInput) error {
	CheckDay(r.Check, "validFrom", in.ValidFrom, r.Day)
	t, err := terms.Find(r.DB, db.Eq("contract_id", in.ContractID), contract.OwnedBy(r.Caller))
	if t == nil {
		return err
	}
	amount := r.Euros("amount", in.Amount, 0)
	allowed, err := s.rangeFor(r.DB, *t, amount)
	if allowed == nil {
		r.AskStaff(msgAskFirstInstalment, amount.String())
	} else if !allowed.includes(amount) {
		r.AskStaff(msgAskInstalment, amount.String(), allowed.Min.String(), allowed.Max.String())
	}
	return err
}
