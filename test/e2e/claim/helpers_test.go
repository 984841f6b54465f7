//go:build unix

// Package claim_test tests debt collection through GraphQL, against mediaFinanz's simulator.
package claim_test

import (
	"cmp"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestMain(m *testing.M) { rig.MustReachAll(m, value.MediaFinanz, sim.Operations()) }

type vars = rig.Vars

// The demo's objects. The company's claim is for 317.40 EUR, of which 100.00 are paid.
const (
	company   = "per_demo10001"
	household = "per_demo10002"
	demoClaim = "clm_demo10001"
	demoFile  = "70000000001"
)

// office is a gateway with mediaFinanz alone, whose claims move only when told to.
type office struct {
	*rig.Rig
	t      *testing.T
	vendor *sim.Simulator
	agent  *rig.Client
}

func start(t *testing.T, options rig.Options) office {
	t.Helper()
	t.Parallel()
	settings := map[string]string{"MEDIAFINANZ_POLL": "100ms", "WRITE_WAIT": "300ms"}
	maps.Copy(settings, options.Settings)
	options.Settings, options.Vendors, options.Pace = settings, []value.Vendor{value.MediaFinanz}, cmp.Or(options.Pace, 1000*time.Hour)
	r := rig.Start(t, options)
	return office{r, t, r.MediaFinanz, r.Agent()}
}

// debt is for 123.00 EUR in all.
func (o office) debt(invoice string) vars {
	return vars{
		"personId": household, "invoiceNumber": invoice, "reason": "Strom", "principal": rig.Euros("120.50"),
		"reminderFees": rig.Euros("2.5"), "serviceDate": o.Today().AddDays(-90), "lastReminderDate": o.Today().AddDays(-20),
	}
}

func (o office) payment(claim any, amount string) vars {
	return vars{"claimId": claim, "amount": rig.Euros(amount), "paidOn": o.Today()}
}

func claimQuery(selection string) string {
	return `query($id: ID!) { claim(id: $id) { ` + selection + ` } }`
}

func (o office) claim(id any, selection string) rig.JSON {
	o.t.Helper()
	return o.agent.Query(claimQuery(selection), vars{"id": id}).Get("claim")
}

// until waits for a path in a claim to have a value.
func (o office) until(id any, path, want string) {
	o.t.Helper()
	selection := strings.ReplaceAll(path, ".", " { ") + strings.Repeat(" }", strings.Count(path, "."))
	o.agent.Eventually(claimQuery(selection), vars{"id": id}, "claim."+path, want)
}

// lose sends a mutation whose call meets a fault, and moves on to its look-up.
func (o office) lose(fault simkit.Fault, mutation string, input vars) rig.JSON {
	o.t.Helper()
	payload := o.loseAndStay(fault, mutation, input)
	o.Advance(time.Minute)
	return payload
}

func (o office) loseAndStay(fault simkit.Fault, mutation string, input vars) rig.JSON {
	o.t.Helper()
	o.vendor.Inject(fault)
	payload := o.agent.Mutate(mutation, input, `claim { id }`)
	o.agent.AwaitAttempt(payload, "UNKNOWN")
	return payload
}

// drain waits until the feeds are committed and their news is followed up.
func (o office) drain() {
	o.t.Helper()
	servers.Until(o.t, "the feeds are drained", func() bool {
		if o.vendor.Uncommitted() > 0 {
			return false
		}
		due, err := db.Value[int](o.App.DB.Read(o.t.Context()), `SELECT COUNT(*) FROM claims WHERE status_due + account_due > 0`)
		return err == nil && due == 0
	})
}

// awaitReads returns when a feed has been read so many more times. Its reads do not overlap.
func (o office) awaitReads(feed string, more int) {
	o.t.Helper()
	reads := o.vendor.Count(feed) + more
	servers.Until(o.t, feed+" is read again", func() bool { return o.vendor.Count(feed) >= reads })
}

// endOutage starts mediaFinanz again, and ends the wait of a write that lost a connection to it.
func (o office) endOutage() {
	o.t.Helper()
	o.StartVendor(value.MediaFinanz)
	o.Advance(time.Minute)
}

// claimEvents returns the statuses in a person's claim events, newest first.
func claimEvents(client *rig.Client, person string) (statuses []string) {
	events := client.Query(`query($id: ID) { person(id: $id) { events(first: 100, all: true) { nodes { kind status } } } }`, vars{"id": person})
	for _, e := range events.Get("person.events.nodes").List() {
		if e.Get("kind").String() == "CLAIM_UPDATED" {
			statuses = append(statuses, e.Get("status").String())
		}
	}
	return statuses
}

// sent returns the values within an element of the latest call of a function, by their paths.
func (o office) sent(function, element string) map[string]string {
	o.t.Helper()
	calls := o.vendor.Calls(function)
	return o.valuesIn(calls[len(calls)-1], element)
}

func (o office) valuesIn(call simkit.Call, element string) map[string]string {
	o.t.Helper()
	document := etree.NewDocument()
	rig.Must(o.t, document.ReadFromString(call.Body))
	values := map[string]string{}
	var collect func(prefix string, parent *etree.Element)
	collect = func(prefix string, parent *etree.Element) {
		for _, child := range parent.ChildElements() {
			if len(child.ChildElements()) == 0 {
				values[prefix+child.Tag] = child.Text()
			}
			collect(prefix+child.Tag+".", child)
		}
	}
	collect("", document.FindElement("//"+element))
	return values
}

// foreign adds a claim that came to mediaFinanz by other means.
func (o office) foreign(claim sim.Claim) string {
	o.t.Helper()
	fileNumber, err := o.vendor.AddClaim(claim)
	rig.Must(o.t, err)
	return fileNumber
}

// setStatus moves a claim on, in a second of its own.
func (o office) setStatus(fileNumber string, code int) {
	o.t.Helper()
	o.vendor.Advance(time.Second)
	rig.Must(o.t, o.vendor.SetStatus(fileNumber, sim.Status{Code: code}))
}

func (o office) unlinked() rig.JSON {
	o.t.Helper()
	return o.agent.Query(`{ unlinkedClaims { nodes { fileNumber invoiceNumber status { phase } } } }`, nil).Get("unlinkedClaims.nodes")
}
