package entervo

import "github.com/shopspring/decimal"

// maxDigits bounds an amount's digits and exponent, so that a text such as
// 1e2000000 is never expanded.
const maxDigits = 18

// Amount is money in the minor unit of the car park's currency, which entervo
// does not name. It is a decimal because a unit price can hold part of a cent.
type Amount struct {
	Cents decimal.Decimal
}

// Cents returns an amount of whole minor units.
func Cents(cents int64) Amount { return Amount{decimal.NewFromInt(cents)} }

// Major returns the amount in the major unit, such as euros.
func (a Amount) Major() decimal.Decimal { return a.Cents.Shift(-2) }

func (a Amount) inRange() bool {
	exponent := int(a.Cents.Exponent())
	return exponent >= -maxDigits && a.Cents.NumDigits()+exponent <= maxDigits
}

// isWhole reports whether the amount is whole cents. It is also true for nil,
// and for an amount out of range, which format rejects.
func isWhole(a *Amount) bool { return a == nil || !a.inRange() || a.Cents.IsInteger() }

func readAmount(text string) (Amount, bool) {
	if len(text) > 3*maxDigits {
		return Amount{}, false
	}
	cents, err := decimal.NewFromString(text)
	return Amount{cents}, err == nil && Amount{cents}.inRange()
}

// format writes a transaction's amount as 230.0, and any other as 230.
func (a Amount) format(point bool) (text, problem string) {
	switch {
	case !a.inRange():
		return "", "has too many digits"
	case point && a.Cents.IsInteger():
		return a.Cents.StringFixed(1), ""
	case !point && (!a.Cents.IsInteger() || a.Cents.IsNegative()):
		return "", "must be a whole number of cents and not negative"
	}
	return a.Cents.String(), ""
}
