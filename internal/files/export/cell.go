package export

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// cellKind is the spreadsheet type of a value.
type cellKind int

const (
	kindText cellKind = iota
	kindNumber
	kindBool
	kindDate
	kindDateTime
)

// kinds maps schema types to cell kinds. JSON is not enough: a Decimal and a postal code are both strings there.
var kinds = map[string]cellKind{"Int": kindNumber, "Float": kindNumber, "Decimal": kindNumber, "Boolean": kindBool, "Date": kindDate, "DateTime": kindDateTime}

// Excel rounds numbers with more than maxDigits, and miscounts days before firstYear.
const (
	maxDigits = 15
	firstYear = 1901
)

// cell is one value. text is always set, in German format; the field for its kind holds the typed value.
type cell struct {
	kind cellKind
	text string

	number  decimal.Decimal
	boolean bool
	time    time.Time
}

// cellOf converts a JSON value. It falls back to text if Excel cannot represent the value as this kind.
func (k cellKind) cellOf(json any) cell {
	if json == nil {
		return cell{}
	}
	given := fmt.Sprint(json)
	switch k {
	case kindNumber:
		if n, err := decimal.NewFromString(given); err == nil {
			german := strings.Replace(n.StringFixed(max(0, -n.Exponent())), ".", ",", 1)
			if n.NumDigits() > maxDigits {
				return cell{text: german}
			}
			return cell{kind: k, text: german, number: n}
		}
	case kindBool:
		if json == true {
			return cell{kind: k, text: "WAHR", boolean: true}
		}
		return cell{kind: k, text: "FALSCH"}
	case kindDate:
		if t, err := time.Parse(time.DateOnly, given); err == nil {
			return k.timeCell(t, "02.01.2006")
		}
	case kindDateTime:
		if t, err := time.Parse(time.RFC3339, given); err == nil {
			return k.timeCell(t.In(value.Berlin).Truncate(time.Second), "02.01.2006 15:04:05")
		}
	}
	return cell{text: given}
}

func (k cellKind) timeCell(t time.Time, layout string) cell {
	if t.Year() < firstYear {
		k = kindText
	}
	return cell{kind: k, text: t.Format(layout), time: t}
}
