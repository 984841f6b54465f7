package cli

import (
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
)

type serveCommand struct{ settingsFlag }

func (c *serveCommand) declare(d declaration) {
	d.describe("serve", "Run the gateway.")
	c.bind(d)
}

func (c serveCommand) Run(ctx context.Context, process Process) (err error) {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	logger := process.logger(settings.LogLevel)
	gateway, err := app.Open(ctx, settings, app.Options{Logger: logger, Version: version()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, gateway.Close()) }()
	listener, err := listen(ctx, config.Prefix+"LISTEN", settings.Listen)
	if err != nil {
		return err
	}
	logger.Info("serving", "address", addressOf(listener), "version", version())
	return gateway.Serve(ctx, listener)
}

// listen opens a TCP listener. Its error names source, the flag or setting that gave the address.
func listen(ctx context.Context, source, address string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; give a free address", source, err)
	}
	return listener, nil
}

func addressOf(listener net.Listener) string { return "http://" + listener.Addr().String() }
