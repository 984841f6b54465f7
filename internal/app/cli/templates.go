package cli

import (
	"fmt"
	"os"

	"github.com/stadttor/stadttor/internal/workflow/notice"
)

type templatesCommand struct {
	Directory string `arg:"" help:"Where they go. No file is overwritten."`
}

func (c templatesCommand) Run(process Process) error {
	if err := os.CopyFS(c.Directory, notice.BuiltInTemplates()); err != nil {
		return fmt.Errorf("write the texts: %w", err)
	}
	fmt.Fprintf(process.Stdout, "Edit the texts, and set STADTTOR_MAIL_TEMPLATES=%s\n", c.Directory)
	return nil
}
