package schleupen

import (
	"context"
	"net/http"
)

// PaymentBlock (Zahlsperre) keeps a booking from being paid or collected.
type PaymentBlock struct {
	Until  Date   // ZahlsperreBis, when it lifts by itself
	Reason string // Grund
}

func (p PaymentBlock) encode(o *object) {
	o.date("ZahlsperreBis", p.Until)
	o.text("Grund", p.Reason, unlimited)
}

// SetPaymentBlock sets or replaces a booking's payment block (PUT Buchung/{id}/Zahlsperre).
func (c *Client) SetPaymentBlock(ctx context.Context, booking int64, block PaymentBlock) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "SetPaymentBlock", method: http.MethodPut, path: blockPath(b, booking), builder: b,
		mediaType: mediaType("zahlsperre"), body: b.object("", block.encode), fallback: done,
	})
}

// RemovePaymentBlock lifts a booking's payment block, if it has one (DELETE Buchung/{id}/Zahlsperre).
func (c *Client) RemovePaymentBlock(ctx context.Context, booking int64) (Reference, error) {
	b := new(builder)
	return c.write(ctx, call{
		op: "RemovePaymentBlock", method: http.MethodDelete, path: blockPath(b, booking), builder: b, fallback: done,
	})
}

func blockPath(b *builder, booking int64) string {
	return "/Buchung/" + b.id("Buchung", booking) + "/Zahlsperre"
}
