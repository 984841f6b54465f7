package utility

import (
	"cmp"
	"context"
	"strings"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Backdating is how many days back a customer may report a move.
const Backdating = 42

var (
	msgNoMarketKeys = value.NewMessage("utility.noMarketKeys", "This division is not supplied at this address.", "Diese Sparte wird an dieser Anschrift nicht beliefert.")
	msgNotAPlace    = value.NewMessage("utility.notAPlace", "A supply address has a street and a house number, in Germany.", "Eine Lieferanschrift hat Straße und Hausnummer und liegt in Deutschland.")
	msgMeterInUse   = value.NewMessage("utility.meterInUse", "This meter has a contract for that time. Please contact customer service.",
		"Für diesen Zähler besteht in dieser Zeit ein Vertrag. Bitte den Kundenservice ansprechen.")
	msgTooEarly = value.NewMessage("utility.tooEarly", "The date must not be before {0}.", "Das Datum darf nicht vor dem {0} liegen.")
	msgNotBoth  = value.NewMessage("utility.notBoth", "Give {0} or {1}, not both.", "Bitte {0} oder {1} angeben, nicht beides.")
)

// CreateContractInput is a move-in or, with a PreviousSupplier, a supplier switch.
type CreateContractInput struct {
	PersonID                 value.ID
	DivisionCode, TariffCode string
	ValidFrom                *value.Date
	MeterNumber              string
	SupplyPointID            *value.ID
	SupplyAddress            *person.AddressInput
	InvoiceAddress           *person.AddressInput
	InvoiceRecipient         *Recipient
	BillingUnitID            *value.ID
	BankAccountID            *value.ID
	PreviousSupplier         *PreviousSupplier
	Forecast
	// Only staff may give these.
	GridOperator, TransactionReason *string
	BillingFields                   []BillingField
}

// Forecast is a year's use, from which Schleupen works out the first instalment.
type Forecast struct {
	YearlyUse        *value.Decimal `json:"yearlyUse,omitempty"`
	YearlyOffPeakUse *value.Decimal `json:"yearlyOffPeakUse,omitempty"`
}

// PreviousSupplier is the supplier that a customer leaves.
type PreviousSupplier struct {
	MarketPartnerNumber string  `json:"marketPartnerNumber"`
	CustomerNumber      *string `json:"customerNumber,omitzero"`
	BalancingGroup      *string `json:"balancingGroup,omitzero"`
	NoticeGiven         bool    `json:"noticeGiven"`
}

// CreateContract applies for a contract in Schleupen.
func (s *Service) CreateContract(ctx context.Context, caller auth.Caller, in CreateContractInput, key string) (*operation.Operation, error) {
	m := mutation{"createUtilityContract", key, caller, in.GridOperator != nil || in.TransactionReason != nil || len(in.BillingFields) > 0}
	return submit(ctx, s, m, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		step, err := s.MoveInStep(tx, check, caller, in)
		return planOf(in.PersonID, step.SubjectID, step), err
	})
}

// MoveInStep stores a contract as pending, and returns the write that applies for
// it, whose subject it is. The caller's right to each object is checked, but not
// that to the fields for staff.
//
// What is wrong with the input goes to check, and the transaction must then not commit.
func (s *Service) MoveInStep(tx *event.Tx, check value.Check, caller auth.Caller, in CreateContractInput) (step operation.Step, err error) {
	m := &moveIn{s: s, tx: tx, check: check, caller: caller, in: in}
	m.holder, err = person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return step, check.Adopt(err)
	}
	for _, part := range []func() error{m.place, m.terms, m.meter, m.invoices, m.payment, m.lane} {
		if err := check.Adopt(part()); err != nil {
			return step, err
		}
	}
	if check.Err() != nil {
		return step, nil //nolint:nilerr // The check has it.
	}
	step = s.createContract.Step(m.application)
	step.Lane = m.after
	step.SubjectID, err = m.store()
	return step, err
}

// moveIn is an application in the making.
type moveIn struct {
	s      *Service
	tx     *event.Tx
	check  value.Check
	caller auth.Caller
	in     CreateContractInput

	application
	holder *person.Person
	tariff *Tariff
	point  *SupplyPoint
	// after is the lane to wait in, if it is not the contract's own.
	after value.ID
}

