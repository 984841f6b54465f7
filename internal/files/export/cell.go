package export

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// kind is what a spreadsheet is to make of a value.
type kind int

const (
	text kind = iota
	number
	truth
	day
	instant
)

// kinds go by the schema's type, since a Decimal and a postal code are both strings in JSON.
var kinds = map[string]kind{"Int": number, "Float": number, "Decimal": number, "Boolean": truth, "Date": day, "DateTime": instant}

// Excel rounds a number of more digits, and counts days wrongly before this year.
const (
	maxDigits = 15
	firstYear = 1901
)

// cell is a value as it is written in German, and in the field of its kind.
type cell struct {
	kind kind
	text string

	number decimal.Decimal
	truth  bool
	time   time.Time
}

// cellOf returns as text what Excel could not hold as the kind.
func (k kind) cellOf(json any) cell {
	if json == nil {
		return cell{}
	}
	given := fmt.Sprint(json)
	switch k {
	case number:
		if n, err := decimal.NewFromString(given); err == nil {
			german := strings.Replace(n.StringFixed(max(0, -n.Exponent())), ".", ",", 1)
			if n.NumDigits() > maxDigits {
				return cell{text: german}
			}
			return cell{kind: k, text: german, number: n}
		}
	case truth:
		if json == true {
			return cell{kind: k, text: "WAHR", truth: true}
		}
		return cell{kind: k, text: "FALSCH"}
	case day:
		if t, err := time.Parse(time.DateOnly, given); err == nil {
			return k.timeCell(t, "02.01.2006")
		}
	case instant:
		if t, err := time.Parse(time.RFC3339, given); err == nil {
			return k.timeCell(t.In(value.Berlin).Truncate(time.Second), "02.01.2006 15:04:05")
		}
	}
	return cell{text: given}
}

func (k kind) timeCell(t time.Time, layout string) cell {
	if t.Year() < firstYear {
		k = text
	}
	return cell{kind: k, text: t.Format(layout), time: t}
}
