package value

import (
	"database/sql/driver"
	"fmt"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"
)

// EUR is the only currency that the gateway accepts and stores.
const EUR = "EUR"

// Money is an exact amount in a currency's smallest unit.
type Money struct {
	Cents    int64  `json:"cents"`
	Currency string `json:"currency"`
}

// MoneyInput is an amount as a caller gives it. Check.Euros makes it Money.
type MoneyInput struct {
	Amount   Decimal `json:"amount"`
	Currency string  `json:"currency"`
}

// Euros returns an amount in euro cents.
func Euros(cents int64) Money { return Money{Cents: cents, Currency: EUR} }

// NewMoney converts an amount in whole units. It never rounds.
func NewMoney(amount decimal.Decimal, code string) (Money, error) {
	cents := amount.Shift(decimalsOf(code))
	if !cents.IsInteger() || !cents.BigInt().IsInt64() {
		return Money{}, fmt.Errorf("the amount is not a whole number of the smallest unit of %s", code)
	}
	return Money{Cents: cents.IntPart(), Currency: code}, nil
}

func decimalsOf(code string) int32 {
	if code == EUR {
		return 2
	}
	unit, err := currency.ParseISO(code)
	if err != nil {
		return 2
	}
	scale, _ := currency.Standard.Rounding(unit)
	return int32(scale) //nolint:gosec // At most 4.
}

// Amount returns the amount in whole units, printed with the currency's decimals.
func (m Money) Amount() Decimal {
	places := decimalsOf(m.Currency)
	return Decimal{Decimal: decimal.New(m.Cents, -places), places: places}
}

func (m Money) String() string { return m.Amount().String() + " " + m.Currency }

// Value stores euros as integer cents.
func (m Money) Value() (driver.Value, error) {
	if m.Currency != EUR && m != (Money{}) {
		return nil, fmt.Errorf("a money column holds euros, not %q", m.Currency)
	}
	return m.Cents, nil
}

// Scan reads euro cents.
func (m *Money) Scan(column any) error {
	cents, ok := column.(int64)
	if !ok {
		return fmt.Errorf("a money column holds an integer, not %T", column)
	}
	*m = Euros(cents)
	return nil
}

// Input returns the amount as a caller would give it.
func (m Money) Input() MoneyInput { return MoneyInput{Amount: m.Amount(), Currency: m.Currency} }
