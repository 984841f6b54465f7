package cli

import (
	"context"
	"fmt"

	"github.com/stadttor/stadttor/internal/app"
)

type copyFromSQLiteCommand struct {
	settingsFlag
	File string
}

func (c *copyFromSQLiteCommand) declare(d declaration) {
	d.describe("copy-from-sqlite FILE", "Move a SQLite database's data to PostgreSQL, and verify the copy. Stop its gateway first.", &c.File)
	c.bind(d)
}

func (c copyFromSQLiteCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	copied, err := app.CopyFromSQLite(ctx, settings, c.File)
	if err == nil {
		fmt.Fprintf(process.Stdout, "Copied and verified %d rows in %d tables. Start the gateway on PostgreSQL; %s is refused from now on.\n", copied.Rows, copied.Tables, c.File)
	}
	return err
}
