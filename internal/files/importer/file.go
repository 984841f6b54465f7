package importer

import (
	"cmp"
	"os"
	"time"

	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// file is a table whose columns are known.
type file struct {
	*sheet.Table
	kind             *Kind
	indexes          map[*column]int
	headers, ignored []string
	decimalMark      sheet.DecimalMark
	export           precedence.Export
	catalogue        utility.Catalogue
	now              time.Time
	documents        *os.Root
	// notify is true if customers get a notice about what is added.
	notify bool
	// storing is set for the second pass.
	storing bool

	// warnings is keyed by the warning's text.
	warnings map[string]*warning
	// disputed holds the persons for whom the file lists a link that staff may have removed.
	disputed map[value.ID]bool

	// firstUses records, for each key column, where each value first appeared.
	firstUses map[*column]map[string]use
	// lookalikes maps the file's spelling of a key to the stored key that it resembles.
	lookalikes map[*column]map[string]string
}

type use struct {
	line  int
	owner string
}

func openFile(kind *Kind, content []byte, options Options) (*file, error) {
	byHeader, err := kind.headerMap(options.Map)
	if err != nil {
		return nil, err
	}
	table, err := sheet.Read(content, sheet.Options{Sheet: options.Sheet, Known: func(header string) bool { return byHeader[fold(header)] != nil }})
	if err != nil {
		return nil, kind.explain(err)
	}
	f := &file{
		Table: table, kind: kind, export: options.Export, catalogue: options.Catalogue, documents: options.Documents, notify: !options.NoNotices,
		warnings: map[string]*warning{}, disputed: map[value.ID]bool{}, firstUses: map[*column]map[string]use{},
	}
	f.export.AsOf = f.export.AsOf.UTC().Truncate(time.Microsecond)
	if err := f.readHeader(byHeader); err != nil {
		return nil, err
	}
	f.decimalMark = cmp.Or(options.Decimal, f.detectDecimalMark())
	return f, nil
}

func (f *file) has(c *column) bool {
	_, present := f.indexes[c]
	return present
}

// cell returns a row's cell. The file must have the column.
func (f *file) cell(r sheet.Row, c *column) sheet.Cell { return r.Cell(f.indexes[c]) }

// detectDecimalMark returns the decimal mark of the file's unambiguous numbers, if they agree.
func (f *file) detectDecimalMark() (detected sheet.DecimalMark) {
	for c := range f.indexes {
		for i := 0; c.decimal && i < len(f.Rows); i++ {
			mark := f.cell(f.Rows[i], c).WithoutEuros().DecimalMark()
			if detected = cmp.Or(detected, mark); mark != "" && mark != detected {
				return ""
			}
		}
	}
	return detected
}
