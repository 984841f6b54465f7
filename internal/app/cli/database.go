package cli

import (
	"context"
	"fmt"

	"github.com/stadttor/stadttor/internal/app"
)

type migrateCommand struct{ settingsFlag }

func (c migrateCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	format, err := app.Migrate(ctx, settings)
	if err == nil {
		fmt.Fprintf(process.Stdout, "The database has format %d.\n", format)
	}
	return err
}

type backupCommand struct {
	settingsFlag
	File string `arg:"" help:"The copy to write. It must not exist."`
}

func (c backupCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	if err = app.Backup(ctx, settings, c.File); err == nil {
		fmt.Fprintf(process.Stdout, "Wrote %s.\n", c.File)
	}
	return err
}

type recoverCommand struct{ settingsFlag }

func (c recoverCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	held, err := app.Recover(ctx, settings, process.logger(settings.LogLevel))
	if err == nil {
		fmt.Fprintf(process.Stdout, "Unfinished writes put in review: %d. Old cursors are refused from now on.\n", held)
	}
	return err
}
