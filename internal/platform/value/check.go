package value

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxCents is the largest amount that every vendor's integer fields hold.
const maxCents = 999_999_999

var (
	msgRequired  = NewMessage("required", "A value is required.", "Hier ist eine Angabe nötig.")
	msgTooLong   = NewMessage("tooLong", "At most {0} characters are allowed; this has {1}.", "Erlaubt sind höchstens {0} Zeichen; angegeben sind {1}.")
	msgControl   = NewMessage("controlCharacter", "The text contains a control character.", "Der Text enthält ein Steuerzeichen.")
	msgCurrency  = NewMessage("money.currency", "Only EUR is accepted.", "Nur EUR ist möglich.")
	msgDecimals  = NewMessage("money.decimals", "An amount has at most two decimals.", "Ein Betrag hat höchstens zwei Nachkommastellen.")
	msgTooSmall  = NewMessage("money.tooSmall", "The amount must be at least {0}.", "Der Betrag muss mindestens {0} sein.")
	msgTooLarge  = NewMessage("money.tooLarge", "The amount must be at most {0}.", "Der Betrag darf höchstens {0} sein.")
	msgFutureDay = NewMessage("date.future", "The date must not be in the future.", "Das Datum darf nicht in der Zukunft liegen.")
	msgPastDay   = NewMessage("date.past", "The date must not be in the past.", "Das Datum darf nicht in der Vergangenheit liegen.")
)

// Check collects the validation errors of a mutation's input, so that the caller gets
// them all at once. It keeps the first error for each field.
type Check struct {
	path string
	errs *UserErrors
}

// NewCheck starts at the mutation's input.
func NewCheck() Check { return Check{errs: new(UserErrors)} }

// At returns the check for a nested input object.
func (c Check) At(field string) Check { return Check{path: c.path + field + ".", errs: c.errs} }

// Item returns the check for an element of a list field.
func (c Check) Item(field string, index int) Check { return c.At(field).At(strconv.Itoa(index)) }

// Err returns the errors as UserErrors, or nil.
func (c Check) Err() error {
	if len(*c.errs) == 0 {
		return nil
	}
	return *c.errs
}

// Fail records an error. The field "" is the object itself.
func (c Check) Fail(code UserErrorCode, field string, message Message, args ...string) {
	complaint := Refuse(code, strings.TrimSuffix(c.path+field, "."), message, args...)[0]
	if !slices.ContainsFunc(*c.errs, func(e UserError) bool { return slices.Equal(e.Field, complaint.Field) }) {
		*c.errs = append(*c.errs, complaint)
	}
}

// Adopt adds the user errors in err to this check, under its path. It returns any other error.
func (c Check) Adopt(err error) error {
	refusals, ok := errors.AsType[UserErrors](err)
	if !ok {
		return err
	}
	for _, e := range refusals {
		c.Fail(e.Code, strings.TrimPrefix(strings.Join(e.Field, "."), "input."), e.Key, e.Args...)
	}
	return nil
}

// That records an Invalid error for a field unless ok is true.
func (c Check) That(ok bool, field string, message Message, args ...string) {
	if !ok {
		c.Fail(Invalid, field, message, args...)
	}
}

// Require records a Required error unless a field is given.
func (c Check) Require(given bool, field string) {
	if !given {
		c.Fail(Required, field, msgRequired)
	}
}

// Text checks a required text against a limit in characters.
func (c Check) Text(field, text string, limit int) {
	c.Require(strings.TrimSpace(text) != "", field)
	c.OptionalText(field, &text, limit)
}

// OptionalText checks a text, if there is one, against a limit in characters.
// Tabs and line breaks are text; XML cannot carry the other control characters.
func (c Check) OptionalText(field string, text *string, limit int) {
	if text == nil {
		return
	}
	length := utf8.RuneCountInString(*text)
	c.That(length <= limit, field, msgTooLong, strconv.Itoa(limit), strconv.Itoa(length))
	c.That(!strings.ContainsFunc(*text, func(r rune) bool {
		return unicode.IsControl(r) && !strings.ContainsRune("\t\n\r", r) || r == 0xFFFE || r == 0xFFFF
	}), field, msgControl)
}

// Euros checks an amount of at least leastCents, and returns it. It never rounds.
func (c Check) Euros(field string, input MoneyInput, leastCents int64) Money {
	c = c.At(field)
	least, most := Euros(leastCents), Euros(maxCents)
	c.That(input.Currency == EUR, "currency", msgCurrency)
	c.That(input.Amount.Fits(2), "amount", msgDecimals)
	c.That(!input.Amount.LessThan(least.Amount().Decimal), "amount", msgTooSmall, least.String())
	c.That(!input.Amount.GreaterThan(most.Amount().Decimal), "amount", msgTooLarge, most.String())
	return Euros(input.Amount.Shift(2).IntPart())
}

// NotFuture records an error for a day after today.
func (c Check) NotFuture(field string, day, today Date) {
	c.That(!day.After(today), field, msgFutureDay)
}

// NotPast records an error for a day before today.
func (c Check) NotPast(field string, day, today Date) {
	c.That(!day.Before(today), field, msgPastDay)
}
