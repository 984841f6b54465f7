//go:build unix

// Package credit_test tries every Creditreform function through GraphQL.
package credit_test

import (
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestMain(m *testing.M) { rig.MustReachAll(m, value.Creditreform, sim.Operations()) }

type vars = rig.Vars

const (
	// The sandbox's company has a report with the index 215; its household has none.
	company       = "per_demo10001"
	companyReport = "crr_demo10001"
	household     = "per_demo10002"

	// Research and the watchers move only with the clock.
	poll  = time.Hour
	sweep = 12 * time.Hour
	day   = 24 * time.Hour
)

// world is a gateway with Creditreform as its only vendor.
type world struct{ *rig.Rig }

func options(persons int) rig.Options {
	return rig.Options{
		Persons: persons, Vendors: []value.Vendor{value.Creditreform}, Pace: poll,
		Settings: map[string]string{"WRITE_WAIT": "200ms", "CREDITREFORM_POLL": poll.String(), "CREDITREFORM_SWEEP": sweep.String()},
	}
}

func start(t *testing.T) world {
	t.Helper()
	t.Parallel()
	return world{rig.Start(t, options(3))}
}

// startOn starts on the morning of a day in Berlin.
func startOn(t *testing.T, date string) world {
	t.Helper()
	t.Parallel()
	w := world{rig.Prepare(t, options(3))}
	w.moveTo(t, date)
	w.Gateway = w.StartGateway()
	return w
}

func (w world) moveTo(t *testing.T, date string) {
	t.Helper()
	target, err := value.ParseDate(date)
	if err != nil {
		t.Fatal(err)
	}
	w.Advance(target.Start(value.Berlin).Add(9 * time.Hour).Sub(w.Now()))
}

func order(personID string) vars {
	return vars{"personId": personID, "legitimateInterest": "CREDIT_CHECK"}
}

// newCompany makes a person whom Creditreform does not know.
func (w world) newCompany(name, country string) string {
	w.T.Helper()
	address := vars{"street": "Werftstraße", "houseNumber": "12 b", "postalCode": "04999", "city": "Musterbrück", "country": country}
	return w.Agent().Succeed("createPerson", vars{"kind": "LEGAL", "name": name, "address": address}, "person { id }").Get("person.id").String()
}

// onFile makes a person, puts the subject on Creditreform's files, and returns the input that buys its report.
func (w world) onFile(subject sim.Subject) vars {
	w.T.Helper()
	return rig.With(order(w.newCompany(subject.Name, "DE")), vars{"identificationNumber": w.Creditreform.Add(subject)})
}

// buy returns the id and the reference number of a purchase.
func (w world) buy(input vars) (id, reference string) {
	w.T.Helper()
	report := w.Agent().Succeed("orderCreditReport", input, "creditReport { id referenceNumber }").Get("creditReport")
	return report.Get("id").String(), report.Get("referenceNumber").String()
}

func reportQuery(selection string) string {
	return `query($id: ID!) { creditReport(id: $id) { ` + selection + ` } }`
}

func (w world) report(id, selection string) rig.JSON {
	w.T.Helper()
	return w.Agent().Query(reportQuery(selection), vars{"id": id}).Get("creditReport")
}

// await returns a report once a path in it has the value.
func (w world) await(id, selection, path, want string) rig.JSON {
	w.T.Helper()
	return w.settled(reportQuery(selection), vars{"id": id}, "creditReport."+path, want).Get("creditReport")
}

// settled asks once more, since the answer that first shows a change may have read other fields before it.
func (w world) settled(query string, variables vars, path, want string) rig.JSON {
	w.T.Helper()
	w.Agent().Eventually(query, variables, path, want)
	return w.Agent().Query(query, variables)
}

// seeded returns the purchase of the sandbox's company.
func (w world) seeded() sim.ProductOrder { return w.Creditreform.ProductOrders()[0] }

// lose sends a mutation whose call meets the fault, and lets its deadline pass.
func (w world) lose(fault simkit.Fault, mutation string, input vars, selection string) rig.JSON {
	w.T.Helper()
	w.Creditreform.Inject(fault)
	payload := w.Admin().Mutate(mutation, input, selection)
	w.Agent().AwaitAttempt(payload, "UNKNOWN")
	w.Advance(10 * time.Minute)
	return payload
}

// sent returns the bodies of the requests to an operation, oldest first, each as "path=text path=text".
func (w world) sent(op string) (bodies []string) {
	w.T.Helper()
	for _, call := range w.Creditreform.Calls(op) {
		document := etree.NewDocument()
		if err := document.ReadFromString(call.Body); err != nil {
			w.T.Fatal(err)
		}
		var fields []string
		if body := document.FindElement("//" + op + "Request/body"); body != nil {
			fields = leaves("", body)
		}
		bodies = append(bodies, strings.Join(fields, " "))
	}
	return bodies
}

func (w world) last(op string) string {
	w.T.Helper()
	bodies := w.sent(op)
	if len(bodies) == 0 {
		w.T.Fatalf("no %s was sent", op)
	}
	return bodies[len(bodies)-1]
}

func leaves(prefix string, parent *etree.Element) (fields []string) {
	for _, child := range parent.ChildElements() {
		if len(child.ChildElements()) == 0 {
			fields = append(fields, prefix+child.Tag+"="+child.Text())
		}
		fields = append(fields, leaves(prefix+child.Tag+"/", child)...)
	}
	return fields
}
