// Package cli is the command line: its flags, and what each command prints.
package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stadttor/stadttor/internal/app/config"
)

// Process holds a command's environment variables and output streams.
type Process struct {
	Environment    []string
	Stdout, Stderr io.Writer
}

// command is one subcommand. Its fields hold its flags and arguments.
type command interface {
	// declare sets the command's name and help, and binds its flags and arguments.
	declare(d declaration)
	Run(ctx context.Context, process Process) error
}

func commands() []command {
	return []command{
		&serveCommand{}, &demoCommand{}, &sandboxCommand{}, &checkCommand{}, &tokenCommand{}, &exportCommand{}, &importCommand{},
		&activationCommand{}, &templatesCommand{}, &migrateCommand{}, &backupCommand{}, &recoverCommand{}, &copyFromSQLiteCommand{},
		&confirmAddressCommand{}, &dataKeyCommand{}, &encryptCommand{}, &healthCommand{}, &versionCommand{},
	}
}

// Run runs a command line, and returns its exit status.
func Run(ctx context.Context, args []string, process Process) int {
	root := &cobra.Command{
		Use: "stadttor", Short: "One GraphQL gateway over a municipal utility's back-office systems.", SilenceErrors: true, SilenceUsage: true,
	}
	var chosen command
	for _, c := range commands() {
		d := declaration{&cobra.Command{Run: func(*cobra.Command, []string) { chosen = c }}}
		d.Flags().SortFlags = false
		c.declare(d)
		root.AddCommand(d.Command)
	}
	root.SetArgs(append([]string{}, args...)) // For nil it would read os.Args.
	root.SetOut(process.Stdout)
	root.SetErr(process.Stderr)
	if err := root.Execute(); err != nil {
		fmt.Fprintf(process.Stderr, "stadttor: %v\nSee stadttor --help.\n", err)
		return 2
	}
	if chosen == nil { // Help was shown.
		return 0
	}
	if err := chosen.Run(ctx, process); err != nil {
		fmt.Fprintln(process.Stderr, "stadttor:", strings.ReplaceAll(err.Error(), "\n", "\nstadttor: "))
		return 1
	}
	return 0
}

type declaration struct{ *cobra.Command }

// describe sets the usage line and summary, and binds the positional arguments. Those in brackets are optional.
func (d declaration) describe(use, summary string, arguments ...*string) {
	d.Use, d.Short = use, summary
	d.Args = func(_ *cobra.Command, given []string) error {
		if len(given) > len(arguments) || len(given) < len(arguments)-strings.Count(use, "[") {
			return fmt.Errorf("wrong number of arguments; give stadttor %s", use)
		}
		for i, text := range given {
			*arguments[i] = text
		}
		return nil
	}
}

func (d declaration) require(flag string) {
	d.PreRunE = func(*cobra.Command, []string) error {
		if !d.Flags().Changed(flag) {
			return fmt.Errorf("--%s is missing", flag)
		}
		return nil
	}
}

// settingsFlag is the flag of every command that reads the settings.
type settingsFlag struct{ EnvFile string }

func (f *settingsFlag) bind(d declaration) {
	d.Flags().StringVar(&f.EnvFile, "env-file", "", "Read settings from this `FILE`. The environment wins over it.")
}

func (f settingsFlag) load(process Process) (*config.Config, error) {
	return config.Load(f.EnvFile, process.Environment)
}

func (p Process) logger(level slog.Level) *slog.Logger {
	return slog.New(slog.NewJSONHandler(p.Stderr, &slog.HandlerOptions{Level: level}))
}