func (m *moveIn) place() (err error) {
	m.point = &SupplyPoint{ID: SupplyPointPrefix.New()}
	switch in := m.in; {
	case (in.SupplyPointID == nil) == (in.SupplyAddress == nil):
		m.check.Fail(value.Invalid, "supplyAddress", msgEither, "supplyPointId", "supplyAddress")
	case in.SupplyAddress != nil:
		check := m.check.At("supplyAddress")
		check.OptionalText("houseNumber", in.SupplyAddress.HouseNumber, schleupen.MaxSupplyPointHouseNumber)
		m.point.Address = new(in.SupplyAddress.Checked(check))
		check.That(m.point.Address.Street != nil && m.point.Address.Country == "DE", "street", msgNotAPlace)
	default:
		known, err := named(m.tx, supplyPoints, *in.SupplyPointID, suppliedTo(m.caller), "supplyPointId")
		if err != nil {
			return err
		}
		m.point = known
	}
	if m.SupplyPoint = value.OrZero(m.point.number); m.SupplyPoint == 0 {
		m.SupplyAddress = m.point.Address
	}
	return nil
}

func (m *moveIn) terms() error {
	in, check := m.in, m.check
	m.tariff = m.s.chosenTariff(check, m.caller, m.holder, in.DivisionCode, in.TariffCode)
	m.Division, m.Tariff, m.BillingFields = in.DivisionCode, in.TariffCode, m.tariff.fieldsWith(check, in.BillingFields)
	m.SupplierKey = m.tariff.Division.supplierKey
	m.GridOperator = cmp.Or(strings.TrimSpace(value.OrZero(in.GridOperator)), m.tariff.Division.gridOperator(value.OrZero(m.point.Address).PostalCode))
	check.That(m.SupplierKey != "" && m.GridOperator != "", "divisionCode", msgNoMarketKeys)
	check.OptionalText("gridOperator", in.GridOperator, schleupen.MaxMarketPartner)
	check.OptionalText("transactionReason", in.TransactionReason, schleupen.MaxTransactionReason)
	checkDigits(check, "yearlyUse", in.YearlyUse, schleupen.MaxReadingDigits, schleupen.MaxReadingDecimals)
	checkDigits(check, "yearlyOffPeakUse", in.YearlyOffPeakUse, schleupen.MaxReadingDigits, schleupen.MaxReadingDecimals)
	m.ValidFrom, m.Forecast, m.PreviousSupplier, m.TransactionReason = in.ValidFrom, in.Forecast, in.PreviousSupplier, in.TransactionReason

	earliest := m.s.Today().AddDays(-Backdating)
	if previous := in.PreviousSupplier; previous != nil {
		earliest = m.s.Today()
		check := check.At("previousSupplier")
		check.Text("marketPartnerNumber", previous.MarketPartnerNumber, schleupen.MaxMarketPartner)
		check.OptionalText("customerNumber", previous.CustomerNumber, schleupen.MaxPreviousCustomerNumber)
		check.OptionalText("balancingGroup", previous.BalancingGroup, schleupen.MaxBalancingGroup)
	}
	check.Require(in.ValidFrom != nil || in.PreviousSupplier != nil && !in.PreviousSupplier.NoticeGiven, "validFrom")
	check.That(m.caller.IsStaff() || in.ValidFrom == nil || !in.ValidFrom.Before(earliest), "validFrom", msgTooEarly, earliest.String())
	return nil
}

// meter keeps anyone from applying twice, and a customer from taking over another's meter.
func (m *moveIn) meter() error {
	m.MeterNumber = strings.ToUpper(strings.Join(strings.Fields(m.in.MeterNumber), ""))
	m.check.Text("meterNumber", m.MeterNumber, schleupen.MaxMeterNumber)
	if strings.ContainsRune(m.MeterNumber, 0) {
		return nil
	}
	inDivision := db.Within("contract_id", "utility_terms", "contract_id", db.Eq("division", m.tariff.Division.Code))
	same, err := meters.All(m.tx, db.And(db.Eq("number", m.MeterNumber), db.Where("NOT removed"), inDivision), db.Asc("id"))
	for _, meter := range same {
		other, err := contract.Get(m.tx, meter.ContractID)
		if err != nil {
			return err
		}
		life := other.LastSeen
		over := life.Status == contract.Rejected || life.ValidUntil != nil && life.ValidUntil.Before(*cmp.Or(m.ValidFrom, new(m.s.Today())))
		if !over && (other.PersonID == m.holder.ID || !m.caller.IsStaff()) {
			m.check.Fail(value.Conflict, "meterNumber", msgMeterInUse)
		}
	}
	return err
}

