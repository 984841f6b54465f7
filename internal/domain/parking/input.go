package parking

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// maxCode is the largest of entervo's small numbers, such as a template's.
	maxCode = 65535
	// maxFreeText bounds the texts for which entervo states no limit.
	maxFreeText = 255
	// maxRows bounds the list of one write.
	maxRows = 1000
)

var (
	msgStaffOnly          = value.NewMessage("parking.staffOnly", "Only staff can set this.", "Das können nur Mitarbeitende festlegen.")
	msgRange              = value.NewMessage("parking.range", "Give a whole number from {0} to {1}.", "Bitte eine ganze Zahl von {0} bis {1} angeben.")
	msgRows               = value.NewMessage("parking.rows", "Give {0} to {1} entries; this has {2}.", "Erlaubt sind {0} bis {1} Einträge; angegeben sind {2}.")
	msgCurrency           = value.NewMessage("parking.currency", "The car park charges in {0}.", "Das Parkhaus rechnet in {0} ab.")
	msgUnknownNotSettable = value.NewMessage("parking.unnamed", "UNKNOWN can be read but not set.", "UNKNOWN kann gelesen, aber nicht gesetzt werden.")
	msgNoChange           = value.NewMessage("parking.noChange", "Give at least one field to change.", "Bitte mindestens ein Feld angeben, das sich ändern soll.")
	msgBackwards          = value.NewMessage("parking.backwards", "The end must not be before the start.", "Das Ende darf nicht vor dem Beginn liegen.")
)

// inputForm validates a mutation's input, or a part of it, within the transaction that records the operation.
type inputForm struct {
	value.Check
	tx       *event.Tx
	caller   auth.Caller
	currency string
	// creating is set for a new record, which has nothing that null could clear.
	creating bool
}

func (s *Service) newForm(tx *event.Tx, caller auth.Caller) inputForm {
	return inputForm{Check: value.NewCheck(), tx: tx, caller: caller, currency: s.currency}
}

func (f inputForm) withCheck(check value.Check) inputForm {
	f.Check = check
	return f
}

func (f inputForm) today() value.Date { return value.Today(f.tx.Now) }

// staffOnly reports each of the fields that a customer has given.
func (f inputForm) staffOnly(fields ...givenField) {
	for _, field := range fields {
		f.That(!field.given || f.caller.IsStaff(), field.name, msgStaffOnly)
	}
}

// givenField says whether an input gives a field.
type givenField struct {
	name  string
	given bool
}

// nullAs returns a field's value, blank if it is set to null, or nil if it is omitted.
func nullAs[T any](f inputForm, given graphql.Omittable[*T], blank T) *T {
	if given.IsSet() && given.Value() == nil && !f.creating {
		return &blank
	}
	return given.Value()
}

// notNull reads a field that may be left out, but not set to null.
func notNull[T any](f inputForm, field string, given graphql.Omittable[*T]) *T {
	f.Require(f.creating || !given.IsSet() || given.Value() != nil, field)
	return given.Value()
}

func (f inputForm) text(field string, given graphql.Omittable[*string], limit int) *string {
	f.OptionalText(field, given.Value(), limit)
	return nullAs(f, given, "")
}

func (f inputForm) requiredText(field string, given graphql.Omittable[*string], limit int) *string {
	if given.Value() != nil {
		f.Text(field, *given.Value(), limit)
	}
	return notNull(f, field, given)
}

func (f inputForm) cents(field string, amount value.MoneyInput, lowest int64) int64 {
	f.At(field).That(amount.Currency == f.currency, "currency", msgCurrency, f.currency)
	amount.Currency = value.EUR // The checks for euros apply to every currency that can be configured.
	return f.Euros(field, amount, lowest).Cents
}

func (f inputForm) optionalCents(field string, amount *value.MoneyInput, lowest int64) *int64 {
	if amount == nil {
		return nil
	}
	return new(f.cents(field, *amount, lowest))
}

// fee reads an amount in cents. Null means 0.
func (f inputForm) fee(field string, given graphql.Omittable[*value.MoneyInput]) *int64 {
	return f.optionalCents(field, nullAs(f, given, value.MoneyInput{Currency: f.currency}), 0)
}

func (f inputForm) checkCount(field string, count, lowest, highest int) {
	f.That(lowest <= count && count <= highest, field, msgRows, strconv.Itoa(lowest), strconv.Itoa(highest), strconv.Itoa(count))
}

// checkRange checks a number, if there is one, and returns it.
func checkRange(check value.Check, field string, number *int, lowest, highest int) *int {
	check.That(number == nil || lowest <= *number && *number <= highest, field, msgRange, strconv.Itoa(lowest), strconv.Itoa(highest))
	return number
}

// contractNumber parses a contract number as people type it.
func contractNumber(check value.Check, field, text string) int {
	number, _ := strconv.Atoi(strings.TrimSpace(text)) // Text that is not a number gives 0, which is out of range.
	return *checkRange(check, field, &number, entervo.MinContractID, entervo.MaxContractID)
}

// codeOf reads an enum value, if there is one, as entervo's code.
func codeOf[Code comparable, Name ~string](check value.Check, field string, known enumNames[Code, Name], name *Name) *Code {
	code := known.code(name)
	check.That(name == nil || code != nil, field, msgUnknownNotSettable)
	return code
}

// inOrder reports whether first is not after last. It is true if either is nil.
func inOrder(first, last *value.Date) bool {
	return first == nil || last == nil || !last.Before(*first)
}

// checkValidity applies entervo's rule that a record lasts for two days or more.
func checkValidity(check value.Check, field string, first, last *value.Date) {
	if first != nil && last != nil {
		check.That(last.After(*first), field, msgEndsTooSoon, first.String())
	}
}

// badArgument returns the check's first error as a query error, since a query has no userErrors.
func badArgument(ctx context.Context, argument string, check value.Check) error {
	userErrors, found := errors.AsType[value.UserErrors](check.Err())
	if !found {
		return nil
	}
	return value.BadInput("%s.%s: %s", argument, strings.Join(userErrors[0].Field[1:], "."), userErrors[0].Message(ctx))
}

func wireAmount(cents *int64) *entervo.Amount {
	if cents == nil {
		return nil
	}
	return new(entervo.Cents(*cents))
}

// missing reports that an id is unknown, or someone else's.
func (f inputForm) missing(field string) { f.Fail(value.NotFound, field, value.Missing(field)[0].Key) }
