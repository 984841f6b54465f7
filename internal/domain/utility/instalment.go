package utility

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxFreeText bounds texts for which Schleupen names no limit.
const maxFreeText = 2000

var msgPerYear = value.NewMessage("utility.perYear", "A year has 1 to 12 instalments.", "Ein Jahr hat 1 bis 12 Abschläge.")

// Calculation is how Schleupen works out future instalments.
type Calculation string

var calculations = map[Calculation]schleupen.Calculation{
	"FIXED_PER_BILLING_PERIOD": schleupen.FixedPerBillingPeriod,
	"FIXED_AMOUNT":             schleupen.FixedAmount,
	"EVEN_WITH_REMAINDER_LAST": schleupen.EvenWithRemainderLast,
	"ALWAYS_IF_LOWER":          schleupen.AlwaysIfLower,
	"ALWAYS_IF_HIGHER":         schleupen.AlwaysIfHigher,
	"ONCE_IF_LOWER":            schleupen.OnceIfLower,
	"ONCE_IF_HIGHER":           schleupen.OnceIfHigher,
	"NONE":                     schleupen.NoCalculation,
	"CALCULATED":               schleupen.Calculated,
}

// ChangeInstalmentInput sets a contract's instalment from a day on.
type ChangeInstalmentInput struct {
	ContractID value.ID
	Amount     value.MoneyInput
	ValidFrom  value.Date
	InstalmentDetails
}

// InstalmentDetails is the part of an instalment change that only staff may give.
type InstalmentDetails struct {
	PerYear     *int         `json:"perYear,omitzero"`
	NextDueOn   *value.Date  `json:"nextDueOn,omitzero"`
	Calculation *Calculation `json:"calculation,omitzero"`
	LetterDate  *value.Date  `json:"letterDate,omitzero"`
	LetterForm  *string      `json:"letterForm,omitzero"`
}

type instalmentChange struct {
	// GUID becomes the Vorgang's id, by which a lost answer is settled.
	GUID uuid.UUID `json:"guid"`
	contractKey
	Amount    value.Money `json:"amount"`
	ValidFrom value.Date  `json:"validFrom"`
	// Approved is set for a customer's amount that staff approved. It then counts as set by staff.
	Approved bool `json:"approved,omitzero"`
	InstalmentDetails
}

// ChangeInstalment changes an instalment in Schleupen.
func (s *Service) ChangeInstalment(ctx context.Context, caller auth.Caller, in ChangeInstalmentInput, key string) (*operation.Operation, error) {
	m := mutation{"changeInstalment", key, caller, in.InstalmentDetails != InstalmentDetails{}}
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		record, err := contract.Named(tx, caller, value.Schleupen, in.ContractID, "contractId")
		if err != nil {
			return operation.Plan{}, err
		}
		change := instalmentChange{GUID: uuid.New(), ValidFrom: in.ValidFrom, InstalmentDetails: in.InstalmentDetails}
		t, err := terms.Get(tx, record.ID)
		if err != nil {
			return operation.Plan{}, err
		}
		change.contractKey = t.checkChangeable(check, record, "validFrom", in.ValidFrom, s.Today())
		change.Amount = check.Euros("amount", in.Amount, 0)
		if !caller.IsStaff() {
			allowed, err := s.rangeFor(tx, *t, change.Amount)
			if err != nil {
				return operation.Plan{}, err
			}
			change.Approved = !allowed.includes(change.Amount)
		}
		check.That(in.PerYear == nil || *in.PerYear >= 1 && *in.PerYear <= 12, "perYear", msgPerYear)
		check.OptionalText("letterForm", in.LetterForm, maxFreeText)
		check.Require(in.LetterDate != nil || in.LetterForm == nil, "letterDate")
		return planOf(record.PersonID, record.ID, s.changeInstalment.Step(change)), nil
	})
}

func (s *Service) registerInstalments() {
	s.changeInstalment = operation.Register(s.engine, &operation.Kind[instalmentChange, writeResult]{
		Name:   "schleupen.changeInstalment",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[instalmentChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.ChangeInstalment(ctx, schleupen.InstalmentChange{
				ID: w.In.GUID, Contract: w.In.wire(), Amount: w.In.Amount.Amount().Decimal, ValidFrom: schleupen.Date(w.In.ValidFrom),
				PerYear: value.OrZero(w.In.PerYear), NextDue: dateOf(w.In.NextDueOn), Calculation: calculations[value.OrZero(w.In.Calculation)],
				LetterDate: dateOf(w.In.LetterDate), LetterForm: value.OrZero(w.In.LetterForm), Origin: s.origin,
			}))
		},
		Follow: followStatus[instalmentChange](s),
		LookUp: func(ctx context.Context, w *operation.Write[instalmentChange, writeResult]) (operation.Verdict, error) {
			w.Out.Reference = schleupen.Reference{State: schleupen.FollowTask, StatusID: w.In.GUID.String()}
			verdict, err := s.follow(ctx, w.Op, &w.Out)
			if errors.Is(err, schleupen.ErrNoStatus) {
				return operation.NotFound, nil
			}
			return verdict, err
		},
		Apply: func(tx *event.Tx, w *operation.Write[instalmentChange, writeResult]) error {
			return changeContract(tx, w.Op.SubjectID, func(_ *contract.Record, t *Terms) {
				t.Instalments = t.Instalments.With(Dated[value.Money]{w.In.ValidFrom, w.In.Amount, w.Op.Sequence, tx.Now, byCustomer(w.Op) && !w.In.Approved})
			})
		},
	})
}
