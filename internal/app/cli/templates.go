package cli

import (
	"context"
	"fmt"
	"os"

	"github.com/stadttor/stadttor/internal/workflow/notice"
)

type templatesCommand struct {
	Directory string
}

func (c *templatesCommand) declare(d declaration) {
	d.describe("templates DIR", "Write the notices' built-in texts into a directory, to edit them. No file is overwritten.", &c.Directory)
}

func (c templatesCommand) Run(_ context.Context, process Process) error {
	if err := os.CopyFS(c.Directory, notice.BuiltInTemplates()); err != nil {
		return fmt.Errorf("write the texts: %w", err)
	}
	fmt.Fprintf(process.Stdout, "Edit the texts, and set STADTTOR_MAIL_TEMPLATES=%s\n", c.Directory)
	return nil
}
