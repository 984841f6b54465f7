package utility

import (
	"context"
	"slices"
	"strconv"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxBillingFields = 50

var (
	msgNotOffered = value.NewMessage("utility.notOffered", "This tariff is not on offer to this customer.", "Dieser Tarif wird diesem Kunden nicht angeboten.")
	msgSameTariff = value.NewMessage("utility.sameTariff", "The contract has this tariff on that day, or is being changed to it.", "Der Vertrag hat an diesem Tag schon diesen Tarif oder wird darauf umgestellt.")
	msgTooMany    = value.NewMessage("utility.tooMany", "At most {0} items are allowed.", "Erlaubt sind höchstens {0} Einträge.")
)

// BillingField sets one of a tariff's fields on a contract.
type BillingField struct {
	Reference string `json:"reference"`
	Value     string `json:"value"`
}

// fieldsWith returns the tariff's billing fields, overridden by the given ones.
func (t *Tariff) fieldsWith(check value.Check, given []BillingField) []BillingField {
	check.That(len(given) <= maxBillingFields, "billingFields", msgTooMany, strconv.Itoa(maxBillingFields))
	fields := slices.Clone(t.billingFields)
	for i, field := range given[:min(len(given), maxBillingFields)] {
		check.Item("billingFields", i).Text("reference", field.Reference, maxFreeText)
		check.Item("billingFields", i).Text("value", field.Value, schleupen.MaxBillingFieldValue)
		fields = append(slices.DeleteFunc(fields, func(f BillingField) bool { return f.Reference == field.Reference }), field)
	}
	return fields
}

func billingFieldsOf(fields []BillingField) (wire []schleupen.BillingField) {
	for _, field := range fields {
		wire = append(wire, schleupen.BillingField(field))
	}
	return wire
}

// chosenTariff returns the tariff with a code. A customer may choose only one that is on offer, and staff any.
func (s *Service) chosenTariff(check value.Check, caller auth.Caller, holder *person.Person, division, code string) *Tariff {
	check.Text("tariffCode", code, schleupen.MaxTariff)
	tariff := s.catalogue.Tariff(division, code)
	check.That(caller.IsStaff() || tariff.offered(s.Today(), new(holder.Identity().Kind)), "tariffCode", msgNotOffered)
	return tariff
}

// ChangeTariffInput moves a contract to another tariff of its division.
type ChangeTariffInput struct {
	ContractID    value.ID
	TariffCode    string
	ValidFrom     value.Date
	BillingFields []BillingField
}

type tariffChange struct {
	contractKey
	Tariff        string         `json:"tariff"`
	ValidFrom     value.Date     `json:"validFrom"`
	BillingFields []BillingField `json:"billingFields,omitzero"`
}

// ChangeTariff changes a tariff in Schleupen. Only staff may backdate it.
func (s *Service) ChangeTariff(ctx context.Context, caller auth.Caller, in ChangeTariffInput, key string) (*operation.Operation, error) {
	return submit(ctx, s, mutation{"changeTariff", key, caller, len(in.BillingFields) > 0}, in, func(tx *event.Tx, check value.Check) (plan operation.Plan, err error) {
		record, err := contract.Named(tx, caller, value.Schleupen, in.ContractID, "contractId")
		if err != nil {
			return plan, err
		}
		holder, err := person.Named(tx, caller, record.PersonID, "contractId")
		if err != nil {
			return plan, err
		}
		change := tariffChange{Tariff: in.TariffCode, ValidFrom: in.ValidFrom}
		if change.contractKey, err = checkChangeable(tx, check, record, "validFrom", in.ValidFrom); err != nil {
			return plan, err
		}
		change.BillingFields = s.chosenTariff(check, caller, holder, change.Division, in.TariffCode).fieldsWith(check, in.BillingFields)
		expected, err := s.expectedTariffs(tx, record.ID)
		if len(in.BillingFields) == 0 && value.OrZero(expected.On(in.ValidFrom)) == in.TariffCode {
			check.Fail(value.Conflict, "tariffCode", msgSameTariff)
		}
		return planOf(record.PersonID, record.ID, s.changeTariff.Step(change)), err
	})
}

// expectedTariffs returns a contract's tariffs as they will be if every change under way succeeds.
func (s *Service) expectedTariffs(r db.Reader, id value.ID) (Schedule[string], error) {
	t, err := terms.Get(r, id)
	if err != nil {
		return nil, err
	}
	unfinished, err := s.changeTariff.Unfinished(r, id)
	for _, w := range unfinished {
		t.Tariffs = t.Tariffs.With(Dated[string]{From: w.In.ValidFrom, Value: w.In.Tariff, Sequence: w.Op.Sequence, ByCustomer: byCustomer(w.Op)})
	}
	return t.Tariffs, err
}

func (s *Service) registerTariffs() {
	s.changeTariff = operation.Register(s.engine, &operation.Kind[tariffChange, writeResult]{
		Name:   "schleupen.changeTariff",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[tariffChange, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.ChangeTariff(ctx, schleupen.TariffChange{
				Contract: w.In.wire(), Tariff: w.In.Tariff, ValidFrom: schleupen.Date(w.In.ValidFrom), BillingFields: billingFieldsOf(w.In.BillingFields),
			}))
		},
		Follow: followStatus[tariffChange](s),
		Apply: func(tx *event.Tx, w *operation.Write[tariffChange, writeResult]) error {
			return changeContract(tx, w.Op.SubjectID, func(_ *contract.Record, t *Terms) {
				t.Tariffs = t.Tariffs.With(Dated[string]{w.In.ValidFrom, w.In.Tariff, w.Op.Sequence, tx.Now, byCustomer(w.Op)})
			})
		},
	})
}
