package schleupen

import (
	"context"
	"net/http"

	"github.com/shopspring/decimal"
)

// NewContract (Vertragsanlage) is a move-in or, with a PreviousSupplier, a
// supplier switch.
type NewContract struct {
	SupplyPoint SupplyPoint // Abnahmestelle; required
	Partner     Party       // Vertragspartner; required
	// GeneralAddress (AllgemeineAnschrift) is the partner's, where that is not InvoiceAddress.
	GeneralAddress *ShortAddress
	// InvoiceRecipient (AbweichenderRechnungsempfaenger) gets the invoices in the partner's place.
	InvoiceRecipient *Party
	InvoiceAddress   ShortAddress      // Rechnungsanschrift; required
	BillingUnit      int64             // RechnungseinheitId, to use one that exists
	BankAccounts     []ContractAccount // Bankverbindungen
	// Start (Vertragsbeginn) is required unless the process gives a previous
	// supplier notice; it then defaults to the earliest day.
	Start            Date
	Division         string            // Geschaeftsbereich; required
	Tariff           string            // Tarifkuerzel; required
	PreviousSupplier *PreviousSupplier // Vorlieferant
	MeterNumber      string            // Zaehlernummer; required
	ForecastPeak     *decimal.Decimal  // PrognoseHT, a year's use at the single or peak rate
	ForecastOffPeak  *decimal.Decimal  // PrognoseNT
	SupplierKey      string            // Lieferantenschluessel; required
	GridOperator     string            // Netzbetreiber, a market partner number; required
	// TransactionReason (Transaktionsgrund) is a UTILMD code. The default is E01
	// for a move-in and E03 for a switch.
	TransactionReason string
	BillingFields     []BillingField // Abrechnungsfeldwerte
	Origin            Origin
}

func (c NewContract) encode(o *object) {
	o.child("Abnahmestelle", c.SupplyPoint.encode)
	o.child("Vertragspartner", c.Partner.encode)
	if c.GeneralAddress != nil {
		o.child("AllgemeineAnschrift", c.GeneralAddress.encode)
	}
	if c.InvoiceRecipient != nil {
		o.child("AbweichenderRechnungsempfaenger", c.InvoiceRecipient.encode)
	}
	o.child("Rechnungsanschrift", c.InvoiceAddress.encode)
	o.integer("RechnungseinheitId", c.BillingUnit)
	list(o, "Bankverbindungen", c.BankAccounts, ContractAccount.encode)
	givesNotice := c.PreviousSupplier != nil && !c.PreviousSupplier.NoticeGiven
	o.require("Vertragsbeginn", givesNotice || !c.Start.IsZero())
	o.date("Vertragsbeginn", c.Start)
	o.requiredText("Geschaeftsbereich", c.Division, MaxDivision)
	o.requiredText("Tarifkuerzel", c.Tariff, MaxTariff)
	if c.PreviousSupplier != nil {
		c.PreviousSupplier.encode(o)
	}
	o.requiredText("Zaehlernummer", c.MeterNumber, MaxMeterNumber)
	o.decimal("PrognoseHT", c.ForecastPeak, MaxReadingDigits, MaxReadingDecimals)
	o.decimal("PrognoseNT", c.ForecastOffPeak, MaxReadingDigits, MaxReadingDecimals)
	o.requiredText("Lieferantenschluessel", c.SupplierKey, MaxSupplierKey)
	o.requiredText("Netzbetreiber", c.GridOperator, MaxMarketPartner)
	o.text("Transaktionsgrund", c.TransactionReason, MaxTransactionReason)
	list(o, "Abrechnungsfeldwerte", c.BillingFields, BillingField.encode)
	c.Origin.encode(o)
}

// PreviousSupplier is the supplier that a customer leaves.
type PreviousSupplier struct {
	MarketPartner  string // Vorlieferant, its market partner number; required
	BalancingGroup string // VorlieferantEIC
	CustomerNumber string // VorlieferantKundennummer
	// NoticeGiven says that the old contract is terminated already, so that the
	// process must not do it. It is the opposite of VorlieferantKuendigen.
	NoticeGiven bool
}

func (s PreviousSupplier) encode(o *object) {
	o.requiredText("Vorlieferant", s.MarketPartner, MaxMarketPartner)
	o.text("VorlieferantEIC", s.BalancingGroup, MaxBalancingGroup)
	o.text("VorlieferantKundennummer", s.CustomerNumber, MaxPreviousCustomerNumber)
	o.flag("VorlieferantKuendigen", new(!s.NoticeGiven))
}

// ContractAccount is a bank account of a new contract.
type ContractAccount struct {
	BankAccount
	Owner *Party // AbwKontoinhaber, where that is not the partner
}

func (a ContractAccount) encode(o *object) {
	a.BankAccount.encode(o)
	if a.Owner != nil {
		o.child("AbwKontoinhaber", a.Owner.encode)
	}
}

// BillingField (Abrechnungsfeldwert) sets one of a tariff's fields on a contract.
type BillingField struct {
	Reference string // Feldreferenz; required
	Value     string // Wert; required
}

func (f BillingField) encode(o *object) {
	o.requiredText("Feldreferenz", f.Reference, unlimited)
	o.requiredText("Wert", f.Value, MaxBillingFieldValue)
}

// Origin names the calling system as the installation knows it.
type Origin struct {
	Name    string // Herkunft; the default is PORTAL
	Version string // HerkunftVersion; the default is 1.0
}

func (origin Origin) encode(o *object) {
	o.text("Herkunft", origin.Name, MaxOrigin)
	o.text("HerkunftVersion", origin.Version, MaxOriginVersion)
}

// CreateContract starts a move-in or a supplier switch (POST Vertragsanlage).
// The reference is a process, which shows the contract's number once it has succeeded.
func (c *Client) CreateContract(ctx context.Context, contract NewContract) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "CreateContract", method: http.MethodPost, path: "/Vertragsanlage", builder: b,
		mediaType: mediaType("vertragsanlage"), body: b.object("", contract.encode), fallback: accepted,
	})
}
