//go:build unix

// Package debit_test tests direct debits from GraphQL to Micropayment's wire.
package debit_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestMain(m *testing.M) { rig.MustReachAll(m, value.Micropayment, sim.Operations()) }

type vars = rig.Vars

// The sandbox's customers. Micropayment knows all but the newcomer.
const (
	company   = "10001"
	household = "10002"
	defaulter = "10003"
	newcomer  = "10004"

	// openDebit awaits approval for 84.50, chargedDebit was for 49.90, and returnedDebit for 56.10.
	openDebit     = "dbt_demo10001open"
	chargedDebit  = "dbt_demo10001past"
	returnedDebit = "dbt_demo10003past"
)

const (
	// chargeAfter is the time from an approval to its collection.
	chargeAfter = time.Hour
	// pastTheDeadline is longer than a write's send deadline, for which a look-up waits.
	pastTheDeadline = time.Minute
	day             = 24 * time.Hour
)

// signedOn dates the mandates that tests record.
const signedOn = "2025-01-02"

func personOf(number string) string  { return "per_demo" + number }
func accountOf(number string) string { return "bnk_demo" + number }

// ibanOf returns an account at the sandbox's bank. Those of its customers count from 4200000.
func ibanOf(account string) string { return value.NewIBAN("DE", "88888888000"+account) }

// town is a gateway with Micropayment, and a sweep so slow that only notifications bring news.
type town struct {
	*rig.Rig
	t *testing.T
}

func start(t *testing.T, changes ...func(settings map[string]string)) town {
	t.Helper()
	return startWith(t, []value.Vendor{value.Micropayment}, changes...)
}

func startWith(t *testing.T, vendors []value.Vendor, changes ...func(settings map[string]string)) town {
	t.Helper()
	r := rig.Prepare(t, rig.Options{Persons: 4, Vendors: vendors, Pace: chargeAfter, Settings: map[string]string{"MICROPAYMENT_SWEEP": "100h"}})
	for _, change := range changes {
		change(r.Settings)
	}
	r.Gateway = r.StartGateway()
	r.Notify(r.URL)
	return town{r, t}
}

func setting(name, to string) func(map[string]string) {
	return func(settings map[string]string) { settings["STADTTOR_"+name] = to }
}

func classic(settings map[string]string) {
	settings["STADTTOR_MICROPAYMENT_GENERATION"] = "classic"
	settings["STADTTOR_MICROPAYMENT_URL"] = strings.Replace(settings["STADTTOR_MICROPAYMENT_URL"], sim.Path, sim.PathClassic, 1)
}

// form is a call's parameters, byte for byte.
type form map[string]string

// sent returns the latest call to a function, without what every call has.
func (w town) sent(function string) form {
	w.t.Helper()
	calls := w.Micropayment.Calls(function)
	if len(calls) == 0 {
		w.t.Fatalf("%s was never called", function)
	}
	values, err := url.ParseQuery(calls[len(calls)-1].Body)
	rig.Must(w.t, err)
	testMode := map[string]string{"test": "1", "live": "0"}[w.Settings["STADTTOR_MICROPAYMENT_MODE"]]
	for name, want := range (form{"action": function, "accessKey": w.Settings["STADTTOR_MICROPAYMENT_ACCESS_KEY"], "testMode": testMode}) {
		rig.Equal(w.t, values[name], []string{want})
		delete(values, name)
	}
	rest := form{}
	for name, given := range values {
		rest[name] = strings.Join(given, "|")
	}
	return rest
}

func (w town) wasSent(function string, want form) {
	w.t.Helper()
	rig.Equal(w.t, w.sent(function), want)
}

func (w town) nothingChanged() {
	w.t.Helper()
	if ledger := w.Micropayment.Ledger(); len(ledger) > 0 {
		w.t.Fatalf("something changed at Micropayment: %v", ledger)
	}
}

// theirs returns a session as Micropayment has it.
func (w town) theirs(id string) sim.Session {
	w.t.Helper()
	session, found := w.Micropayment.Test().Session(w.reference(id))
	if !found {
		w.t.Fatalf("Micropayment does not have %s", id)
	}
	return session
}

func sessionQuery(selection string) string {
	return `query($id: ID!) { debitSession(id: $id) { ` + selection + ` } }`
}

func (w town) session(id, selection string) rig.JSON {
	w.t.Helper()
	return w.Agent().Query(sessionQuery(selection), vars{"id": id}).Get("debitSession")
}

func (w town) reference(id string) string {
	w.t.Helper()
	return w.session(id, "reference").Get("reference").String()
}

// await follows a session until it has a value at a path, and returns its money.
func (w town) await(id, path, want string) rig.JSON {
	w.t.Helper()
	updates := w.Agent().Subscribe(`subscription($id: ID!) { s: debitSessionUpdated(id: $id) {
		status open { amount } returnFee { amount } reason transactions { kind amount { amount } } } }`, vars{"id": id})
	defer updates.Close()
	return updates.Until("s."+path, want).Get("s")
}

func personQuery(selection string) string {
	return `query($number: String) { person(customerNumber: $number) { ` + selection + ` } }`
}

func (w town) person(number, selection string) rig.JSON {
	w.t.Helper()
	return w.Agent().Query(personQuery(selection), vars{"number": number}).Get("person")
}

// create returns the id of a new session that awaits approval.
func (w town) create(number, amount string) string {
	w.t.Helper()
	return w.Agent().Succeed("createDebitSession", newDebit(number, amount), "debitSession { id }").Get("debitSession.id").String()
}

// failure returns the errors of a mutation that is recorded and then fails.
func (w town) failure(mutation string, input vars) rig.JSON {
	w.t.Helper()
	return w.Agent().Await(w.Agent().Mutate(mutation, input, ""), "FAILED").Get("errors")
}

// lose sends a mutation whose first attempt has an unknown outcome, and lets its deadline pass.
func (w town) lose(mutation string, input vars) rig.JSON {
	w.t.Helper()
	payload := w.Admin().Mutate(mutation, input, "debitSession { id }")
	w.passDeadline(payload, "UNKNOWN")
	return payload
}

// passDeadline waits for the outcome of a write's first attempt, and lets its deadline pass.
func (w town) passDeadline(payload rig.JSON, outcome string) {
	w.t.Helper()
	w.Agent().AwaitAttempt(payload, outcome)
	w.Advance(pastTheDeadline)
}

// shortWriteWait lets a mutation that cannot end answer at once.
var shortWriteWait = setting("WRITE_WAIT", "20ms")

func newDebit(number, amount string) vars {
	return vars{"personId": personOf(number), "bankAccountId": accountOf(number), "amount": rig.Euros(amount), "title": "Gebühr März & April"}
}

func approval(id, amount string) vars {
	return vars{"debitSessionId": id, "expectedAmount": rig.Euros(amount)}
}

func booking(id, amount string) vars { return vars{"debitSessionId": id, "amount": rig.Euros(amount)} }
