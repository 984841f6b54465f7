//go:build unix

package chaos_test

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// clients is how many jobs are under way at once.
const clients = 12

type scenario struct {
	database                  string
	replicas, writes, outages int
}

// run is one playing of a scenario.
type run struct {
	scenario
	*rig.Rig
	t        *testing.T
	redis    *servers.Redis
	stored   *db.DB
	gateways []*servers.Gateway
	agents   []*rig.Client // one for each gateway
	admin    *rig.Client

	mu       sync.Mutex
	sent     []*write
	findings []finding
	tally    map[string]int
}

// play returns every broken promise, and logs what happened.
func (s scenario) play(t *testing.T, binary servers.Binary) []finding {
	r := s.start(t, binary)
	subscriber := r.subscribe()

	r.startVendorFaults()
	r.load()
	r.moveOnAtVendors()
	r.stopVendorFaults()

	r.review()
	r.judgeWrites()
	r.judgeClaims()
	r.judgeDebits()
	subscriber.judge()
	r.report()
	return r.findings
}

func (s scenario) start(t *testing.T, binary servers.Binary) *run {
	r := &run{scenario: s, t: t, redis: servers.StartRedis(t), tally: map[string]int{}}
	settings := map[string]string{
		"REDIS_URL": r.redis.URL(), "REDIS_TIMEOUT": "50ms", "WRITE_WAIT": "1s", "RATE_LIMIT": "0", "MICROPAYMENT_SWEEP": "2s",
	}
	for _, vendor := range sandbox.Vendors {
		settings[string(vendor)+"_TIMEOUT"] = "2s"
	}
	r.Rig = rig.Prepare(t, rig.Options{Database: s.database, Persons: s.writes / 2, Settings: settings})
	var err error
	r.stored, err = db.Open(t.Context(), s.database, time.Now)
	rig.Must(t, err)
	t.Cleanup(func() { _ = r.stored.Close() })
	for range s.replicas {
		gateway := binary.Serve(t, r.Settings).Ready()
		endpoint := rig.Endpoint{T: t, URL: gateway.URL(), Key: auth.LocalKey(r.Settings["STADTTOR_TOKEN_KEY"])}
		r.gateways, r.agents, r.admin = append(r.gateways, gateway), append(r.agents, endpoint.Agent()), endpoint.Admin()
	}
	r.Notify(r.gateways[0].URL())
	return r
}

// load hands the jobs to the clients. Outages begin and end by the count of jobs
// and not by the clock, so a slow machine meets as many as a fast one.
func (r *run) load() {
	jobs := r.plan()
	outages := r.planOutages()
	slots := make(chan struct{}, clients)
	var working sync.WaitGroup
	defer working.Wait()
	handOut := func(from, to int) {
		for i := from; i < to; i++ {
			slots <- struct{}{}
			working.Go(func() {
				defer func() { <-slots }()
				jobs[i](&client{r, dice(streamClients + uint64(i))})
			})
		}
	}
	// Each outage lasts for the middle third of its share of the jobs.
	third := func(n int) int { return n * len(jobs) / (3 * len(outages)) }
	for i, begin := range outages {
		handOut(third(3*i), third(3*i+1))
		end := begin()
		handOut(third(3*i+1), third(3*i+2))
		end()
		handOut(third(3*i+2), third(3*i+3))
	}
}

// Each user of chance has a stream of its own, so that none shifts another's.
const (
	streamPlan uint64 = iota << 32
	streamOutages
	streamVendors
	streamNotifications
	streamSubscriber
	streamClients
)

func dice(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(*seed, stream)) }

// drain waits until nothing is left, and returns what is left when that has
// not become less for servers.Patience.
func drain[T any](left func() []T) []T {
	poll := time.NewTicker(200 * time.Millisecond)
	defer poll.Stop()
	fewest, since := -1, time.Now()
	for ; ; <-poll.C {
		rest := left()
		if fewest < 0 || len(rest) < fewest {
			fewest, since = len(rest), time.Now()
		}
		if len(rest) == 0 || time.Since(since) > servers.Patience {
			return rest
		}
	}
}

// breach is a sort of broken promise.
type breach string

const (
	doubled     breach = "applied twice"
	misreported breach = "not reported as what it is"
	unfinished  breach = "never finished"
	staleRead   breach = "stale read"
	claimBehind breach = "claim behind its vendor"
	debitBehind breach = "debit behind its vendor"
	eventsAmiss breach = "events missed or repeated"
	untested    breach = "the run proves too little"
)

type finding struct {
	breach breach
	detail string
}

func (f finding) String() string { return string(f.breach) + ": " + f.detail }

func (r *run) found(b breach, format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.findings = append(r.findings, finding{b, fmt.Sprintf(format, args...)})
}

// count notes something that happened, for the report.
func (r *run) count(what string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.tally[what]++
}
