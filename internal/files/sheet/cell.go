package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// exactDigits is how many digits of a number a spreadsheet keeps.
const exactDigits = 15

// cellType is how a workbook stores a cell. A CSV file has only text.
type cellType byte

const (
	asText cellType = iota
	asNumber
	asDate
)

// Cell is one value. Its methods parse it as text, a code, a number or a date.
type Cell struct {
	text string
	typ  cellType
}

// TextCell returns a cell with a text, such as a flag's value.
func TextCell(text string) Cell { return Cell{text: strings.TrimSpace(text)} }

// String returns the cell's raw text.
func (c Cell) String() string { return c.text }

// IsEmpty reports whether the cell holds nothing.
func (c Cell) IsEmpty() bool { return c.text == "" }

// IsNumber reports whether a workbook stores the cell as a number, which has no leading zeros of its own.
func (c Cell) IsNumber() bool { return c.typ == asNumber }

var (
	formulaError = regexp.MustCompile(`^#(##+|N/A|NV|NAME\?|[A-ZÜ/0]+!)$`)
	// doubleEncoded is UTF-8 that was taken for Windows-1252; oldCodePage is an umlaut of DOS or an old Mac.
	doubleEncoded = regexp.MustCompile(`[ÃÅÄ][\x{80}-\x{BF}ŸœŒ„–‚ƒ…†‡‰Šš™žŽ]|â€|ï¿½`)
	oldCodePage   = regexp.MustCompile(`\pL[„”ŸŠ§]\p{Ll}|\p{Ll}[Ÿ§]|[sS]traáe|[\x{80}-\x{9F}\x{FFFD}]`)

	exponent     = regexp.MustCompile(`^[0-9]([.,][0-9]+[eE][+-]?|[eE]\+)[0-9]+$`)
	withDecimals = regexp.MustCompile(`^[0-9]+(,00?|\.0)$|^[0-9]{1,3}(\.[0-9]{3})+,[0-9]+$`)
	inThousands  = regexp.MustCompile(`^[0-9]{1,3}([,\x{A0}\x{202F}][0-9]{3})+$`)
	dayAndMonth  = regexp.MustCompile(`^([0-9]{1,2}(\. ?|-)` + monthNames + `|` + monthNames + `[ -][0-9]{2})$`)
)

const monthNames = `(Jan|Feb|Mrz|Mär|Mar|Apr|Mai|May|Jun|Jul|Aug|Sep|Okt|Oct|Nov|Dez|Dec)`

// Text reads one line of text.
func (c Cell) Text() (string, error) {
	switch text := c.text; {
	case c.typ == asDate:
		return "", c.convertedToDateError()
	case strings.HasPrefix(text, "#") && formulaError.MatchString(text):
		return "", fmt.Errorf("%s is a spreadsheet's mark for a failed formula or a narrow column, not a value", text)
	case strings.ContainsFunc(text, isUnusualRune) && (doubleEncoded.MatchString(text) || oldCodePage.MatchString(text)):
		return "", errors.New("its umlauts are garbled by a wrong encoding; export the file again as UTF-8")
	case strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && unicode.IsSpace(r) }):
		return strings.Join(strings.Fields(text), " "), nil
	default:
		return text, nil
	}
}

// isUnusualRune reports whether r is neither ASCII nor a German letter.
// Only text with such a rune can be garbled.
func isUnusualRune(r rune) bool {
	return r > unicode.MaxASCII && !strings.ContainsRune("äöüÄÖÜß", r)
}

// Code reads an identifier, such as a customer or house number. It fails if a
// spreadsheet has turned it into a number or a date.
func (c Cell) Code() (string, error) {
	// ="..." and a leading apostrophe both mark a cell as text.
	if quoted, ok := strings.CutPrefix(c.text, `="`); ok && strings.HasSuffix(quoted, `"`) {
		c.text = strings.TrimSuffix(quoted, `"`)
	}
	c.text = expandExponent(strings.TrimPrefix(c.text, "'"))
	switch text := c.text; {
	case c.IsNumber() && len(strings.TrimLeft(text, "0")) > exactDigits, len(text) < 24 && strings.ContainsAny(text, "eE") && exponent.MatchString(text):
		return "", fmt.Errorf("a spreadsheet has rounded this to %s, and digits are lost; export it again with the column formatted as text", text)
	case c.IsNumber() && strings.Contains(text, "."), strings.ContainsAny(text, ".,") && withDecimals.MatchString(text):
		return "", fmt.Errorf("a spreadsheet has given %s decimals; export it again with the column formatted as text", text)
	case strings.ContainsAny(text, ",\u00a0\u202f") && inThousands.MatchString(text):
		return "", fmt.Errorf("a spreadsheet has grouped %s in thousands; export it again with the column formatted as text", text)
	case len(text) <= len("01. Mär") && strings.ContainsAny(text, " .-") && dayAndMonth.MatchString(text):
		return "", c.convertedToDateError()
	}
	return c.Text()
}

// expandExponent turns 9.001E+03 into 9001. It leaves the text unchanged if digits may have been rounded away.
func expandExponent(text string) string {
	if strings.Contains(text, "E+") {
		if parts := scientific.FindStringSubmatch(text); parts != nil && atoi(parts[3]) == len(parts[2]) {
			return parts[1] + parts[2]
		}
	}
	return text
}

func (c Cell) convertedToDateError() error {
	return fmt.Errorf("a spreadsheet has turned this into the date %s; enter it again with the column formatted as text", c.text)
}
