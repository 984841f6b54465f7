//go:build linux

// Package scale_test measures how far two replicas on one PostgreSQL database carry.
// No process is pinned to a core, and the database waits for its disk.
package scale_test

import (
	"crypto/rand"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	clients = 32
	// network is the round trip to the database.
	network = time.Millisecond
)

var size = flag.Float64("size", 1, "scales all counts and durations, for a quick try")

func scaled[T int | time.Duration](full T) T { return max(1, T(float64(full)**size)) }

func TestMain(m *testing.M) {
	servers.Durable = true
	servers.Main(m)
}

// cluster is two gateway processes, which reach their database through a proxy.
type cluster struct {
	*rig.Rig
	b         *testing.B
	proxy     *servers.Proxy
	gateways  []*servers.Gateway
	endpoints []rig.Endpoint
}

func startCluster(b *testing.B, persons int, settings map[string]string) *cluster {
	all := map[string]string{"WRITE_WAIT": "1m"}
	maps.Copy(all, settings)
	c := &cluster{Rig: rig.Prepare(b, rig.Options{Database: servers.Postgres(b), Persons: persons, Settings: all}), b: b}
	c.proxy = servers.Delay(b, c.Settings["STADTTOR_DATABASE_URL"], network)
	c.Settings["STADTTOR_DATABASE_URL"] = c.proxy.URL
	for range 2 {
		gateway := servers.Stadttor(b).Serve(b, c.Settings).Ready()
		c.gateways = append(c.gateways, gateway)
		c.endpoints = append(c.endpoints, rig.Endpoint{T: b, URL: gateway.URL(), Key: auth.LocalKey(c.Settings["STADTTOR_TOKEN_KEY"])})
	}
	return c
}

// parker returns the number of the nth customer with a parking card. Every third has one.
func parker(n int) string { return strconv.Itoa(sandbox.FirstCustomer + 3*n) }

// action is one request, which has succeeded if it returns nil.
type action func() error

func (c *cluster) query(client *rig.Client, query string) action {
	return func() error {
		response, err := client.Try(c.b.Context(), query, nil)
		if err == nil && !response.Get("errors").IsNull() {
			err = fmt.Errorf("%s", response.Get("errors"))
		}
		return err
	}
}

// toggle has a customer block and unblock their card in turn, and waits until entervo has it.
func (c *cluster) toggle(at rig.Endpoint, customer string) action {
	client, blocked := at.Customer(customer), false
	return func() error {
		blocked = !blocked
		query, variables := rig.Mutation("setParkingConsumerBlocked", rand.Text(), rig.Vars{"consumerId": "pco_pkc_demo" + customer + ".1", "blocked": blocked}, "")
		response, err := client.Try(c.b.Context(), query, variables)
		if err == nil && response.Get("data.payload.operation.status").String() != "SUCCEEDED" {
			err = fmt.Errorf("the write ended with %s", response.Text)
		}
		return err
	}
}

// writers returns a toggle for each of some parkers, spread over the endpoints.
func (c *cluster) writers(from, to int, at ...rig.Endpoint) (actions []action) {
	for n := from; n < to; n++ {
		actions = append(actions, c.toggle(at[n%len(at)], parker(n)))
	}
	return actions
}

// timings is how long each request took, in order of length.
type timings struct {
	each  []time.Duration
	total time.Duration
}

func (t timings) perSecond() float64 { return float64(len(t.each)) / t.total.Seconds() }
func (t timings) ms(quantile float64) float64 {
	return t.each[int(quantile*float64(len(t.each)-1))].Seconds() * 1000
}

// repeatWhile runs the actions side by side, each at least once.
func repeatWhile(b *testing.B, goOn func() bool, actions ...action) (t timings) {
	var mu sync.Mutex
	var running sync.WaitGroup
	start := time.Now()
	for _, act := range actions {
		running.Go(func() {
			for more := true; more; more = goOn() {
				began := time.Now()
				if err := act(); err != nil {
					b.Error(err)
					return
				}
				took := time.Since(began)
				mu.Lock()
				t.each = append(t.each, took)
				mu.Unlock()
			}
		})
	}
	if running.Wait(); b.Failed() {
		b.FailNow()
	}
	t.total = time.Since(start)
	slices.Sort(t.each)
	return t
}

func repeatFor(b *testing.B, length time.Duration, actions ...action) timings {
	end := time.Now().Add(scaled(length))
	return repeatWhile(b, func() bool { return time.Now().Before(end) }, actions...)
}

func once(b *testing.B, actions ...action) timings {
	return repeatWhile(b, func() bool { return false }, actions...)
}

// report avoids b.Log, which keeps only ten lines.
func report(format string, args ...any) { fmt.Printf(format+"\n", args...) }
