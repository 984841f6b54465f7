package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/stadttor/stadttor/graph/executor"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/files/export"
)

const tokenVariable = "STADTTOR_TOKEN" //nolint:gosec // It is the name, not a token.

type exportCommand struct {
	URL       string
	TokenFile string
	Variables string
	Output    string
	QueryFile string
}

func (c *exportCommand) declare(d declaration) {
	d.describe("export QUERY_FILE", "Write a query's list, with all its pages, or its totals as CSV or xlsx.", &c.QueryFile)
	d.Flags().StringVar(&c.URL, "url", "", "The gateway's `URL`.")
	d.require("url")
	d.Flags().StringVar(&c.TokenFile, "token-file", "", "Read your token from this `FILE`, in place of STADTTOR_TOKEN.")
	d.Flags().StringVar(&c.Variables, "variables", "", "The query's variables, as a `JSON` object.")
	d.Flags().StringVarP(&c.Output, "output", "o", "", "The .csv or .xlsx `FILE` to write. The default is CSV on standard output.")
}

func (c exportCommand) Run(ctx context.Context, process Process) error {
	query, err := c.query()
	if err != nil {
		return err
	}
	token, err := c.token(process)
	if err != nil {
		return err
	}
	gateway, err := export.NewGateway(c.URL, token, process.Stderr)
	if err != nil {
		return fmt.Errorf("--url: %w", err)
	}
	newTable, err := tableFormat(cmp.Or(c.Output, ".csv"))
	if err != nil {
		return err
	}

	var rows int
	err = writeAtomically(c.Output, process.Stdout, func(file io.Writer) (err error) {
		rows, err = export.Run(ctx, gateway, query, newTable(file))
		return err
	})
	if err == nil && c.Output != "" {
		fmt.Fprintf(process.Stdout, "Wrote %s. Rows: %d.\n", c.Output, rows)
	}
	return err
}

func (c exportCommand) query() (*export.Query, error) {
	var variables export.Variables
	if json.Unmarshal([]byte(cmp.Or(c.Variables, "{}")), &variables) != nil {
		return nil, errors.New(`--variables: give a JSON object, such as {"search": "mueller"}`)
	}
	text, err := config.ReadText(c.QueryFile)
	if err != nil {
		return nil, err
	}
	schema := executor.NewExecutableSchema(executor.Config{}).Schema()
	return export.Parse(schema, c.QueryFile, export.Request{Query: text, Variables: variables}, 0)
}

// token reads the token from a file or the environment. No flag takes it,
// since other users can read a command line.
func (c exportCommand) token(process Process) (token string, err error) {
	for _, assignment := range process.Environment {
		if given, ok := strings.CutPrefix(assignment, tokenVariable+"="); ok {
			token = given
		}
	}
	if c.TokenFile != "" {
		if token, err = config.ReadText(c.TokenFile); err != nil {
			return "", fmt.Errorf("--token-file: %w", err)
		}
	}
	words := strings.Fields(strings.TrimPrefix(strings.TrimSpace(token), "Bearer "))
	if len(words) != 1 {
		return "", errors.New("put your token, and nothing else, in " + tokenVariable + " or in a file that --token-file names")
	}
	return words[0], nil
}

// tableFormat chooses the table writer by a file name's extension.
func tableFormat(name string) (func(io.Writer) export.Table, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv":
		return export.NewCSV, nil
	case ".xlsx":
		return export.NewXLSX, nil
	}
	return nil, errors.New("--output: give a name that ends in .csv or .xlsx")
}

// writeAtomically sends the output of write to the named file, or to stdout if name is
// empty, but only if write succeeds. Only its owner can read the file.
func writeAtomically(name string, stdout io.Writer, write func(io.Writer) error) error {
	if name == "" {
		var buffer bytes.Buffer
		if err := write(&buffer); err != nil {
			return err
		}
		_, err := buffer.WriteTo(stdout)
		return err
	}
	partial, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.partial")
	if err != nil {
		return fmt.Errorf("--output: %w", err)
	}
	defer os.Remove(partial.Name())
	if err := cmp.Or(write(partial), partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), name)
}
