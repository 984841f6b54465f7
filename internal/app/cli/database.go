package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/platform/value"
)

type migrateCommand struct{ settingsFlag }

func (c *migrateCommand) declare(d declaration) {
	d.describe("migrate", "Bring the database to this release's format.")
	c.bind(d)
}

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
	File string
}

func (c *backupCommand) declare(d declaration) {
	d.describe("backup FILE", "Copy a SQLite database, which may be in use, to a new file.", &c.File)
	c.bind(d)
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

func (c *recoverCommand) declare(d declaration) {
	d.describe("recover", "Make a restored database safe to serve from.")
	c.bind(d)
}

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

type confirmAddressCommand struct {
	settingsFlag
	Vendor string
}

func (c *confirmAddressCommand) declare(d declaration) {
	d.describe("confirm-address VENDOR", "Let a vendor's held writes go to its changed address.", &c.Vendor)
	c.bind(d)
}

func (c confirmAddressCommand) Run(ctx context.Context, process Process) error {
	vendor := value.Vendor(strings.ToUpper(c.Vendor))
	if !slices.Contains(value.Vendors, vendor) {
		return fmt.Errorf("%q is no vendor; give one of %v", c.Vendor, value.Vendors)
	}
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	released, err := app.ConfirmAddress(ctx, settings, vendor, process.logger(settings.LogLevel))
	if err == nil {
		fmt.Fprintf(process.Stdout, "Writes that now go to the present address of %s: %d.\n", vendor.Name(), released)
	}
	return err
}
