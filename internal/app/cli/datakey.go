package cli

import (
	"context"
	"fmt"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/platform/datakey"
)

type dataKeyCommand struct{}

func (dataKeyCommand) Run(process Process) error {
	_, err := fmt.Fprintln(process.Stdout, datakey.Generate())
	return err
}

type encryptCommand struct{ settingsFlag }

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
