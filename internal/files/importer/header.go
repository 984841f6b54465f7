package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/internal/files/sheet"
)

// column describes a column that a file can have.
type column struct {
	// headers lists the column's English name, then its other accepted headers.
	headers []string
	// field is its name in the domain's validation errors.
	field string
	// required columns are in every file, and have a value in every row.
	required bool
	decimal  bool
	// normalize converts a key to the form in which it is compared. It may be nil.
	normalize func(f *file, key string) string
}

// key returns the cell's normalised key. It ignores errors, which are reported when the row is read.
func (c *column) key(f *file, cell sheet.Cell) string {
	code, _ := cell.Code()
	if c.normalize != nil {
		return c.normalize(f, code)
	}
	return code
}

func (c *column) same(f *file, a, b sheet.Cell) bool {
	return a.String() == b.String() || c.normalize != nil && c.key(f, a) == c.key(f, b)
}

func (c *column) name() string { return c.headers[0] }

var umlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss")

// fold normalises a word's spelling, so that "Kunden-Nr." equals "kundennr" and "Straße" equals "STRASSE".
func fold(word string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, umlauts.Replace(strings.ToLower(norm.NFC.String(word))))
}

// headerMap maps folded headers to columns.
type headerMap map[string]*column

func (k *Kind) headerMap(mappings []string) (headerMap, error) {
	named := func(name string) *column {
		if i := slices.IndexFunc(k.columns, func(c *column) bool { return fold(c.name()) == fold(name) }); i >= 0 {
			return k.columns[i]
		}
		return nil
	}
	byHeader, mapped := headerMap{}, map[*column]bool{}
	for _, mapping := range mappings {
		header, name, paired := strings.Cut(mapping, "=")
		if name != "" && named(name) == nil {
			header, name = name, header
		}
		if !paired || fold(header) == "" || name != "" && named(name) == nil {
			return nil, fmt.Errorf("--map %s: give HEADER=COLUMN, or HEADER= to ignore one; the columns are %s", mapping, names(k.columns))
		}
		byHeader[fold(header)], mapped[named(name)] = named(name), true
	}
	for _, c := range k.columns {
		for _, header := range c.headers {
			if _, taken := byHeader[fold(header)]; !taken && !mapped[c] {
				byHeader[fold(header)] = c
			}
		}
	}
	return byHeader, nil
}

func names(columns []*column) string {
	all := make([]string, len(columns))
	for i, c := range columns {
		all[i] = c.name()
	}
	return strings.Join(all, ", ")
}

// readHeader finds the index of each column.
func (f *file) readHeader(byHeader headerMap) (err error) {
	f.indexes = map[*column]int{}
	for i, cell := range f.Header.Cells() {
		header := cell.String()
		f.headers = append(f.headers, header)
		c := byHeader[fold(header)]
		switch earlier, repeated := f.indexes[c]; {
		case c == nil && header != "":
			f.ignored = append(f.ignored, header)
		case c == nil:
		case repeated:
			err = errors.Join(err, fmt.Errorf("line %d: the headers %q and %q both name the column %s; remove one, or choose with --map",
				f.Header.Line, f.headers[earlier], header, c.name()))
		default:
			f.indexes[c] = i
		}
	}
	for _, c := range f.kind.columns {
		if c.required && !f.has(c) {
			err = errors.Join(err, fmt.Errorf("line %d: the column %s (%s) is missing; if it has another header, give --map HEADER=%[2]s", f.Header.Line, c.name(), c.headers[1]))
		}
	}
	return err
}

func (k *Kind) explain(err error) error {
	if !errors.Is(err, sheet.ErrNoHeader) {
		return err
	}
	required := slices.DeleteFunc(slices.Clone(k.columns), func(c *column) bool { return !c.required })
	return fmt.Errorf("%w: a header row with %s is needed; see --template, or name other headers with --map", err, names(required))
}
