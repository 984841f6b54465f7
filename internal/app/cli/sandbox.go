package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
)

// seedFlags are the flags that the sandbox and demo commands share.
type seedFlags struct {
	Persons int
}

func (f *seedFlags) bind(d declaration) {
	d.Flags().IntVar(&f.Persons, "persons", 50, "How many invented customers there are, numbered from 10001.")
}

func (f seedFlags) check() error {
	if f.Persons < 0 {
		return errors.New("--persons: give a number that is not negative")
	}
	return nil
}

type sandboxCommand struct {
	Data     string
	Listen   string
	Gateway  string
	Database string
	seedFlags
	Latency time.Duration
}

func (c *sandboxCommand) declare(d declaration) {
	d.describe("sandbox", "Run the five simulated vendors, for a gateway of its own.")
	d.Flags().StringVar(&c.Data, "data", "", "The `DIR` for the gateway's database and sandbox.env. Each start replaces both.")
	d.require("data")
	d.Flags().StringVar(&c.Listen, "listen", "127.0.0.1:8090", "The simulators' `ADDRESS`.")
	d.Flags().StringVar(&c.Gateway, "gateway", "http://127.0.0.1:8080", "The gateway's `URL`, to which debit notifications go.")
	d.Flags().StringVar(&c.Database, "database", "", "Seed the empty PostgreSQL database at this `URL` instead of a file in DIR.")
	d.Flags().DurationVar(&c.Latency, "latency", 0, "Delay every vendor call by this long.")
	c.bind(d)
}

func (c sandboxCommand) Run(ctx context.Context, process Process) error {
	gateway, err := url.Parse(c.Gateway)
	if err != nil || gateway.Host == "" || gateway.Scheme != "http" && gateway.Scheme != "https" {
		return errors.New("--gateway: give an address such as http://127.0.0.1:8080")
	}
	if err := c.check(); err != nil {
		return err
	}
	listener, err := listen(ctx, "--listen", c.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	directory, err := filepath.Abs(c.Data)
	if err == nil {
		err = os.MkdirAll(directory, 0o700)
	}
	if err != nil {
		return fmt.Errorf("--data: %w", err)
	}
	envFile := filepath.Join(directory, "sandbox.env")
	if c.Database == "" {
		c.Database = filepath.Join(directory, "sandbox.db")
		if err := sandbox.Discard(ctx, c.Database); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(envFile); err != nil {
		return err
	}

	box := sandbox.New(sandbox.Options{Past: true})
	defer box.Stop()
	if err := box.SeedAt(ctx, c.Database, c.Persons, process.logger(slog.LevelWarn)); err != nil {
		return err
	}
	box.Notify(c.Gateway)
	for _, vendor := range sandbox.Vendors {
		box.Control(vendor).SetLatency(c.Latency)
	}
	settings := box.Settings(addressOf(listener))
	if err := startMailbox(ctx, box, listener, settings); err != nil {
		return err
	}
	settings["STADTTOR_DATABASE_URL"] = c.Database
	if ip := net.ParseIP(gateway.Hostname()); gateway.Port() != "" && (ip.IsLoopback() || gateway.Hostname() == "localhost") {
		settings["STADTTOR_LISTEN"] = gateway.Host
	}
	if err := writeEnvFile(envFile, settings); err != nil {
		return err
	}
	fmt.Fprintf(process.Stdout, "Five simulated vendors with %d invented customers are at %s.\nThe mail that they get is at %[2]s%s\nStart a gateway with: stadttor serve --env-file %s\n",
		c.Persons, addressOf(listener), sandbox.MailPath, envFile)
	return serveSandbox(ctx, box, listener)
}

// startMailbox starts the mail server on the simulators' host, and adds its settings.
func startMailbox(ctx context.Context, box *sandbox.Sandbox, simulators net.Listener, settings map[string]string) error {
	host, _, _ := net.SplitHostPort(simulators.Addr().String()) // A TCP listener's address has both.
	listener, err := listen(ctx, "the mail server's address", net.JoinHostPort(host, "0"))
	if err == nil {
		maps.Copy(settings, box.Mail.Start(listener))
	}
	return err
}

func serveSandbox(ctx context.Context, box *sandbox.Sandbox, listener net.Listener) error {
	server := &http.Server{Handler: box.Handler(), ReadHeaderTimeout: 10 * time.Second}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve returns the relevant error.
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// writeEnvFile writes the file atomically, since scripts wait for it to appear.
func writeEnvFile(path string, settings map[string]string) error {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		fmt.Fprintf(&text, "%s=%s\n", name, settings[name])
	}
	if err := os.WriteFile(path+".partial", []byte(text.String()), 0o600); err != nil {
		return err
	}
	return os.Rename(path+".partial", path)
}
