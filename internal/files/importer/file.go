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
	places           map[*column]int
	headers, ignored []string
	mark             sheet.Mark
	export           precedence.Export
	catalogue        utility.Catalogue
	now              time.Time
	documents        *os.Root
	// announce lets customers hear of what is added.
	announce bool
	// storing is set for the second pass.
	storing bool

	// warnings are by their text.
	warnings map[string]*warning
	// disputed has the persons for whom the file lists a link that staff may have taken away.
	disputed map[value.ID]bool

	// firstUses has, for the columns that name something, where each value first stood.
	firstUses map[*column]map[string]use
	// lookalikes has the stored keys that the file spells differently, by that spelling.
	lookalikes map[*column]map[string]string
}

type use struct {
	line  int
	owner string
}

func openFile(kind *Kind, content []byte, options Options) (*file, error) {
	words, err := kind.vocabulary(options.Map)
	if err != nil {
		return nil, err
	}
	table, err := sheet.Read(content, sheet.Options{Sheet: options.Sheet, Known: func(header string) bool { return words[fold(header)] != nil }})
	if err != nil {
		return nil, kind.explain(err)
	}
	f := &file{
		Table: table, kind: kind, export: options.Export, catalogue: options.Catalogue, documents: options.Documents, announce: !options.NoNotices,
		warnings: map[string]*warning{}, disputed: map[value.ID]bool{}, firstUses: map[*column]map[string]use{},
	}
	f.export.AsOf = f.export.AsOf.UTC().Truncate(time.Microsecond)
	if err := f.readHeader(words); err != nil {
		return nil, err
	}
	f.mark = cmp.Or(options.Decimal, f.provenMark())
	return f, nil
}

func (f *file) has(c *column) bool {
	_, present := f.places[c]
	return present
}

// cell is for a column that the file has.
func (f *file) cell(r sheet.Row, c *column) sheet.Cell { return r.Cell(f.places[c]) }

// provenMark returns the decimal mark of the file's unambiguous numbers, if they agree.
func (f *file) provenMark() (proven sheet.Mark) {
	for c := range f.places {
		for i := 0; c.decimal && i < len(f.Rows); i++ {
			mark := f.cell(f.Rows[i], c).WithoutEuros().Mark()
			if proven = cmp.Or(proven, mark); mark != "" && mark != proven {
				return ""
			}
		}
	}
	return proven
}
