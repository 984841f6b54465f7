package schleupen

import (
	"context"
	"net/http"
	"net/url"

	"github.com/google/uuid"
	"github.com/shopspring/decimal"
)

// ContractKey names a contract. Both fields are required.
type ContractKey struct {
	Number   string // Vertragsnummer
	Division string // Geschaeftsbereich
}

func (k ContractKey) encode(o *object) {
	o.requiredText("Vertragsnummer", k.Number, MaxContractNumber)
	o.requiredText("Geschaeftsbereich", k.Division, MaxDivision)
}

// Calculation (Ermittlungsart) is how the vendor works out future instalments.
type Calculation string

// The calculations.
const (
	FixedPerBillingPeriod Calculation = "FesterBetragProAbrechnungsperiode"
	FixedAmount           Calculation = "FesterBetrag"
	EvenWithRemainderLast Calculation = "GleichmaessigLetzterAbschlagMitRest"
	AlwaysIfLower         Calculation = "ImmerAendernWennNiedrigerAlsAlt"
	AlwaysIfHigher        Calculation = "ImmerAendernWennHoeherAlsAlt"
	OnceIfLower           Calculation = "EinmaligAendernWennNiedrigerAlsAlt"
	OnceIfHigher          Calculation = "EinmaligAendernWennHoeherAlsAlt"
	NoCalculation         Calculation = "Keine"
	Calculated            Calculation = "Berechnen"
)

// InstalmentChange (Abschlagsaenderung) sets a contract's instalment.
type InstalmentChange struct {
	// ID is required and becomes the task's id. Store it before the call: after
	// a lost answer, Client.Task finds the change by it. The vendor is not known
	// to recognise an ID that comes twice.
	ID          uuid.UUID //nolint:misspell // Identifikation is the vendor's key.
	Contract    ContractKey
	Amount      decimal.Decimal // Abschlag, in euros; zero is sent too
	ValidFrom   Date            // GueltigAb; required
	PerYear     int             // Anzahl
	NextDue     Date            // DatumNaechsteSollstellung, the earliest day
	Calculation Calculation     // Ermittlungsart
	LetterDate  Date            // BriefdruckDatum; without it there is no letter
	LetterForm  string          // BriefdruckFormular
	Origin      Origin
}

func (i InstalmentChange) encode(o *object, dialect dialect) {
	i.Contract.encode(o)
	amount := o.fixed("Abschlag", i.Amount, MaxInstalmentDigits, MaxInstalmentDecimals)
	if dialect.instalmentAmount == "string" {
		amount = quote(amount)
	}
	o.raw("Abschlag", amount)
	o.requiredDate("GueltigAb", i.ValidFrom)
	o.integer("Anzahl", int64(i.PerYear))
	o.date("DatumNaechsteSollstellung", i.NextDue)
	choice(o, "Ermittlungsart", i.Calculation, FixedPerBillingPeriod, FixedAmount, EvenWithRemainderLast,
		AlwaysIfLower, AlwaysIfHigher, OnceIfLower, OnceIfHigher, NoCalculation, Calculated)
	o.date("BriefdruckDatum", i.LetterDate)
	o.text("BriefdruckFormular", i.LetterForm, unlimited)
	i.Origin.encode(o)
	o.require("Identifikation", i.ID != uuid.Nil)
	o.text("Identifikation", i.ID.String(), unlimited)
}

// ChangeInstalment changes an instalment (POST Abschlagsaenderung). The
// reference is a task.
func (c *Client) ChangeInstalment(ctx context.Context, change InstalmentChange) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "ChangeInstalment", method: http.MethodPost, path: "/Abschlagsaenderung", builder: b,
		mediaType: mediaType("abschlagsaenderung"), body: b.object("", func(o *object) { change.encode(o, c.dialect) }),
		fallback: Reference{State: FollowTask, StatusID: change.ID.String()},
	})
}

// TariffChange (Tarifwechsel) moves a contract to another tariff.
type TariffChange struct {
	Contract      ContractKey
	Tariff        string         // Tarifkuerzel; required
	ValidFrom     Date           // GueltigAb; required
	BillingFields []BillingField // Abrechnungsfeldwerte
}

func (t TariffChange) encode(o *object) {
	t.Contract.encode(o)
	o.requiredText("Tarifkuerzel", t.Tariff, MaxTariff)
	o.requiredDate("GueltigAb", t.ValidFrom)
	list(o, "Abrechnungsfeldwerte", t.BillingFields, BillingField.encode)
}

// ChangeTariff changes a tariff (POST Tarifwechsel). The reference is a process
// as a rule, but the manual leaves room for a task.
func (c *Client) ChangeTariff(ctx context.Context, change TariffChange) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "ChangeTariff", method: http.MethodPost, path: "/Tarifwechsel", builder: b,
		mediaType: mediaType("tarifwechsel"), body: b.object("", change.encode), fallback: accepted,
	})
}

// Termination (Vertragsaufloesung) ends a contract.
type Termination struct {
	Contract          ContractKey
	End               Date   // Vertragsende; required
	TransactionReason string // Transaktionsgrund, a UTILMD code; the default is E01
	Origin            Origin
}

func (t Termination) encode(o *object) {
	t.Contract.encode(o)
	o.requiredDate("Vertragsende", t.End)
	o.text("Transaktionsgrund", t.TransactionReason, MaxTransactionReason)
	t.Origin.encode(o)
}

// TerminateContract ends a contract (POST Vertragsaufloesung). The reference is a process.
func (c *Client) TerminateContract(ctx context.Context, termination Termination) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "TerminateContract", method: http.MethodPost, path: "/" + url.PathEscape(c.dialect.terminationPath), builder: b,
		mediaType: mediaType("vertragsaufloesung"), body: b.object("", termination.encode), fallback: accepted,
	})
}