func (m *moveIn) invoices() error {
	in := m.in
	main, err := m.holder.MainAddress(m.tx)
	if err != nil {
		return err
	}
	if main != nil {
		m.GeneralAddress = &main.AddressInput
	}
	switch {
	case in.InvoiceRecipient != nil:
		m.check.That(in.InvoiceAddress == nil, "invoiceAddress", msgNotBoth, "invoiceAddress", "invoiceRecipient")
		recipient := in.InvoiceRecipient.checked(m.check.At("invoiceRecipient"), m.s.Today())
		m.Recipient, m.InvoiceAddress = &recipient.Identity, recipient.Address
	case in.InvoiceAddress != nil:
		m.InvoiceAddress = in.InvoiceAddress.Checked(m.check.At("invoiceAddress"))
	default:
		m.check.Require(main != nil, "invoiceAddress")
		m.InvoiceAddress, m.GeneralAddress = value.OrZero(m.GeneralAddress), nil
	}
	if in.BillingUnitID == nil {
		return nil
	}
	unit, err := named(m.tx, billingUnits, *in.BillingUnitID, db.Eq("person_id", m.holder.ID), "billingUnitId")
	if err != nil {
		return err
	}
	m.Unit = unit.ref()
	// Joining a unit does not move its invoices by the way.
	if in.InvoiceAddress == nil && in.InvoiceRecipient == nil {
		if unit.InvoiceRecipientName != nil {
			m.check.Fail(value.Conflict, "billingUnitId", msgOtherRecipient)
		}
		m.InvoiceAddress = *cmp.Or(unit.InvoiceAddress(), &m.InvoiceAddress)
	}
	return nil
}

func (m *moveIn) payment() error {
	if m.in.BankAccountID == nil {
		return nil
	}
	a, err := accountHeldBy(m.tx, m.caller, m.holder.ID, *m.in.BankAccountID)
	if err != nil {
		return err
	}
	checkUsable(m.check, a, DebitsAndRefunds)
	m.BankAccountID, m.Account = a.ID, new(accountOf(m.check.At("bankAccountId"), a))
	return nil
}

// lane makes the application wait for a holder whom Schleupen is yet to create.
func (m *moveIn) lane() error {
	if pin, err := pinOf(m.tx, m.holder.ID); pin != 0 || err != nil {
		return err
	}
	m.after = m.holder.ID
	known, err := m.s.knows(m.tx, m.holder.ID)
	if !known {
		m.check.Fail(value.Conflict, "personId", msgNoPIN)
	}
	return err
}

func (m *moveIn) store() (value.ID, error) {
	record := &contract.Record{
		ID: contract.UtilityPrefix.New(), Vendor: value.Schleupen, PersonID: m.holder.ID, CreatedAt: m.tx.Now,
		LastSeen: contract.Standing{Status: contract.Pending, ValidFrom: m.ValidFrom},
	}
	t := &Terms{
		ContractID: record.ID, Division: m.Division, Tariffs: Schedule[string]{{Value: m.Tariff}},
		BillingUnitID: value.OrZero(m.Unit).ID, SupplyPointID: m.point.ID,
	}
	// Until an import brings the real ones, the registers are those that the tariff bills.
	meter := MeterFacts{Number: m.MeterNumber}
	for _, code := range m.tariff.obisCodes {
		meter.Registers = append(meter.Registers, RegisterImport{RegisterFacts: RegisterFacts{OBISCode: &code, Unit: m.tariff.Division.Unit}})
	}
	if meter.Registers == nil {
		meter.Registers = []RegisterImport{{RegisterFacts: RegisterFacts{Unit: m.tariff.Division.Unit}}}
	}
	if err := contract.Save(m.tx, record); err != nil {
		return "", err
	}
	if err := supplyPoints.Put(m.tx.Tx, m.point); err != nil {
		return "", err
	}
	if err := terms.Insert(m.tx.Tx, t); err != nil {
		return "", err
	}
	return record.ID, (&storing{tx: m.tx, newID: value.Prefix.New}).meters(record.ID, []MeterFacts{meter})
}
