// Package cli is the command line: its flags, and what each command prints.
package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/stadttor/stadttor/internal/app/config"
)

// Process is a command's surroundings.
type Process struct {
	Environment    []string
	Stdout, Stderr io.Writer
}

type commands struct {
	Serve           serveCommand          `cmd:"" help:"Run the gateway."`
	Demo            demoCommand           `cmd:"" help:"Run the gateway and five simulated vendors, with throw-away data."`
	Sandbox         sandboxCommand        `cmd:"" help:"Run the five simulated vendors, for a gateway of its own."`
	Check           checkCommand          `cmd:"" help:"Try the database, Redis, the token issuers and each vendor, changing nothing."`
	Token           tokenCommand          `cmd:"" help:"Print a locally signed token."`
	Export          exportCommand         `cmd:"" help:"Write a query's result, with all its pages, as CSV or xlsx."`
	Import          importCommand         `cmd:"" help:"Bring in persons, contracts, claims or bills from a CSV or xlsx file."`
	ActivationCodes activationCommand     `cmd:"" help:"Write activation codes for a mailing as CSV or xlsx."`
	Templates       templatesCommand      `cmd:"" help:"Write the notices' built-in texts into a directory, to edit them."`
	Migrate         migrateCommand        `cmd:"" help:"Bring the database to this release's format."`
	Backup          backupCommand         `cmd:"" help:"Copy a SQLite database, which may be in use."`
	Recover         recoverCommand        `cmd:"" help:"Make a restored database safe to serve from."`
	CopyFromSQLite  copyFromSQLiteCommand `cmd:"" name:"copy-from-sqlite" help:"Move a SQLite database's data to PostgreSQL, and verify the copy."`
	ConfirmAddress  confirmAddressCommand `cmd:"" help:"Let a vendor's held writes go to its changed address."`
	DataKey         dataKeyCommand        `cmd:"" help:"Print a new key for STADTTOR_DATA_KEY."`
	Encrypt         encryptCommand        `cmd:"" help:"Put stored IBANs and credit reports under the first data key, beside a running gateway."`
	Health          healthCommand         `cmd:"" help:"Ask the gateway on this host whether it runs, as a container's health check."`
	Version         versionCommand        `cmd:"" help:"Print the version."`
}

// Run runs a command line, and returns its exit status.
func Run(ctx context.Context, args []string, process Process) int {
	exited := false
	parser := kong.Must(new(commands),
		kong.Name("stadttor"), kong.Description("One GraphQL gateway over a municipal utility's back-office systems."),
		kong.Writers(process.Stdout, process.Stderr), kong.Exit(func(int) { exited = true }),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(process))
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	switch {
	case exited:
		return 0
	case err != nil:
		fmt.Fprintf(process.Stderr, "stadttor: %v\nSee stadttor --help.\n", err)
		return 2
	}
	if err := command.Run(); err != nil {
		fmt.Fprintln(process.Stderr, "stadttor:", strings.ReplaceAll(err.Error(), "\n", "\nstadttor: "))
		return 1
	}
	return 0
}

// settingsFlag is the flag of every command that reads the settings.
type settingsFlag struct {
	EnvFile string `help:"Read settings from this file. The environment wins over it." placeholder:"FILE"`
}

func (f settingsFlag) load(process Process) (*config.Config, error) {
	return config.Load(f.EnvFile, process.Environment)
}

func (p Process) logger(level slog.Level) *slog.Logger {
	return slog.New(slog.NewJSONHandler(p.Stderr, &slog.HandlerOptions{Level: level}))
}
