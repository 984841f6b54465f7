package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/web"
)

// demoChargeDelay leaves a newcomer time to see a debit APPROVED before it is CHARGED.
const demoChargeDelay = 5 * time.Second

type demoCommand struct {
	Listen string
	seedFlags
}

func (c *demoCommand) declare(d declaration) {
	d.describe("demo", "Run the gateway and five simulated vendors, with throw-away data.")
	d.Flags().StringVar(&c.Listen, "listen", "127.0.0.1:8080", "The gateway's `ADDRESS`, on loopback.")
	c.bind(d)
}

// Run reads no setting from the environment, so that it can never reach a real vendor.
func (c demoCommand) Run(ctx context.Context, process Process) (err error) {
	if err := c.check(); err != nil {
		return err
	}
	listener, err := c.listenOnLoopback(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()
	directory, err := os.MkdirTemp("", "stadttor-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(directory)

	// The vendors outlive the gateway, which finishes its calls at shutdown.
	vendors, err := listen(ctx, "the simulators' address", "127.0.0.1:0")
	if err != nil {
		return err
	}
	box := sandbox.New(sandbox.Options{Past: true, ChargeAfter: demoChargeDelay})
	defer box.Stop()
	box.Notify(addressOf(listener))
	simulating, stopSimulating := context.WithCancel(context.WithoutCancel(ctx))
	var simulators sync.WaitGroup
	var simulatorsErr error
	simulators.Go(func() { simulatorsErr = serveSandbox(simulating, box, vendors) })
	defer func() {
		stopSimulating()
		simulators.Wait()
		err = errors.Join(err, simulatorsErr)
	}()

	variables := box.Settings(addressOf(vendors))
	if err := startMailbox(ctx, box, vendors, variables); err != nil {
		return err
	}
	variables["STADTTOR_MAIL_FROM"] = "Stadtwerke <service@stadtwerke.example>"
	variables["STADTTOR_DATABASE_URL"] = filepath.Join(directory, "demo.db")
	// So that the portal shows this vendor's outage at once.
	variables["STADTTOR_MEDIAFINANZ_CACHE_TTL"] = "1ms"
	if err := addDocuments(directory, c.Persons, variables); err != nil {
		return err
	}
	settings, err := config.Parse(variables)
	if err != nil {
		return err
	}
	logger := process.logger(slog.LevelWarn)
	if err := box.SeedAt(ctx, settings.DatabaseURL, c.Persons, logger); err != nil {
		return err
	}
	identities := demoIdentities(auth.LocalKey(settings.Access.TokenKey))
	gateway, err := app.Open(ctx, settings, app.Options{Logger: logger, Identities: identities})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, gateway.Close()) }()
	gateway.Handle(web.PortalPath, web.Portal(web.PortalOptions{
		Token: identities[0].Token, NewLoginToken: identities[len(identities)-1].Token, SetOutage: outageSwitch(&box.MediaFinanz.Control),
	}))
	gateway.Handle("GET "+sandbox.MailPath, box.Mail)
	fmt.Fprintf(process.Stdout, "Stadttor is running with five simulated vendors and %d invented customers. Open\n\n    %s/\n\nThe example portal is at %[2]s%s\nThe mail that customers get is at %[2]s%[4]s\n",
		c.Persons, addressOf(listener), web.PortalPath, sandbox.MailPath)
	if err := writeDemoEnvFile(process, directory, addressOf(listener), variables); err != nil {
		return err
	}
	return gateway.Serve(ctx, listener)
}

func (c demoCommand) listenOnLoopback(ctx context.Context) (net.Listener, error) {
	host, port, err := net.SplitHostPort(c.Listen)
	if host == "" {
		host = "127.0.0.1"
	}
	if err != nil || host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, errors.New("--listen: the demo signs every visitor in, so give a loopback address such as 127.0.0.1:8080")
	}
	return listen(ctx, "--listen", net.JoinHostPort(host, port))
}

func outageSwitch(vendor *simkit.Control) func(down bool) {
	return func(down bool) {
		vendor.ClearFaults()
		if down {
			vendor.Inject(simkit.Fault{Times: simkit.Always, Status: http.StatusServiceUnavailable})
		}
	}
}

// demoIdentities returns the customer first, and the login without an account last.
func demoIdentities(key auth.LocalKey) []web.Identity {
	identity := func(label string, caller auth.Caller) web.Identity {
		return web.Identity{Label: label, Role: string(caller.Role), Token: func() (string, error) {
			signed := caller
			signed.Expires = time.Now().Add(7 * 24 * time.Hour)
			return key.Sign(signed)
		}}
	}
	first := strconv.Itoa(sandbox.FirstCustomer)
	return []web.Identity{
		identity("Customer "+first, auth.Caller{Role: auth.Customer, CustomerNumber: first}),
		identity("Analyst", auth.Caller{Role: auth.Analyst}),
		identity("Agent", auth.Caller{Role: auth.Agent}),
		identity("New login", auth.Caller{Role: auth.Customer, Subject: "visitor"}),
	}
}
