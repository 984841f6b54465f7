package sim

import (
	"cmp"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// contractRequest is a request for a new contract.
type contractRequest struct {
	Contract
	supplyAddress  Address
	partner        Person
	recipient      *Person
	generalAddress *Address
	invoiceAddress *Address
	accounts       []ownedAccount
	hasForecast    bool
	reason         string
	givesNotice    bool
}

type ownedAccount struct {
	BankAccount
	owner *Person
}

func (s *Simulator) readContractRequest(f *fields) contractRequest {
	f.need("Abnahmestelle", "Vertragspartner", "Rechnungsanschrift", "Geschaeftsbereich", "Tarifkuerzel",
		"Zaehlernummer", "Lieferantenschluessel", "Netzbetreiber")
	var a contractRequest
	if address := child(f, "Abnahmestelle", s.readSupplyPoint); address != nil {
		a.SupplyPoint, a.supplyAddress = address.ID, *address
	}
	if partner := child(f, "Vertragspartner", s.readParty); partner != nil {
		a.partner = *partner
	}
	a.recipient = child(f, "AbweichenderRechnungsempfaenger", s.readParty)
	a.generalAddress = child(f, "AllgemeineAnschrift", readShortAddress)
	a.invoiceAddress = child(f, "Rechnungsanschrift", readShortAddress)
	a.BillingUnit = f.integer("RechnungseinheitId")
	s.unitOf(f.request, a.partner.PIN, a.BillingUnit)
	a.accounts = children(f, "Bankverbindungen", func(f *fields) ownedAccount {
		account := readBankAccount(f)
		account.ValidFrom = cmp.Or(account.ValidFrom, s.today())
		return ownedAccount{account, child(f, "AbwKontoinhaber", s.readParty)}
	})

	previous, notice := f.text("Vorlieferant", 35), f.oneOf("VorlieferantKuendigen", "J", "N")
	if previous == "" && notice == "J" {
		f.reject("VorlieferantKuendigen", "setzt einen Vorlieferanten voraus")
	}
	if a.givesNotice = previous != "" && notice != "N"; !a.givesNotice {
		f.need("Vertragsbeginn")
	}
	a.reason = "E01"
	if previous != "" {
		a.reason = "E03"
	}
	a.reason = cmp.Or(f.text("Transaktionsgrund", 3), a.reason)
	a.Start, a.Division = f.date("Vertragsbeginn"), f.text("Geschaeftsbereich", 4)
	a.Tariff, a.MeterNumber = f.text("Tarifkuerzel", 8), f.text("Zaehlernummer", 20)
	a.hasForecast = f.decimal("PrognoseHT", 12, 6)+f.decimal("PrognoseNT", 12, 6) != ""

	f.text("VorlieferantEIC", 16)
	f.text("VorlieferantKundennummer", 70)
	f.text("Lieferantenschluessel", 16)
	f.text("Netzbetreiber", 35)
	checkBillingFields(f)
	checkOrigin(f)
	return a
}

// readSupplyPoint returns an address or, as ID, the key of a supply point.
func (s *Simulator) readSupplyPoint(f *fields) Address {
	if f.has("Id") {
		return Address{ID: s.supplyPoint(f.request, f.integer("Id")).ID}
	}
	f.need("PLZ", "Ort", "Strasse", "Hausnummer")
	return Address{
		Postcode: f.text("PLZ", 10), City: f.text("Ort", 40), District: f.text("Ortsteil", 40),
		Street: f.text("Strasse", 40), HouseNumber: f.text("Hausnummer", 16), Country: "D",
	}
}

func (s *Simulator) createContract(r *request) response {
	a := object(r, r.body, s.readContractRequest)
	if r.refusal != nil {
		return *r.refusal
	}
	j := &job{op: OpCreateContract}
	if a.givesNotice {
		j.messages = append(j.messages, message{"E35", a.reason, "Kündigung"})
	}
	j.messages = append(j.messages, message{"E01", a.reason, "Anmeldung"})
	if !a.hasForecast {
		j.warnings = append(j.warnings, "Ohne Verbrauchsprognose wurde kein Abschlag berechnet.")
	}
	j.apply = func() {
		j.contractNumber = s.applyContractRequest(a).Number
		s.Record(OpCreateContract, Key(a.MeterNumber, a.Tariff, a.Start))
	}
	return s.startProcess(j)
}

func (s *Simulator) applyContractRequest(a contractRequest) *Contract {
	partner := s.resolve(a.partner)
	now := s.Now().In(simkit.Berlin)
	a.PIN = partner.PIN
	a.Start = cmp.Or(a.Start, time.Date(now.Year(), now.Month()+1, 1, 0, 0, 0, 0, simkit.Berlin).Format(time.DateOnly))
	a.TariffFrom = a.Start
	contract := s.storeContract(a.Contract)

	unit, payer := s.units[contract.BillingUnit], partner
	if a.recipient != nil {
		payer = s.resolve(*a.recipient)
		unit.Recipient = payer.PIN
	}
	unit.InvoiceAddress = s.findOrAddAddress(payer, *a.invoiceAddress)
	switch {
	case a.generalAddress != nil:
		s.findOrAddAddress(partner, *a.generalAddress)
	case a.recipient != nil && a.supplyAddress.ID == 0:
		s.findOrAddAddress(partner, a.supplyAddress)
	}
	for _, account := range a.accounts {
		owner := partner
		if account.owner != nil {
			owner = s.resolve(*account.owner)
		}
		s.changeAccount(owner, unit, account.BankAccount)
	}
	return contract
}
