package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/check"
	"github.com/stadttor/stadttor/internal/app/config"
)

type checkCommand struct{ settingsFlag }

func (c *checkCommand) declare(d declaration) {
	d.describe("check", "Try the database, Redis, the token issuers and each vendor, changing nothing.")
	c.bind(d)
}

func (c checkCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	for _, name := range settings.Unknown {
		fmt.Fprintf(process.Stderr, "stadttor: %s is no setting; check its spelling\n", name)
	}
	if err := settings.CheckForServing(); err != nil {
		return err
	}
	var failed []string
	inMode := map[config.Mode][]string{}
	for _, finding := range app.Check(ctx, settings) {
		fmt.Fprintf(process.Stdout, "%-18s %s\n", finding.Subject, formatFinding(finding))
		inMode[finding.Mode] = append(inMode[finding.Mode], finding.Subject)
		if finding.Verdict == check.Failed {
			failed = append(failed, finding.Subject)
		}
	}
	fmt.Fprintln(process.Stdout)
	for _, mode := range []config.Mode{config.Test, config.Live} {
		fmt.Fprintf(process.Stdout, "In %s mode: %s.\n", mode, cmp.Or(strings.Join(inMode[mode], ", "), "none"))
	}
	if len(failed) > 0 {
		return fmt.Errorf("not in order: %s", strings.Join(failed, ", "))
	}
	return nil
}

// formatFinding returns a finding as one line, even if a library's error has line breaks.
func formatFinding(finding check.Finding) string {
	line := string(finding.Verdict)
	if finding.Mode != "" {
		line += fmt.Sprintf(", in %s mode", finding.Mode)
	}
	if finding.Detail != "" {
		line += " - " + strings.Join(strings.Fields(finding.Detail), " ")
	}
	if len(finding.Settings) > 0 {
		line += ". Check " + strings.Join(finding.Settings, ", ")
	}
	return line
}
