package cli

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
)

const healthTimeout = 5 * time.Second

// healthCommand is the health check for images that have no HTTP client. It ignores the
// database, since a database outage must not restart the gateway.
type healthCommand struct{ settingsFlag }

func (c *healthCommand) declare(d declaration) {
	d.describe("health", "Ask the gateway on this host whether it runs, as a container's health check.")
	c.bind(d)
}

func (c healthCommand) Run(ctx context.Context, process Process) error {
	settings, err := c.load(process)
	if err != nil {
		return err
	}
	host, port, err := net.SplitHostPort(settings.Listen)
	if err != nil {
		return fmt.Errorf("%sLISTEN: %w", config.Prefix, err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+net.JoinHostPort(host, port)+"/healthz", nil)
	if err != nil {
		return err
	}
	// A new transport ignores the proxy settings.
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: healthTimeout}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("no gateway answers: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", request.URL, response.Status)
	}
	_, err = fmt.Fprintln(process.Stdout, "ok")
	return err
}
