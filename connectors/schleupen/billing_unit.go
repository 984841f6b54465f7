package schleupen

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

func unitPath(b *builder, unit int64, action string) string {
	return "/Rechnungseinheit/" + b.id("Rechnungseinheit", unit) + "/" + url.PathEscape(action)
}

// SetNote sets a billing unit's note (PUT Rechnungseinheit/{id}/Notiz). The
// manual does not say whether an earlier note is kept.
func (c *Client) SetNote(ctx context.Context, unit int64, text string) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "SetNote", method: http.MethodPut, path: unitPath(b, unit, "Notiz"), builder: b,
		mediaType: mediaType("notiz"), fallback: done,
		body: b.object("", func(o *object) { o.requiredText("Text", text, unlimited) }),
	})
}

// Measure (Massnahme) is an accounting measure, such as a stop on reminders.
type Measure struct {
	Code string    // Kuerzel, one of the installation's codes; required
	At   time.Time // Datum; required
	// Note and Employee exist only with the override measure-form=english, and
	// are refused without it.
	Note     string
	Employee string
}

func (m Measure) encodeGerman(o *object) {
	o.requiredTime("Datum", m.At, time.RFC3339)
	o.requiredText("Kuerzel", m.Code, MaxMeasureCode)
	if m.Note != "" || m.Employee != "" {
		o.reject("Massnahme", "takes a note or an employee only with the override measure-form=english")
	}
}

func (m Measure) encodeEnglish(o *object, unit int64) {
	o.raw("isSet", "true")
	o.text("note", m.Note, unlimited)
	// A code that a number would change, such as 01, stays text.
	if id, err := strconv.Atoi(m.Code); err == nil && strconv.Itoa(id) == m.Code && len(m.Code) <= MaxMeasureCode {
		o.raw("id", m.Code)
	} else {
		o.requiredText("id", m.Code, MaxMeasureCode)
	}
	o.text("employee", m.Employee, unlimited)
	o.text("billingUnitId", strconv.FormatInt(unit, 10), unlimited)
	o.requiredTime("actionDate", m.At, time.DateOnly)
}

// SetMeasure puts a measure on a billing unit (PUT Rechnungseinheit/{id}/Massnahme).
func (c *Client) SetMeasure(ctx context.Context, unit int64, measure Measure) (Reference, error) {
	b := new(builder)
	encode := measure.encodeGerman
	if c.dialect.measureForm == "english" {
		encode = func(o *object) { measure.encodeEnglish(o, unit) }
	}
	return c.write(ctx, call{
		op: "SetMeasure", method: http.MethodPut, path: unitPath(b, unit, "Massnahme"), builder: b,
		mediaType: c.dialect.measureMediaType, body: b.object("", encode), fallback: done,
	})
}

// RemoveMeasure removes a billing unit's measure (DELETE Rechnungseinheit/{id}/Massnahme).
func (c *Client) RemoveMeasure(ctx context.Context, unit int64) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "RemoveMeasure", method: http.MethodDelete, path: unitPath(b, unit, "Massnahme"), builder: b, fallback: done,
	})
}

// InvoiceRecipient (Rechnungsempfaenger) is either a person who exists, by PIN
// alone, or the data of a new one.
type InvoiceRecipient struct {
	PIN int64 // PIN
	Person
	// Address (Anschrift) is sent as its Short form, unless the override
	// recipient-address=full is set.
	Address          *Address
	ClerkCode        string // Bearbeiter
	MarketingConsent *bool  // DSGVOOptIn
}

func (r InvoiceRecipient) encode(o *object, dialect dialect) {
	if r.PIN != 0 {
		existingKey(o, "PIN", r.PIN, r == InvoiceRecipient{PIN: r.PIN})
		return
	}
	r.Person.encode(o)
	switch {
	case r.Address == nil:
	case dialect.recipientAddress == "full":
		o.child("Anschrift", r.Address.encode)
	default:
		o.child("Anschrift", func(o *object) {
			r.Address.checkHouseNumber(o)
			r.Address.Short().encode(o)
		})
	}
	o.text("Bearbeiter", r.ClerkCode, MaxClerkCode)
	if r.MarketingConsent != nil {
		o.raw(dialect.consentKey, strconv.FormatBool(*r.MarketingConsent))
	}
}

// SetInvoiceRecipient changes who gets a billing unit's invoices (POST
// Rechnungseinheit/{id}/Rechnungsempfaenger). The vendor does not name the PIN
// of a person that it creates here.
func (c *Client) SetInvoiceRecipient(ctx context.Context, unit int64, recipient InvoiceRecipient) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "SetInvoiceRecipient", method: c.dialect.recipientMethod, path: unitPath(b, unit, c.dialect.recipientPath), builder: b,
		mediaType: mediaType("rechnungsempfaenger"), fallback: done,
		body: b.object("", func(o *object) { recipient.encode(o, c.dialect) }),
	})
}
