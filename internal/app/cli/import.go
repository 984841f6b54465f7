package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/domain/precedence"
	"github.com/stadttor/stadttor/internal/files/importer"
	"github.com/stadttor/stadttor/internal/files/sheet"
)

// mappings matches the comma-separated values of --map. A backslash escapes a comma within a header.
var mappings = regexp.MustCompile(`(?:\\,|[^,])+`)

type importCommand struct {
	settingsFlag
	Kind        string
	File        string
	AsOf        string
	Map         []string
	Sheet       string
	Decimal     sheet.DecimalMark
	SkipInvalid bool
	NoNotices   bool
	DryRun      bool
	Template    bool
}

func (c *importCommand) declare(d declaration) {
	d.describe("import KIND [FILE]", "Bring in persons, utility-contracts, parking-contracts, claims or bills from a CSV or xlsx file.", &c.Kind, &c.File)
	d.Flags().StringVar(&c.AsOf, "as-of", "", "The `TIME` of the export, such as '31.12.2026 22:00'. What the gateway has confirmed since is kept.\n"+
		"Without it, all that the gateway has confirmed is kept until a file agrees with it.")
	d.Flags().Func("map", "Read a header as a column, given as `HEADER=COLUMN`. HEADER= ignores it. Commas separate several.", func(given string) error {
		for _, mapping := range mappings.FindAllString(given, -1) {
			c.Map = append(c.Map, strings.ReplaceAll(mapping, `\,`, ","))
		}
		return nil
	})
	d.Flags().StringVar(&c.Sheet, "sheet", "", "The `NAME` of the sheet to read, where several hold a table.")
	d.Flags().Func("decimal", "What stands before the decimals, where the file's numbers leave that open: `comma|point`.", func(given string) error {
		if c.Decimal = sheet.DecimalMark(given); c.Decimal != sheet.Comma && c.Decimal != sheet.Point && given != "" {
			return errors.New("give comma or point")
		}
		return nil
	})
	d.Flags().BoolVar(&c.SkipInvalid, "skip-invalid", false, "Store the good rows even if there are bad ones.")
	d.Flags().BoolVar(&c.NoNotices, "no-notices", false, "Tell no customer of the bills that are added, as for further files of a first import.")
	d.Flags().BoolVar(&c.DryRun, "dry-run", false, "Check and count, and store nothing.")
	d.Flags().BoolVar(&c.Template, "template", false, "Print an example file.")
	c.bind(d)
}

func (c importCommand) Run(ctx context.Context, process Process) error {
	kind, err := importer.KindByName(c.Kind)
	switch {
	case err != nil:
		return err
	case c.Template:
		example, err := kind.Template()
		fmt.Fprintf(process.Stdout, "%s", example)
		return err
	case c.File == "":
		return errors.New("name the file to import, or give --template for an example")
	}
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	asOf, err := c.asOf()
	if err != nil {
		return err
	}
	content, err := os.ReadFile(c.File)
	if err != nil {
		return err
	}
	report, err := app.Import(ctx, settings, process.logger(settings.LogLevel), kind, content, importer.Options{
		Export: precedence.Export{AsOf: asOf, Undated: c.AsOf == ""},
		Map:    c.Map, Sheet: c.Sheet, Decimal: c.Decimal, SkipInvalid: c.SkipInvalid, DryRun: c.DryRun, NoNotices: c.NoNotices,
		Progress: newProgressBar(process.Stderr),
	})
	if report == nil {
		return fmt.Errorf("%s: %w", c.File, err)
	}
	return errors.Join(err, c.print(process, report))
}

// asOf returns the stated time, or else the latest at which the file can have been exported.
func (c importCommand) asOf() (time.Time, error) {
	if c.AsOf == "" {
		info, err := os.Stat(c.File)
		if err != nil {
			return time.Time{}, err
		}
		return info.ModTime(), nil
	}
	at, err := sheet.TextCell(c.AsOf).Time()
	if err != nil {
		return at, fmt.Errorf("--as-of: %w", err)
	}
	return at, nil
}

// print writes the report. It returns an error if there are invalid rows and --skip-invalid is not set.
func (c importCommand) print(process Process, report *importer.Report) error {
	for _, header := range report.Ignored {
		fmt.Fprintf(process.Stderr, "%s: the column %q is unknown and is ignored; --map can name it\n", c.File, header)
	}
	for _, problem := range slices.Concat(report.Warnings, report.Kept, report.Problems) {
		fmt.Fprintf(process.Stderr, "%s: %s\n", c.File, problem)
	}
	refused := report.Invalid > 0 && !c.SkipInvalid
	if refused && !report.Stored {
		return fmt.Errorf("invalid %s: %d. Nothing was stored; correct them, or give --skip-invalid", c.Kind, report.Invalid)
	}
	fmt.Fprintf(process.Stdout, "%s: %d added, %d changed, %d unchanged, %d skipped.\n", c.Kind, report.Added, report.Changed, report.Unchanged, report.Invalid)
	if len(report.Kept) > 0 {
		fmt.Fprintf(process.Stdout, "In %d of them, a change made through the gateway was kept over the file's value.\n", len(report.Kept))
		if c.AsOf == "" {
			fmt.Fprintln(process.Stdout, "If the file is newer than those changes, say when it was exported with --as-of.")
		}
	}
	if c.DryRun {
		fmt.Fprintln(process.Stdout, "This was a dry run: nothing was stored.")
	}
	if refused {
		return errors.New("the rows above came into conflict with the gateway's writes during the import; the others were stored")
	}
	return nil
}

// newProgressBar returns a progress callback, or nil if the output is not a terminal.
func newProgressBar(output io.Writer) func(phase string, done, total int) {
	if file, ok := output.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	var bar *progressbar.ProgressBar
	return func(phase string, done, total int) {
		if bar == nil || bar.IsFinished() {
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(output), progressbar.OptionSetDescription(phase),
				progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		_ = bar.Set(done) // A bar that cannot be drawn does not stop the import.
	}
}
