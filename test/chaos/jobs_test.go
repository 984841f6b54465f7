//go:build unix

package chaos_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	creditsim "github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/connectors/entervo"
	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	createPerson        = "createPerson"
	changeInstalment    = "changeInstalment"
	setConsumerBlocked  = "setParkingConsumerBlocked"
	submitClaim         = "submitClaim"
	orderCreditReport   = "orderCreditReport"
	createDebitSession  = "createDebitSession"
	approveDebitSession = "approveDebitSession"
)

var mutations = []string{createPerson, changeInstalment, setConsumerBlocked, submitClaim, orderCreditReport, createDebitSession, approveDebitSession}

// job is what one client does. The nth job of a sort differs from the others in
// what its vendor's ledger shows.
type job func(c *client)

// plan returns jobs with exactly the scenario's number of writes, in seeded order.
func (r *run) plan() (jobs []job) {
	sorts := []struct {
		do     func(c *client, n int)
		writes int
	}{
		{(*client).newPerson, 1}, {(*client).newInstalment, 1}, {(*client).newClaim, 1},
		{(*client).newReport, 1}, {(*client).blockAndUnblock, 2}, {(*client).collect, 2},
	}
	for left, n := r.writes, 0; left > 0; n++ {
		for _, sort := range sorts {
			if sort.writes <= left {
				left -= sort.writes
				jobs = append(jobs, func(c *client) { sort.do(c, n) })
			}
		}
	}
	dice(streamPlan).Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	return jobs
}

// customer returns the number of the sandbox's customer at an index.
func customer(index int) string { return strconv.Itoa(sandbox.FirstCustomer + index) }

// effects sums the ledger's entries of an operation whose key matches.
func effects(control *simkit.Control, op string, matches func(key string) bool) (count int) {
	for effect, times := range control.Ledger() {
		if effect.Op == op && matches(effect.Key) {
			count += times
		}
	}
	return count
}

func (c *client) newPerson(n int) {
	name := fmt.Sprint("Neukunde", n)
	c.send(&write{
		mutation: createPerson, name: name,
		input: rig.Vars{"kind": "NATURAL", "name": name, "firstName": "Änne", "address": rig.Vars{
			"street": "Lindenallee", "houseNumber": "7", "postalCode": "04999", "city": "Musterbrück",
		}},
		applied: func(*write) int { return c.Schleupen.Applied(utilitysim.OpCreatePerson, utilitysim.Key(name, "Änne")) },
	})
}

// newInstalment shares each contract between four jobs, so that writes wait for each other.
func (c *client) newInstalment(n int) {
	if n%10 == 9 {
		c.Schleupen.FailNext(utilitysim.OpChangeInstalment, utilitysim.Failure{Reason: "Der Abschlagsplan ist gesperrt."})
	}
	number, amount, day := customer(n/4), fmt.Sprintf("%d.50", 100+n), c.Today().AddDays(1)
	c.send(&write{
		mutation: changeInstalment, name: fmt.Sprint("instalment-", n),
		input: rig.Vars{"contractId": "utc_demo" + number, "amount": rig.Euros(amount), "validFrom": day},
		applied: func(*write) int {
			return c.Schleupen.Applied(utilitysim.OpChangeInstalment, utilitysim.Key("V-"+number, amount, day))
		},
	})
}

func (c *client) newClaim(n int) {
	if n%10 == 9 {
		c.MediaFinanz.RejectNextClaim("Der Schuldner ist unbekannt verzogen.")
	}
	invoice := fmt.Sprint("RE-CHAOS-", n)
	claim := &write{
		mutation: submitClaim, name: invoice, selection: "subject: claim { id }",
		input: rig.Vars{
			"personId": "per_demo" + customer(n), "invoiceNumber": invoice, "reason": "Strom", "principal": rig.Euros("120.50"),
			"serviceDate": c.Today().AddDays(-90), "lastReminderDate": c.Today().AddDays(-20),
		},
		applied: func(*write) int { return c.MediaFinanz.Applied(claimsim.OpNewClaim, invoice) },
	}
	if c.send(claim); n%3 == 0 {
		c.pay(claim)
	}
}

