//go:build unix

package replicas_test

import (
	"cmp"
	"crypto/rand"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// removeSafeguards hides PostgreSQL's advisory locks behind functions that do nothing,
// and drops the unique indexes that stand for rules. The gateway's code stays as it is.
const removeSafeguards = `
	CREATE FUNCTION pg_advisory_xact_lock(BIGINT) RETURNS TEXT LANGUAGE SQL AS $$ SELECT '' $$;
	CREATE FUNCTION pg_advisory_xact_lock_shared(BIGINT) RETURNS TEXT LANGUAGE SQL AS $$ SELECT '' $$;
	CREATE FUNCTION pg_try_advisory_xact_lock(BIGINT) RETURNS BOOLEAN LANGUAGE SQL AS $$ SELECT TRUE $$;
	DROP INDEX operations_by_key;
	ALTER TABLE persons DROP CONSTRAINT persons_customer_number_key;
	ALTER TABLE mandate_references DROP CONSTRAINT mandate_references_pkey`

const (
	// A payment commits what it has read from the vendors before it is recorded.
	atRecording = `LOCK TABLE operations IN SHARE MODE`
	// An erasure changes operations before it has done its work.
	atCommit = `SELECT FROM log_head FOR UPDATE`
)

type mutation struct {
	name  string
	input vars
	// key is a fresh one if it is empty.
	key string
}

// race is two mutations that must not both take effect.
type race struct {
	name          string
	first, second mutation
	// refusal is the second's user error.
	refusal string
	// rows selects what the mutations store, of which there may be at most allowed.
	rows    string
	allowed int
	// barrier is the lock at which the first waits.
	barrier string
}

func races(t *testing.T, agent *rig.Client, database *db.DB) []race {
	debt, err := db.Value[string](database.Read(t.Context()), `SELECT id FROM debts WHERE person_id = 'per_demo10003' AND stage = 'RETURNED'`)
	rig.Must(t, err)
	pay := mutation{name: "payDebt", input: vars{"debtId": debt}}
	contact := func(person string) mutation {
		return mutation{"addContact", vars{"personId": person, "kind": "EMAIL", "value": "zugleich@example.org"}, "one key"}
	}
	numbered := mutation{name: "createPerson", input: rig.With(newPerson("Nummer"), vars{"customerNumber": "777"})}
	mandate := func(account string) mutation {
		return mutation{name: "recordMandate", input: vars{"bankAccountId": account, "mandate": vars{"reference": "ONE-1", "signedOn": "2025-01-02"}}}
	}
	link := func(person string) mutation {
		return mutation{name: "linkLogin", input: vars{"personId": person, "issuer": "stadttor", "subject": person}}
	}
	erase := func(person string) mutation { return mutation{name: "erasePerson", input: vars{"personId": person}} }
	newID := func() string {
		return agent.Succeed("createPerson", newPerson("Vergessen"), "person { id }").Get("person.id").String()
	}
	linkedFirst, erasedFirst := newID(), newID()
	return []race{
		{"one debt paid twice", pay, pay, "CONFLICT", `operations WHERE kind = 'payDebt' AND parent_id IS NULL`, 1, atRecording},
		{"one key for two persons", contact("per_demo10001"), contact("per_demo10002"), "KEY_REUSED", `operations WHERE idempotency_key = 'one key'`, 1, atRecording},
		{"one customer number", numbered, numbered, "CONFLICT", `persons WHERE customer_number = '777'`, 1, atRecording},
		{"one mandate reference", mandate("bnk_demo10001"), mandate("bnk_demo10002"), "CONFLICT", `mandate_references WHERE reference = 'ONE-1'`, 1, atRecording},
		{"a link, then an erasure", link(linkedFirst), erase(linkedFirst), "", `logins WHERE person_id = '` + linkedFirst + `'`, 0, atCommit},
		{"an erasure, then a link", erase(erasedFirst), link(erasedFirst), "CONFLICT", `logins WHERE person_id = '` + erasedFirst + `'`, 0, atCommit},
	}
}

// runRaces sends each race's mutations to two replicas. The first cannot commit
// until the second has got as far as it can, so the two always overlap.
func runRaces(t *testing.T, safeguards bool, judge func(c race, second rig.JSON, stored int)) {
	url := servers.Postgres(t)
	r := rig.Start(t, rig.Options{Database: url, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	barrier, observer := connect(t, url), connect(t, url)
	servers.Until(t, "the returned debit is a debt", func() bool { return observer.count(`debts WHERE person_id = 'per_demo10003'`) > 0 })
	all := races(t, r.Agent(), r.App.DB)
	r.Shutdown()
	if !safeguards {
		observer.exec(removeSafeguards)
		r.Settings["STADTTOR_DATABASE_URL"] += "&search_path=public,pg_catalog"
	}
	one, other := r.StartQuietGateway().Admin(), r.StartQuietGateway().Admin()
	send := func(client *rig.Client, m mutation) func() rig.JSON {
		query, variables := rig.Mutation(m.name, cmp.Or(m.key, rand.Text()), m.input, "")
		return inBackground(t, client, query, variables)
	}
	for _, c := range all {
		t.Log(c.name)
		barrier.exec(`BEGIN; ` + c.barrier)
		first := send(one, c.first)
		observer.awaitBlocked(1)
		second := send(other, c.second)
		observer.awaitBlocked(2)
		barrier.exec(`COMMIT`)
		payloads := []rig.JSON{first().Get("payload"), second().Get("payload")}
		if payloads[0].Get("operation").IsNull() { // Where no lock puts them in order, either can win.
			payloads[0], payloads[1] = payloads[1], payloads[0]
		}
		payloads[0].Get("userErrors").Is(`[]`)
		judge(c, payloads[1], observer.count(c.rows))
	}
}

func TestEachRuleHoldsWhenTwoReplicasRace(t *testing.T) {
	t.Parallel()
	runRaces(t, true, func(c race, second rig.JSON, stored int) {
		if refusal := rig.Complaints(second.Get("userErrors")); stored != c.allowed || c.refusal != "" && second.Get("userErrors.0.code").String() != c.refusal {
			t.Errorf("%s: %d rows are stored, and the loser got %v", c.name, stored, refusal)
		}
	})
}

func TestEachRaceBreaksItsRuleWithoutLocksAndUniqueIndexes(t *testing.T) {
	t.Parallel()
	runRaces(t, false, func(c race, second rig.JSON, stored int) {
		if stored <= c.allowed {
			t.Errorf("%s proves nothing: %d rows are stored, and the second got %s", c.name, stored, second)
		}
	})
}

func TestReplicasNeverAssignOneCustomerNumberTwice(t *testing.T) {
	t.Parallel()
	const persons = 12
	r := rig.Start(t, rig.Options{Database: servers.Postgres(t), Persons: 1})
	agents := []*rig.Client{r.Agent(), r.StartGateway().Agent()}
	var answers []func() rig.JSON
	for i := range persons {
		query, variables := rig.Mutation("createPerson", rand.Text(), newPerson("Zugleich"), "person { customerNumber }")
		answers = append(answers, inBackground(t, agents[i%2], query, variables))
	}
	numbers := map[string]bool{}
	for _, answer := range answers {
		number := answer().Get("payload.person.customerNumber").String()
		rig.Contains(t, number, "ST-")
		numbers[number] = true
	}
	rig.Equal(t, len(numbers), persons)
}
