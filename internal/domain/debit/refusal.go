package debit

import (
	"errors"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/micropayment"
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

// worded turns a connector's refusal into a user error for a field, or for none.
// The vendor's text can repeat an account number, and analysts read it.
func worded(err error, field string) error {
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

// refusedByVendor reports whether Micropayment itself, and not its client, said no.
func refusedByVendor(err error) bool {
	_, unsent := errors.AsType[*micropayment.FieldError](err)
	return connectors.ClassOf(err) == connectors.Refused && !unsent
}

// checkProse checks a text that may lose accents on the way, and so grow.
func (s *Service) checkProse(check value.Check, field string, text *string, limit int) {
	check.OptionalText(field, text, limit)
	fitted, err := s.client.Charset().Fit(value.OrZero(text))
	check.That(err == nil, field, msgCharset, string(s.client.Charset()))
	check.OptionalText(field, &fitted, limit)
}

// checkExact checks a text that must arrive as it is.
func (s *Service) checkExact(check value.Check, field string, text *string, limit int) {
	check.OptionalText(field, text, limit)
	check.That(s.client.Charset().Holds(value.OrZero(text)), field, msgCharset, string(s.client.Charset()))
}
