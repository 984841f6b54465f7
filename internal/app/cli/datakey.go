package cli

import (
	"context"
	"fmt"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/platform/datakey"
)

type dataKeyCommand struct{}

func (*dataKeyCommand) declare(d declaration) {
	d.describe("data-key", "Print a new key for STADTTOR_DATA_KEY.")
}

func (dataKeyCommand) Run(_ context.Context, process Process) error {
	_, err := fmt.Fprintln(process.Stdout, datakey.Generate())
	return err
}

type encryptCommand struct{ settingsFlag }

func (c *encryptCommand) declare(d declaration) {
	d.describe("encrypt", "Put stored IBANs and credit reports under the first data key, beside a running gateway.")
	c.bind(d)
}

func (c encryptCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	changed, err := app.Encrypt(ctx, settings)
	if err == nil {
		fmt.Fprintf(process.Stdout, "Values encrypted: %d. Everything is now under the first key.\n", changed)
	}
	return err
}
