//go:build unix

package replicas_test

import (
	"maps"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestACopyToPostgreSQLKeepsIdsCursorsQueuedWritesAndSecrets(t *testing.T) {
	t.Parallel()
	const (
		stored = `{ person(id: "per_demo10001") { id name bankAccounts { id iban } creditReports { nodes { id solvencyIndex content { __typename } } } } }`
		paged  = `query($after: String) { persons(first: 1, after: $after) { nodes { id } pageInfo { endCursor } } }`
	)
	file := sqlite(t)
	r := rig.Prepare(t, rig.Options{Database: file})
	target := withDatabase(r.Settings, servers.Postgres(t))
	original := serve(t, r.Settings)
	original.agent.Succeed("orderCreditReport", vars{"personId": "per_demo10001", "legitimateInterest": "CLAIM"}, "")
	past := makePast(r, original.agent)
	before := original.agent.Query(stored, nil).String()
	nextPage := vars{"after": original.agent.Query(paged, nil).Get("persons.pageInfo.endCursor")}
	secondPerson := original.agent.Query(paged, nextPage).String()
	again, sameKey := rig.Mutation("annotateClaim", "before the copy", vars{"claimId": "clm_demo10001", "annotation": "Rate"}, "")
	annotated := original.agent.Query(again, sameKey).Get("payload.operation.id").String()

	rig.Contains(t, refused(t, target, "copy-from-sqlite", file), "stop it first")
	original.Signal(syscall.SIGTERM)
	rig.Must(t, original.Wait())
	withoutKey := maps.Clone(target)
	delete(withoutKey, "STADTTOR_DATA_KEY")
	rig.Contains(t, refused(t, withoutKey, "copy-from-sqlite", file), "STADTTOR_DATA_KEY")
	rig.Contains(t, command(t, target, "copy-from-sqlite", file), "Copied and verified")

	rig.Contains(t, refused(t, r.Settings, "serve"), "was copied to PostgreSQL")
	rig.Contains(t, refused(t, withDatabase(target, servers.Postgres(t)), "copy-from-sqlite", file), "was copied to PostgreSQL")
	r.StartVendor(value.Schleupen)
	agent := serve(t, target).agent
	rig.Equal(t, agent.Query(stored, nil).String(), before)
	rig.Equal(t, agent.Query(paged, nextPage).String(), secondPerson)
	rig.Equal(t, agent.Query(again, sameKey).Get("payload.operation.id").String(), annotated)
	agent.Subscribe(`subscription($after: String) { events(after: $after) { subject { id } status } }`, vars{"after": past.cursor}).
		Until("events", `{"status":"SUCCEEDED","subject":{"id":"`+past.queued.Get("operation.id").String()+`"}}`)
	rig.Equal(t, timesCreated(r, "Nachher"), 1)
	agent.Succeed("createPerson", newPerson("Danach"), "person { customerNumber }").Get("person.customerNumber").Is(`"ST-000003"`)

	// The file is a backup now, whose queued write has gone out elsewhere.
	rig.Contains(t, command(t, r.Settings, "recover"), "put in review")
	rig.Equal(t, statusOf(serve(t, r.Settings).agent, past.queued), "NEEDS_REVIEW")
}

func TestACopyThatCannotBeRightLeavesBothDatabasesUsable(t *testing.T) {
	t.Parallel()
	file, url := sqlite(t), servers.Postgres(t)
	r := rig.Prepare(t, rig.Options{Database: file})
	target := withDatabase(r.Settings, url)
	text := filepath.Join(t.TempDir(), "empty.db")
	rig.Must(t, os.WriteFile(text, nil, 0o600))
	rig.Contains(t, refused(t, target, "copy-from-sqlite", text), "not a Stadttor database")
	rig.Contains(t, refused(t, target, "copy-from-sqlite", file+".missing"), "no such file")
	rig.Contains(t, refused(t, r.Settings, "copy-from-sqlite", file), "STADTTOR_DATABASE_URL", "PostgreSQL")

	command(t, target, "migrate")
	postgres := connect(t, url)
	postgres.exec(`CREATE FUNCTION garble() RETURNS TRIGGER LANGUAGE plpgsql AS $$ BEGIN NEW.city = LOWER(NEW.city); RETURN NEW; END $$;
		CREATE TRIGGER garble BEFORE INSERT ON addresses FOR EACH ROW EXECUTE FUNCTION garble()`)
	rig.Contains(t, refused(t, target, "copy-from-sqlite", file), "table addresses", "differs from the original")
	rig.Equal(t, postgres.count(`persons`), 0)

	postgres.exec(`DROP TRIGGER garble ON addresses`)
	command(t, target, "copy-from-sqlite", file)
	rig.Equal(t, postgres.count(`persons`), 3)
	command(t, r.Settings, "recover")
	rig.Contains(t, refused(t, target, "copy-from-sqlite", file), "used already")
}
