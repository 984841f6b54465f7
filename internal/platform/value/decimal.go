package value

import (
	"errors"
	"io"
	"regexp"
	"strconv"

	"github.com/shopspring/decimal"
)

// decimalForm leaves out exponents: the library would expand 1e2000000.
var decimalForm = regexp.MustCompile(`^-?[0-9]{1,24}(\.[0-9]{1,18})?$`)

// Decimal is an exact number.
type Decimal struct {
	decimal.Decimal
	// places is the fixed number of decimals to print; 0 prints as many as needed.
	places int32
}

// NewDecimal wraps a number.
func NewDecimal(number decimal.Decimal) Decimal { return Decimal{Decimal: number} }

// ParseDecimal reads digits with an optional sign and decimal point.
func ParseDecimal(text string) (Decimal, error) {
	if !decimalForm.MatchString(text) {
		return Decimal{}, errors.New(`a Decimal must be a string like "1234.50", with at most 24 digits before the point and 18 after it`)
	}
	number, err := decimal.NewFromString(text)
	return NewDecimal(number), err
}

// Fits reports whether the number needs no more than the given decimals.
func (d Decimal) Fits(places int32) bool { return d.Equal(d.Truncate(places)) }

func (d Decimal) String() string {
	if d.places == 2 && d.Exponent() == -2 && d.Sign() >= 0 && d.NumDigits() < 18 { // Most money, without big.Int's formatting.
		cents := d.CoefficientInt64()
		return string(append(strconv.AppendInt(make([]byte, 0, 20), cents/100, 10), '.', '0'+byte(cents/10%10), '0'+byte(cents%10))) //nolint:gosec // One digit each.
	}
	if d.places > 0 {
		return d.StringFixed(d.places)
	}
	return d.Decimal.String()
}

// MarshalGQL writes the Decimal scalar.
func (d Decimal) MarshalGQL(w io.Writer) { writeString(w, d.String()) }

// UnmarshalGQL reads the Decimal scalar.
func (d *Decimal) UnmarshalGQL(input any) error { return readScalar(d, input, ParseDecimal) }
