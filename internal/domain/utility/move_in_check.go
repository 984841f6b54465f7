package utility

import (
	"cmp"
	"strings"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoMarketKeys = value.NewMessage("utility.noMarketKeys", "This division is not supplied at this address.", "Diese Sparte wird an dieser Anschrift nicht beliefert.")
	msgNotAPlace    = value.NewMessage("utility.notAPlace", "A supply address has a street and a house number, in Germany.", "Eine Lieferanschrift hat Straße und Hausnummer und liegt in Deutschland.")
	msgMeterInUse   = value.NewMessage("utility.meterInUse", "This meter has a contract for that time. Please contact customer service.",
		"Für diesen Zähler besteht in dieser Zeit ein Vertrag. Bitte den Kundenservice ansprechen.")
	msgNotBoth = value.NewMessage("utility.notBoth", "Give {0} or {1}, not both.", "Bitte {0} oder {1} angeben, nicht beides.")
)

// moveIn builds and checks an application for a contract.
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
	// unsendableAccount is the account that should pay, if it does not fit Schleupen's fields.
	unsendableAccount *person.BankAccount
	// lane is the lane to wait in, if it is not the contract's own.
	lane value.ID
}

func (m *moveIn) checkSupplyPoint() (err error) {
	m.point = &SupplyPoint{ID: SupplyPointPrefix.New()}
	switch in := m.in; {
	case (in.SupplyPointID == nil) == (in.SupplyAddress == nil):
		m.check.Fail(value.Invalid, "supplyAddress", msgEither, "supplyPointId", "supplyAddress")
	case in.SupplyAddress != nil:
		check := m.check.At("supplyAddress")
		m.point.Address = new(in.SupplyAddress.Checked(check))
		check.That(m.point.Address.Street != nil && m.point.Address.Country == "DE", "street", msgNotAPlace)
	default:
		known, err := findForInput(m.tx, supplyPoints, *in.SupplyPointID, suppliedTo(m.caller), "supplyPointId")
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

func (m *moveIn) checkTerms() error {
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

	if previous := in.PreviousSupplier; previous != nil {
		check := check.At("previousSupplier")
		check.Text("marketPartnerNumber", previous.MarketPartnerNumber, schleupen.MaxMarketPartner)
		check.OptionalText("customerNumber", previous.CustomerNumber, schleupen.MaxPreviousCustomerNumber)
		check.OptionalText("balancingGroup", previous.BalancingGroup, schleupen.MaxBalancingGroup)
	}
	check.Require(in.ValidFrom != nil || in.PreviousSupplier != nil && !in.PreviousSupplier.NoticeGiven, "validFrom")
	if in.ValidFrom != nil {
		m.ValidFrom = new(m.s.supplyDay(check, m.caller, in.DivisionCode, "validFrom", *in.ValidFrom))
	}
	return nil
}

// checkMeter refuses a second application for a meter, and a customer's application for someone else's.
func (m *moveIn) checkMeter() error {
	m.MeterNumber = strings.ToUpper(strings.Join(strings.Fields(m.in.MeterNumber), ""))
	m.check.Text("meterNumber", m.MeterNumber, schleupen.MaxMeterNumber)
	if strings.ContainsRune(m.MeterNumber, 0) {
		return nil
	}
	// Anyone can sign up, and a refusal would reveal who is supplied until when. The application
	// waits for staff, and is checked again then.
	if !m.holder.Verified() && !m.caller.IsStaff() {
		return nil
	}
	if err := m.tx.Lock(value.ID("meter " + NormalMeterNumber(m.MeterNumber))); err != nil {
		return err
	}
	same, err := meters.All(m.tx, db.And(sameMeter(m.MeterNumber), db.Where("NOT removed")), db.Asc("id"))
	for _, meter := range same {
		other, err := contract.Get(m.tx, meter.ContractID)
		if err != nil {
			return err
		}
		t, err := terms.Get(m.tx, other.ID)
		if err != nil {
			return err
		}
		standing := other.LastSeen
		over := standing.Status == contract.Rejected || standing.ValidUntil != nil && standing.ValidUntil.Before(*cmp.Or(m.ValidFrom, new(m.s.Today())))
		if !over && t.Division == m.Division && (other.PersonID == m.holder.ID || !m.caller.IsStaff()) {
			m.check.Fail(value.Conflict, "meterNumber", msgMeterInUse)
		}
	}
	return err
}

func (m *moveIn) checkInvoicing() error {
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
	unit, err := findForInput(m.tx, billingUnits, *in.BillingUnitID, db.Eq("person_id", m.holder.ID), "billingUnitId")
	if err != nil {
		return err
	}
	m.Unit = unit.ref()
	// Joining a unit must not change its invoice address as a side effect.
	if in.InvoiceAddress == nil && in.InvoiceRecipient == nil {
		if unit.InvoiceRecipientName != nil {
			m.check.Fail(value.Conflict, "billingUnitId", msgOtherRecipient)
		}
		m.InvoiceAddress = *cmp.Or(unit.InvoiceAddress(), &m.InvoiceAddress)
	}
	return nil
}

func (m *moveIn) checkPayment() error {
	if m.in.BankAccountID == nil {
		return nil
	}
	a, err := accountHeldBy(m.tx, m.caller, m.holder.ID, *m.in.BankAccountID)
	if err != nil {
		return err
	}
	checkUsable(m.check, a, DebitsAndRefunds, m.s.Today())
	limitCheck := value.NewCheck()
	if account := accountOf(limitCheck, a); limitCheck.Err() == nil {
		m.BankAccountID, m.Account = a.ID, &account
	} else {
		m.unsendableAccount = a
	}
	return nil
}

// chooseLane queues the application behind the creation of its holder, if Schleupen does not have them yet.
func (m *moveIn) chooseLane() error {
	if pin, err := pinOf(m.tx, m.holder.ID); pin != 0 || err != nil {
		return err
	}
	m.lane = m.holder.ID
	known, err := m.s.personExists(m.tx, m.holder.ID)
	// A sign-up's application waits until staff have verified them, which creates them there.
	if !known && (m.holder.Verified() || m.caller.IsStaff()) {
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
		YearlyUse: m.total(),
	}
	// Until an import brings the real ones, the registers are those that the tariff bills.
	meter := MeterImport{Number: m.MeterNumber}
	for _, code := range m.tariff.obisCodes {
		meter.Registers = append(meter.Registers, RegisterImport{RegisterInfo: RegisterInfo{OBISCode: &code, Unit: m.tariff.Division.meteredUnit()}})
	}
	if meter.Registers == nil {
		meter.Registers = []RegisterImport{{RegisterInfo: RegisterInfo{Unit: m.tariff.Division.meteredUnit()}}}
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
	waiting := &catchUp{contractID: record.ID, personID: m.holder.ID, applied: m.invoicing(), newUnit: m.Unit == nil, joined: m.Unit != nil}
	if err := catchUps.Insert(m.tx.Tx, waiting); err != nil {
		return "", err
	}
	return record.ID, cmp.Or(addMeter(m.tx, record.ID, meter), m.reportUnsendable(record.ID))
}
