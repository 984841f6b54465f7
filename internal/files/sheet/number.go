package sheet

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// DecimalMark is a decimal separator.
type DecimalMark string

// The decimal separators. The zero value means unknown.
const (
	Comma DecimalMark = "comma"
	Point DecimalMark = "point"
)

var (
	numberPatterns = map[DecimalMark]*regexp.Regexp{
		Comma: regexp.MustCompile(`^-?([0-9]+|[1-9][0-9]{0,2}([. '][0-9]{3})+)(,[0-9]+)?$`),
		Point: regexp.MustCompile(`^-?([0-9]+|[1-9][0-9]{0,2}([, '][0-9]{3})+)(\.[0-9]+)?$`),
	}
	normalizers = map[DecimalMark]*strings.Replacer{
		Comma: strings.NewReplacer(".", "", " ", "", "'", "", ",", "."),
		Point: strings.NewReplacer(",", "", " ", "", "'", ""),
	}
	typography = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "−", "-", ",--", ",00", ",-", ",00")
	// accounting is a negative amount as billing systems print it: 38,40- or (38,40).
	accounting = regexp.MustCompile(`^(?:([0-9][0-9., ']*?) ?-|\(([0-9][0-9., ']*)\))$`)
	scientific = regexp.MustCompile(`^(-?[0-9])[.,]([0-9]+)[eE]\+?([0-9]{1,2})$`)
)

// interpretations returns the cell's number with a decimal comma and with
// a decimal point, or "" where it is not valid.
func (c Cell) interpretations() (comma, point string) {
	text := strings.TrimPrefix(typography.Replace(c.text), "+")
	if strings.HasSuffix(text, "-") || strings.HasSuffix(text, ")") {
		text = accounting.ReplaceAllString(text, "-$1$2")
	}
	if number := withoutExponent(text); number != "" {
		return number, number
	}
	parseWith := func(mark DecimalMark) string {
		if !numberPatterns[mark].MatchString(text) {
			return ""
		}
		return normalizers[mark].Replace(text)
	}
	if c.IsNumber() {
		return c.text, c.text
	}
	return parseWith(Comma), parseWith(Point)
}

// withoutExponent turns 1.03417E+03 into 1034.17. It returns "" unless the digits
// reach past the decimal mark, since a spreadsheet has then rounded the others away.
func withoutExponent(text string) string {
	if !strings.ContainsAny(text, "eE") {
		return ""
	}
	if parts := scientific.FindStringSubmatch(text); parts != nil {
		if shift, _ := strconv.Atoi(parts[3]); shift < len(parts[2]) {
			return parts[1] + parts[2][:shift] + "." + parts[2][shift:]
		}
	}
	return ""
}

// WithoutEuros returns the cell without a euro sign or EUR at either end.
func (c Cell) WithoutEuros() Cell {
	for _, sign := range []string{"€", "EUR"} {
		c.text = strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(c.text, sign), sign))
	}
	return c
}

// DecimalMark returns the cell's decimal separator, or "" if the cell is ambiguous.
func (c Cell) DecimalMark() DecimalMark {
	switch comma, point := c.interpretations(); {
	case comma != "" && point == "":
		return Comma
	case point != "" && comma == "":
		return Point
	default:
		return ""
	}
}

// Number reads 1.234,50 or 1,234.50. mark decides if both are possible, as for 1.234.
func (c Cell) Number(mark DecimalMark) (value.Decimal, error) {
	if _, err := c.Text(); err != nil {
		return value.Decimal{}, err
	}
	comma, point := c.interpretations()
	switch {
	case comma == "" && point == "" && exponent.MatchString(c.text):
		return value.Decimal{}, fmt.Errorf("a spreadsheet has rounded this to %s; export it again with all its digits", c.text)
	case comma == "" && point == "":
		return value.Decimal{}, fmt.Errorf("%q is not a number such as 1.234,50", c.text)
	case comma == point, point == "", mark == Comma && comma != "":
		return value.ParseDecimal(comma)
	case comma == "", mark == Point:
		return value.ParseDecimal(point)
	default:
		return value.Decimal{}, fmt.Errorf("%s is ambiguous, since its mark may stand before decimals or thousands; give --decimal comma or --decimal point", c.text)
	}
}
