//go:build unix

// Package utility_test takes each of Schleupen's operations from GraphQL to the wire.
package utility_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// The sandbox's household. The company's ids end in 10001.
const (
	household = "10002"
	holder    = "per_demo10002"
	supply    = "utc_demo10002"
	unit      = "unt_demo10002"
	point     = "spt_demo10002"
	meter     = "mtr_demo10002"
	register  = "reg_demo10002"
	account   = "bnk_demo10002"
	home      = "adr_demo10002"

	// awkward must arrive as it is.
	awkward = "A & <b> \"c\"\nd"
)

var householdIBAN = value.NewIBAN("DE", "888888880004200001")

func TestMain(m *testing.M) { rig.MustReachAll(m, value.Schleupen, sim.Operations()) }

// town is a gateway with Schleupen alone, and the tariff file of testdata.
type town struct {
	*rig.Rig
	t               *testing.T
	customer, agent *rig.Client
	// person is the path of the household in Schleupen.
	person string
}

func start(t *testing.T, options rig.Options) *town {
	t.Helper()
	options.Vendors = []value.Vendor{value.Schleupen}
	settings := map[string]string{"SCHLEUPEN_TARIFFS": "", "SCHLEUPEN_TARIFFS_FILE": "testdata/tariffs.yaml"}
	maps.Copy(settings, options.Settings)
	options.Settings = settings
	r := rig.Start(t, options)
	r.AvoidMidnight()
	w := &town{Rig: r, t: t, customer: r.Customer(household), agent: r.Agent()}
	w.person = "/Person/" + w.pin(holder)
	return w
}

// slow is a town in which only Advance ends Schleupen's work.
func slow(t *testing.T) *town {
	return start(t, rig.Options{Pace: 9 * time.Minute, Settings: map[string]string{"WRITE_WAIT": "20ms"}})
}

func (w *town) pin(id string) string {
	links := w.node(w.agent, id, `... on Person { links { vendor key } }`).Get("links")
	return links.Strings("key")[slices.Index(links.Strings("vendor"), "SCHLEUPEN")]
}

func (w *town) node(client *rig.Client, id any, selection string) rig.JSON {
	w.t.Helper()
	return client.Query(`query($id: ID!) { node(id: $id) { `+selection+` } }`, vars{"id": id}).Get("node")
}

func (w *town) day(ahead int) string { return w.Today().AddDays(ahead).String() }

// sent asserts the latest call to an operation: its method and path, and its body if it has one.
func (w *town) sent(op, request, body string, args ...any) {
	w.t.Helper()
	calls := w.Schleupen.Calls(op)
	if len(calls) == 0 {
		w.t.Fatalf("%s was not called", op)
	}
	call := calls[len(calls)-1]
	_, path, _ := strings.Cut(call.URI, sim.Path)
	rig.Equal(w.t, call.Method+" "+path, request)
	if body == "" {
		rig.Equal(w.t, call.Body, "")
		return
	}
	rig.Parse(w.t, []byte(call.Body)).Is(fmt.Sprintf(body, args...))
}

// bodies returns what each call to an operation had at a path.
func (w *town) bodies(op, path string) (found []string) {
	for _, call := range w.Schleupen.Calls(op) {
		found = append(found, rig.Parse(w.t, []byte(call.Body)).Get(path).String())
	}
	return found
}

// refused asserts a mutation's complaints, and that nothing was recorded.
func (w *town) refused(client *rig.Client, mutation string, input vars, want string) {
	w.t.Helper()
	rig.Equal(w.t, mutation+": "+strings.Join(client.Refused(mutation, input), ", "), mutation+": "+want)
}

// taken waits until Schleupen works on a write.
func (w *town) taken(payload rig.JSON) rig.JSON {
	w.t.Helper()
	w.agent.AwaitAttempt(payload, "ACCEPTED")
	return payload
}

// store imports a contract, and reports whether that changed anything.
func (w *town) store(row utility.ImportRow) (changed bool) {
	w.t.Helper()
	row.PersonID, row.Division, row.Number = cmp.Or(row.PersonID, holder), "ST", cmp.Or(row.Number, "V-10002")
	row.AsOf = cmp.Or(row.AsOf, w.Now())
	err := w.App.Log.Update(w.t.Context(), func(tx *event.Tx) (err error) {
		changed, err = utility.Store(tx, row)
		return err
	})
	if err != nil {
		w.t.Fatal(err)
	}
	return changed
}

// addUnit gives the household a second contract on a billing unit of its own, and returns that unit's id.
func (w *town) addUnit() string {
	pin, _ := strconv.ParseInt(w.pin(holder), 10, 64)
	w.Schleupen.AddContract(sim.Contract{Number: "V-2", Division: "ST", PIN: pin, BillingUnit: 7_000_000_000})
	w.store(utility.ImportRow{Number: "V-2", BillingUnit: 7_000_000_000})
	return w.customer.Query(`{ me { billingUnits { nodes { id } } } }`, nil).Get("me.billingUnits.nodes.1.id").String()
}

func street(name, number string) vars {
	return vars{"street": name, "houseNumber": number, "postalCode": "04999", "city": "Musterbrück"}
}
