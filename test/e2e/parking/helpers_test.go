//go:build unix

// Package parking_test reaches each of entervo's operations through GraphQL, and checks what went over the wire.
package parking_test

import (
	"crypto/rand"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// What the sandbox gives its first two customers. The third has no contract.
const (
	company   = "10001"
	household = "10002"

	companyContract   = "pkc_demo10001"
	householdContract = "pkc_demo10002"
	companyKey        = 2
	householdKey      = 3
	nextKey           = 4
	firstConsumer     = "pco_pkc_demo10001.1"
	paidInvoice       = "pin_pkc_demo10001.1"
	openInvoice       = "pin_pkc_demo10001.2"

	// awkward is text that XML must escape, and escaped is how it does.
	awkward = "A&B <\"x\">\nü"
	escaped = "A&amp;B &lt;\"x\"&gt;\nü"

	// pastTheDeadline ends the wait after a lost answer, and any cache entry.
	pastTheDeadline = 2 * time.Minute
)

func TestMain(m *testing.M) { rig.MustReachAll(m, value.Entervo, sim.Operations()) }

// start returns a gateway that has only entervo.
func start(t *testing.T) *rig.Rig { return startWith(t, rig.Options{}) }

func startWith(t *testing.T, options rig.Options) *rig.Rig {
	t.Helper()
	t.Parallel()
	options.Vendors = append(options.Vendors, value.Entervo)
	r := rig.Start(t, options)
	r.AvoidMidnight()
	// The sandbox's company has a debt in collection. Here it is an honest fleet.
	rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		return tx.Exec(`UPDATE claims SET phase = ?`, claim.Paid)
	}))
	return r
}

// impatient makes mutations answer before the vendor has.
func impatient() map[string]string { return map[string]string{"WRITE_WAIT": "20ms"} }

// sent checks the address of the latest call to an operation, and parts of its body, which it returns.
func sent(r *rig.Rig, op, request string, parts ...string) string {
	r.T.Helper()
	calls := r.Entervo.Calls(op)
	if len(calls) == 0 {
		r.T.Fatalf("%s was not called", op)
	}
	call := calls[len(calls)-1]
	_, uri, _ := strings.Cut(call.URI, sim.Path)
	rig.Equal(r.T, call.Method+" "+uri, request)
	rig.Contains(r.T, call.Body, parts...)
	return call.Body
}

// applied checks that a write took effect exactly once, by the simulator's ledger key.
func applied(r *rig.Rig, op, key string) {
	r.T.Helper()
	if r.Entervo.Applied(op, key) != 1 {
		r.T.Fatalf("%s %q did not take effect once: %v", op, key, r.Entervo.Ledger())
	}
}

func read(client *rig.Client, typeName, id, selection string) rig.JSON {
	return client.Query(`query($id: ID!) { node(id: $id) { ... on `+typeName+` { `+selection+` } } }`, vars{"id": id}).Get("node")
}

func readContract(client *rig.Client, id, selection string) rig.JSON {
	return read(client, "ParkingContract", id, selection)
}

func ofContract(selection string) string {
	return `contract { ... on ParkingContract { ` + selection + ` } }`
}

func addContract(r *rig.Rig, name string) int {
	r.T.Helper()
	number, err := r.Entervo.AddContract(sim.Contract{Name: name, ValidFrom: "2024-01-01", ValidUntil: "2038-12-31"})
	if err != nil {
		r.T.Fatal(err)
	}
	return number
}

func newContract(customer string) vars {
	return vars{"personId": "per_demo" + customer, "validFrom": "2035-01-01", "validUntil": "2036-12-31", "name": "Stellplatz " + customer}
}

func newSale(article, total string) vars {
	return vars{"articleNumber": article, "total": rig.Euros(total)}
}

func passage(at string, device int) vars {
	return vars{"at": at, "facilityNumber": sim.Facility, "computer": sim.Computer, "device": device}
}

func newStay() vars {
	return vars{"consumerId": firstConsumer, "entry": passage("2025-03-04T08:00:00+01:00", 101), "exit": passage("2025-03-04T10:30:00+01:00", 201)}
}

// fails sends a mutation that is recorded and then fails, and returns its errors.
func fails(client *rig.Client, mutation string, input vars) rig.JSON {
	return client.Await(client.Mutate(mutation, input, ""), "FAILED").Get("errors")
}

// losing sends a mutation whose call meets a fault, and lets the look-up begin.
// again repeats the request, for its payload as it is then.
func losing(r *rig.Rig, fault simkit.Fault, mutation string, input vars, selection string) (payload rig.JSON, again func() rig.JSON) {
	r.T.Helper()
	r.Entervo.Inject(fault)
	query, variables := rig.Mutation(mutation, rand.Text(), input, selection)
	again = func() rig.JSON { return r.Admin().Query(query, variables).Get("payload") }
	payload = again()
	r.Admin().AwaitAttempt(payload, "UNKNOWN")
	r.Advance(pastTheDeadline)
	return payload, again
}

func refusal(status int, code string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `<errorResponse><error><errCode>`+code+`</errCode></error></errorResponse>`, status)
	}
}