// newReport names each person once, since a second order would get the stored report.
func (c *client) newReport(n int) {
	c.send(&write{
		mutation: orderCreditReport, name: fmt.Sprint("report-", n), selection: "subject: creditReport { id }",
		input: rig.Vars{"personId": "per_demo" + customer(n), "product": "PRTY-102", "legitimateInterest": "CREDIT_CHECK"},
		applied: func(w *write) int {
			ours := func(key string) bool { return strings.HasSuffix(key, "/"+w.subjectID()) }
			return effects(&c.Creditreform.Control, creditsim.OpReport, ours) + effects(&c.Creditreform.Control, creditsim.OpOrder, ours)
		},
	})
}

// blockAndUnblock reads the consumer around each write, so that the cache is in play.
func (c *client) blockAndUnblock(n int) {
	number := customer(3 * n) // Every third customer parks.
	id, contract := "pco_pkc_demo"+number+".1", c.parkingContract(number)
	read := func() rig.JSON {
		response, _ := c.anyReplica().Try(c.t.Context(), `query($id: ID!) { node(id: $id) { ... on ParkingConsumer { blocked } } }`, rig.Vars{"id": id})
		return response.Get("data.node.blocked")
	}
	read()
	for _, status := range []entervo.Status{entervo.StatusBlocked, entervo.StatusActive} {
		w := &write{
			mutation: setConsumerBlocked, name: fmt.Sprintf("consumer-%d-%d", n, status),
			input: rig.Vars{"consumerId": id, "blocked": status.Blocked()},
			applied: func(*write) int {
				return effects(&c.Entervo.Control, parkingsim.OpUpdateConsumer, func(key string) bool {
					return strings.HasPrefix(key, fmt.Sprint(contract, ",1 ")) && strings.Contains(key, fmt.Sprintf("status=%d", status))
				})
			},
		}
		c.send(w)
		if shown := read(); w.answered() == "SUCCEEDED" && !shown.IsNull() {
			c.count("reads after SUCCEEDED")
			if shown.Value != status.Blocked() {
				c.found(staleRead, "after %s, blocked is %s", w, shown)
			}
		}
	}
}

func (r *run) parkingContract(customer string) int {
	number, err := db.Value[int](r.stored.Read(r.t.Context()), `SELECT CAST(number AS INTEGER) FROM contracts WHERE id = ?`, "pkc_demo"+customer)
	if err != nil {
		r.t.Error(err)
	}
	return number
}

// payerKey returns a person's customer id at Micropayment, or "".
func (r *run) payerKey(person string) string {
	key, err := db.Value[string](r.stored.Read(r.t.Context()), `SELECT vendor_key FROM vendor_links WHERE vendor = 'MICROPAYMENT' AND person_id = ?`, person)
	if err != nil {
		r.t.Error(err)
	}
	return key
}

// collect approves a debit without waiting for its creation. Two jobs share a
// payer, so one's debit can overwrite the other's. Approving that one creates
// it again under a new id, so a debit is known by its title.
func (c *client) collect(n int) {
	payer := customer(n/2/9*10 + n/2%9) // Every tenth customer has no mandate.
	amount := rig.Euros(fmt.Sprintf("%d.90", 10+n))
	title := fmt.Sprint("Nachzahlung ", n)
	debit := &write{
		mutation: createDebitSession, name: fmt.Sprint("debit-", n), selection: "subject: debitSession { id reference }",
		input:   rig.Vars{"personId": "per_demo" + payer, "bankAccountId": "bnk_demo" + payer, "amount": amount, "title": title},
		applied: func(w *write) int { return c.Micropayment.Applied(debitsim.OpSessionCreate, w.reference()) },
		sessions: func() []debitsim.Session {
			return slices.DeleteFunc(c.Micropayment.Test().Sessions(c.payerKey("per_demo"+payer)), func(s debitsim.Session) bool { return s.Title != title })
		},
	}
	c.send(debit)
	c.send(&write{
		mutation: approveDebitSession, name: fmt.Sprint("approval-", n),
		input: rig.Vars{"debitSessionId": debit.subjectID(), "expectedAmount": amount},
		applied: func(*write) (approvals int) {
			for _, session := range debit.sessions() {
				approvals += c.Micropayment.Applied(debitsim.OpSessionApprove, session.ID)
			}
			return approvals
		},
	})
}
