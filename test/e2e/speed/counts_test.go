//go:build unix

package speed_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// oneReplica keeps a test on SQLite, where no request has to catch up with other replicas.
func oneReplica(t testing.TB) string { return filepath.Join(t.TempDir(), "stadttor.db") }

func TestAColdScreensVendorCallsAllStartTogether(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{})
	q.Agent().Query(`{ claim(id: "clm_demo10001") { account { total { amount } } } }`, nil) // Reads the WSDL.
	for ago := range 4 {                                                                    // Shows the invoices to the ledger, as its sweep would.
		q.Agent().Query(`query($month: YearMonth!) { debitRunPreview(month: $month) { __typename } }`, vars{"month": q.vendors.Today().YearMonth().AddMonths(-ago).String()})
	}
	q.vendors.Advance(oneHour)

	// No call is answered until all have arrived: a claim's account, and a parking contract
	// with its details, its consumers, its invoices and what is paid on each of the two.
	const calls = 7
	reached, release := make(chan struct{}, 16), make(chan struct{})
	hold := simkit.Fault{Times: 16, Reached: reached, Hold: release}
	q.vendors.Entervo.Inject(hold)
	q.vendors.MediaFinanz.Inject(hold)
	go func() {
		defer close(release)
		for range calls {
			select {
			case <-reached:
			case <-t.Context().Done():
			}
		}
	}()
	rig.Equal(t, q.count(func() { q.Customer("10001").Query(mine, nil) }).Vendor, calls)
}

func TestAWarmScreenAsksNobody(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string]map[string]string{"response": nil, "rows": {"RESPONSE_CACHE_BYTES": "0"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			q := startQuiet(t, rig.Options{Settings: settings, Database: oneReplica(t)})
			customer := q.Customer("10001")
			cold := customer.Query(mine, nil).String()
			rig.Equal(t, q.count(func() { customer.Query(mine, nil).Is(cold) }), work{})
		})
	}
}

func TestBlockingACardKeepsItsContractsInvoicesCached(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const screen = `{ me { balance { open { amount } } } node(id: "pco_pkc_demo10001.1") { ... on ParkingConsumer { blocked } } }`
	customer := r.Customer("10001")
	customer.Query(screen, nil).Get("node.blocked").Is(`false`)
	customer.Succeed("setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10001.1", "blocked": true}, "")
	before := r.Entervo.Count("")
	customer.Query(screen, nil).Get("node.blocked").Is(`true`)
	rig.Equal(t, r.Entervo.Count("")-before, 2) // The consumers, and the contract's details.
}

func TestManyCallersShareOneVendorCall(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{})
	agent := q.Agent()
	rig.Equal(t, q.count(func() {
		var callers sync.WaitGroup
		for range 200 {
			callers.Go(func() {
				response, err := agent.Try(t.Context(), `{ contract(id: "pkc_demo10001") { status } }`, nil)
				if err != nil || response.Get("data.contract.status").String() != "ACTIVE" {
					t.Errorf("got %v, %v", response, err)
				}
			})
		}
		callers.Wait()
	}).Vendor, 1)
}

func TestQueriesDoNotGrowWithThePage(t *testing.T) {
	t.Parallel()
	const (
		contract = `status holder { addresses { city } } ... on UtilityContract { instalment { amount } } ... on ParkingContract { consumers { nodes { name } } }`
		claim    = `debtor { name } account { outstanding { amount } }`
	)
	for name, persons := range map[string]string{
		"nodes": `nodes { contracts { totalCount nodes { ` + contract + ` } } claims { nodes { ` + claim + ` } } }`,
		"edges": `edges { node { contracts { totalCount edges { node { ` + contract + ` } } } claims { edges { node { ` + claim + ` } } } } }`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			q := startQuiet(t, rig.Options{Persons: 500, Settings: map[string]string{"REDIS_URL": servers.StartRedis(t).URL(), "MAX_STAFF_COST": "100000000"}})
			for _, first := range []int{10, 500} {
				got := q.count(func() {
					q.Agent().Query(`query($first: Int) { persons(first: $first) { `+persons+` } }`, vars{"first": first})
				})
				if got.SQL > 20 || got.Redis != 3 {
					t.Errorf("a page of %d costs %+v", first, got)
				}
			}
		})
	}
}

func repeater(t testing.TB, settings map[string]string) func() {
	settings["RATE_LIMIT"] = "100000000"
	return startQuiet(t, rig.Options{Settings: settings, Database: oneReplica(t)}).visit(t, "10001")
}

// visit returns a function that asks for a customer's account screen, with no network in between.
func (q *quiet) visit(t testing.TB, customer string) func() {
	body, _ := json.Marshal(vars{"query": mine})
	request := httptest.NewRequest(http.MethodPost, "/graphql", nil)
	request.Header = q.Customer(customer).Header.Clone()
	request.Header.Set("Content-Type", "application/json")
	handler, reader := q.App.Handler(), &rereader{}
	request.Body = reader
	return func() {
		reader.Reset(body)
		recorder := httptest.NewRecorder()
		if handler.ServeHTTP(recorder, request); !bytes.HasPrefix(recorder.Body.Bytes(), []byte(`{"data":{"me":{`)) {
			t.Fatal(recorder.Body)
		}
	}
}

type rereader struct{ bytes.Reader }

func (*rereader) Close() error { return nil }

// It is not parallel, since allocations are counted for the whole process.
func TestAWarmScreenAllocatesLittle(t *testing.T) {
	for bytes, most := range map[string]float64{"1000000": 50, "0": 500} {
		if got := testing.AllocsPerRun(50, repeater(t, map[string]string{"RESPONSE_CACHE_BYTES": bytes})); got > most {
			t.Errorf("with a response cache of %s bytes: %.0f allocations, want at most %.0f", bytes, got, most)
		}
	}
}

func BenchmarkWarmScreen(b *testing.B) {
	for name, bytes := range map[string]string{"response": "1000000", "rows": "0"} {
		b.Run(name, func(b *testing.B) {
			ask := repeater(b, map[string]string{"RESPONSE_CACHE_BYTES": bytes})
			ask()
			b.ReportAllocs()
			for b.Loop() {
				ask()
			}
		})
	}
}

// BenchmarkFirstVisit is for profiles. It goes through 120 customers with only the vendors' answers cached.
func BenchmarkFirstVisit(b *testing.B) {
	q := startQuiet(b, rig.Options{Persons: 120, Settings: map[string]string{"RESPONSE_CACHE_BYTES": "0", "ROW_CACHE_BYTES": "0", "RATE_LIMIT": "100000000"}})
	var visits []func()
	for i := range 120 {
		visits = append(visits, q.visit(b, strconv.Itoa(sandbox.FirstCustomer+i)))
		visits[i]()
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		visits[i%len(visits)]()
	}
}
