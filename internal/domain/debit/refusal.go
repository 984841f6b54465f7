package debit

import (
	"context"
	"errors"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgCharset = value.NewMessage("debit.charset",
		"Micropayment's character set ({0}) cannot hold this text. Use Latin letters.",
		"Der Zeichensatz von Micropayment ({0}) kann diesen Text nicht darstellen. Bitte lateinische Buchstaben verwenden.")
	msgUnsendable = value.NewMessage("debit.unsendable",
		"Micropayment cannot take the value for its field {0}. Nothing was sent.",
		"Micropayment kann den Wert für sein Feld {0} nicht annehmen. Es wurde nichts übermittelt.")
	msgSEPAOnly = value.NewMessage("debit.sepaOnly",
		"This needs the SEPA generation of Micropayment's interface.",
		"Dafür ist die SEPA-Generation der Micropayment-Schnittstelle nötig.")
)

// userError turns a connector's refusal into a user error for a field, or for none. It masks long
// numbers, since the vendor's text can repeat an account number and analysts read it.
func userError(err error, field string) error {
	failure, ok := errors.AsType[*connectors.Error](err)
	if !ok || failure.Class != connectors.Refused {
		return err
	}
	if unsendable, ok := errors.AsType[*micropayment.FieldError](err); ok {
		return value.Refuse(value.Invalid, field, msgUnsendable, unsendable.Field)
	}
	refusal := value.RejectedBy(value.Micropayment, failure.Code, value.MaskLongNumbers(failure.Message))
	if field != "" {
		refusal[0].Field = strings.Split("input."+field, ".")
	}
	return refusal
}

// maskedSend wraps a Kind's Send so that its refusals pass through userError. Do not wrap a
// LookUp: there a user error would mark the write as failed.
func maskedSend[W any](send func(context.Context, W) (operation.Verdict, error)) func(context.Context, W) (operation.Verdict, error) {
	return func(ctx context.Context, w W) (operation.Verdict, error) {
		verdict, err := send(ctx, w)
		return verdict, userError(err, "")
	}
}

// maskedPrepare is maskedSend for a Kind's Prepare.
func maskedPrepare[W any](prepare func(context.Context, W) error) func(context.Context, W) error {
	return func(ctx context.Context, w W) error { return userError(prepare(ctx, w), "") }
}

// refusedByVendor reports whether the refusal came from Micropayment itself, not from our client's validation.
func refusedByVendor(err error) bool {
	_, unsent := errors.AsType[*micropayment.FieldError](err)
	return connectors.ClassOf(err) == connectors.Refused && !unsent
}

// checkText checks a text that may be transliterated to the vendor's character set, which can make it longer.
func (s *Service) checkText(check value.Check, field string, text *string, limit int) {
	check.OptionalText(field, text, limit)
	fitted, err := s.client.Charset().Fit(value.OrZero(text))
	check.That(err == nil, field, msgCharset, string(s.client.Charset()))
	check.OptionalText(field, &fitted, limit)
}

// checkVerbatim checks a text that must arrive as it is.
func (s *Service) checkVerbatim(check value.Check, field string, text *string, limit int) {
	check.OptionalText(field, text, limit)
	check.That(s.client.Charset().Holds(value.OrZero(text)), field, msgCharset, string(s.client.Charset()))
}
