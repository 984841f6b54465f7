package schleupen

import (
	"context"
	"net/http"
	"time"

	"github.com/shopspring/decimal"
)

// MarketRole (Ableseverantwortlicher) says who is responsible for a reading.
type MarketRole string

// The roles. The vendor's default is RoleGridOperator.
const (
	RoleSupplier      MarketRole = "LIE"
	RoleMeterOperator MarketRole = "MSB"
	RoleGridOperator  MarketRole = "VNB"
)

// MeterReading (Zaehlerstand) is what one meter showed at one time.
type MeterReading struct {
	MeterNumber string            // Zaehlernummer; required
	Division    string            // Geschaeftsbereich, where the number alone is ambiguous
	At          time.Time         // Zeitpunkt, which the vendor keeps to the minute; required
	Registers   []RegisterReading // Zaehlwerksstaende; one at least
	Reason      string            // Ablesegrund; the default is 05, an interim reading
	Method      string            // Ablesekennzeichen; the default is 001, read by the customer
	Responsible MarketRole        // Ableseverantwortlicher
	Overwrite   bool              // BestehendeAktualisieren: replace a reading of the same time
}

// RegisterReading (Zaehlwerksstand) is one register's value. Unless the meter
// has a single register, it needs OBIS (the surest), Number or Kind.
type RegisterReading struct {
	Number         string           // Zaehlwerknummer
	OBIS           string           // ObisCode
	Kind           string           // Zaehlwerksart
	Value          decimal.Decimal  // Stand; zero is sent too
	CalorificValue *decimal.Decimal // Brennwert
	StateNumber    *decimal.Decimal // Zustandszahl
}

func (m MeterReading) encode(o *object, dialect dialect) {
	o.requiredText("Zaehlernummer", m.MeterNumber, MaxMeterNumber)
	o.text("Geschaeftsbereich", m.Division, MaxDivision)
	o.requiredTime("Zeitpunkt", m.At, "2006-01-02T15:04-07:00")
	o.require("Zaehlwerksstaende", len(m.Registers) > 0)
	list(o, "Zaehlwerksstaende", m.Registers, func(r RegisterReading, o *object) {
		o.require("ObisCode", len(m.Registers) == 1 || r.Number+r.OBIS+r.Kind != "")
		o.text(dialect.registerNumberKey, r.Number, MaxRegisterNumber)
		o.text("ObisCode", r.OBIS, unlimited)
		o.text("Zaehlwerksart", r.Kind, unlimited)
		o.decimal("Brennwert", r.CalorificValue, MaxFactorDigits, MaxFactorDecimals)
		o.decimal("Zustandszahl", r.StateNumber, MaxFactorDigits, MaxFactorDecimals)
		o.decimal("Stand", &r.Value, MaxReadingDigits, MaxReadingDecimals)
	})
	o.text("Ablesegrund", m.Reason, MaxReadingReason)
	o.text("Ablesekennzeichen", m.Method, MaxReadingMethod)
	choice(o, "Ableseverantwortlicher", m.Responsible, RoleSupplier, RoleMeterOperator, RoleGridOperator)
	if m.Overwrite {
		o.flag("BestehendeAktualisieren", &m.Overwrite)
	}
}

// ImportReadings hands in meter readings (POST Zaehlerstandsimport). The
// reference is Accepted: an import has no status. If the vendor rejects a list
// of several, the cause is ErrPartlyApplied.
func (c *Client) ImportReadings(ctx context.Context, readings ...MeterReading) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "ImportReadings", method: http.MethodPost, path: "/Zaehlerstandsimport", builder: b,
		mediaType: mediaType("zaehlerstand"), fallback: accepted, items: len(readings),
		body: array(b, "Zaehlerstaende", readings, func(m MeterReading, o *object) { m.encode(o, c.dialect) }),
	})
}
