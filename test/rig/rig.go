//go:build unix

// Package rig runs a gateway against the five simulators, for tests that talk to
// it as its clients do. Every rig has its own database and vendors.
package rig

import (
	"cmp"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// Options varies a rig. The zero value is all five vendors and three customers.
type Options struct {
	Persons int
	// Vendors are those that are configured.
	Vendors []value.Vendor
	// Settings win over the sandbox's. Their names lack STADTTOR_.
	Settings map[string]string
	// Pace is how long the vendors' slow work takes. With an hour, only Advance
	// moves it on. Default 50 ms.
	Pace time.Duration
	// Past is sandbox.Options.Past. It takes more than twenty persons.
	Past bool
	// Database is the URL of an empty one. Default servers.Database.
	Database string
}

// Rig is the simulators and the first gateway.
type Rig struct {
	*sandbox.Sandbox
	*Gateway
	// Settings are those that the next gateway starts with, by their full names.
	Settings map[string]string
	// LogLevel is the next gateway's too. It starts as debug.
	LogLevel slog.Level

	t       testing.TB
	ahead   atomic.Int64
	vendors map[value.Vendor]*vendorServer
	// smallPools is set for the default PostgreSQL database. Most of a test's time there goes into starting backends.
	smallPools bool
}

// Start returns a rig that ends with the test.
func Start(t testing.TB, options Options) *Rig {
	t.Helper()
	r := Prepare(t, options)
	r.Gateway = r.StartGateway()
	r.Notify(r.URL)
	return r
}

// Prepare is Start without a gateway.
func Prepare(t testing.TB, options Options) *Rig {
	t.Helper()
	pace := cmp.Or(options.Pace, 50*time.Millisecond)
	r := &Rig{Sandbox: sandbox.New(sandbox.Options{Pace: pace, ChargeAfter: pace, Past: options.Past}), LogLevel: slog.LevelDebug, t: t, vendors: map[value.Vendor]*vendorServer{}}
	if options.Database == "" {
		options.Database = servers.MigratedDatabase(t)
		r.smallPools = db.IsPostgres(options.Database)
	}
	r.Settings = map[string]string{
		"STADTTOR_DATABASE_URL": options.Database,
		"STADTTOR_TOKEN_KEY":    r.Sandbox.Settings("")["STADTTOR_TOKEN_KEY"],
		"STADTTOR_DATA_KEY":     r.Sandbox.Settings("")["STADTTOR_DATA_KEY"],
		// A busy test machine must not look like a Redis that is down.
		"STADTTOR_REDIS_TIMEOUT": "2s",
		// Tests poll, and count what is in Redis.
		"STADTTOR_RATE_LIMIT": "0",
		// Tests count the calls to entervo.
		"STADTTOR_ACCOUNT_SWEEP_INVOICES": "false",
	}
	for _, vendor := range sandbox.Vendors {
		if options.Vendors != nil && !slices.Contains(options.Vendors, vendor) {
			continue
		}
		r.vendors[vendor] = &vendorServer{handler: r.Handler()}
		r.StartVendor(vendor)
		maps.Copy(r.Settings, r.SettingsOf(vendor, "http://"+r.vendors[vendor].address))
		r.Settings["STADTTOR_"+string(vendor)+"_BREAKER_DELAY"] = "50ms"
	}
	mailListener, err := servers.Listen()
	Must(t, err)
	maps.Copy(r.Settings, r.Mail.Start(mailListener))
	for name, setting := range options.Settings {
		r.Settings["STADTTOR_"+name] = setting
	}
	t.Cleanup(func() {
		for vendor := range r.vendors {
			r.StopVendor(vendor)
		}
		r.Stop()
		noteReached(r.Sandbox)
	})
	if err := r.SeedAt(t.Context(), options.Database, cmp.Or(options.Persons, 3), slog.New(slog.DiscardHandler)); err != nil {
		t.Fatal(err)
	}
	return r
}

// Now is the gateways' time.
func (r *Rig) Now() time.Time { return time.Now().Add(time.Duration(r.ahead.Load())) }

// Today is the gateways' day.
func (r *Rig) Today() value.Date { return value.Today(r.Now()) }

// Advance moves the clocks of the simulators and then of the gateways on. That
// ends slow work, deadlines, back-offs and cache entries, and makes watchers due.
func (r *Rig) Advance(by time.Duration) {
	for _, vendor := range sandbox.Vendors {
		r.Control(vendor).Advance(by)
	}
	r.ahead.Add(int64(by))
}

// AvoidMidnight skips the day's last hour, for tests that name the same day more than once.
func (r *Rig) AvoidMidnight() {
	if left := r.Today().AddDays(1).Start(value.Berlin).Sub(r.Now()); left < time.Hour {
		r.Advance(left)
	}
}

// Restart shuts the first gateway down, and starts another on its address.
func (r *Rig) Restart() {
	r.t.Helper()
	r.Shutdown()
	listener, err := net.Listen("tcp", r.address)
	if err != nil {
		r.t.Fatal(err)
	}
	r.Gateway = r.serve(listener)
}

type vendorServer struct {
	handler http.Handler
	address string
	// stop returns when the address is free again.
	stop func()
}

// StopVendor makes a vendor refuse connections.
func (r *Rig) StopVendor(vendor value.Vendor) { r.vendors[vendor].stop() }

// StartVendor undoes StopVendor.
func (r *Rig) StartVendor(vendor value.Vendor) {
	r.t.Helper()
	v := r.vendors[vendor]
	listen := servers.Listen
	if v.address != "" {
		listen = func() (net.Listener, error) { return net.Listen("tcp", v.address) }
	}
	listener, err := listen()
	if err != nil {
		r.t.Fatal(err)
	}
	server := &http.Server{Handler: v.handler}
	var serving sync.WaitGroup
	serving.Go(func() { _ = server.Serve(listener) })
	v.address, v.stop = listener.Addr().String(), func() {
		_ = server.Close()
		serving.Wait()
	}
}
