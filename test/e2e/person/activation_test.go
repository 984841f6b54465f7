//go:build unix

package person_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestARequestForACodeIsAnsweredBeforeItsNumberIsLookedUp(t *testing.T) {
	w := start(t, 0)
	w.agent.Mutate("removeContact", vars{"contactId": "con_demo10002"}, "").Get("userErrors").Is(`[]`)
	waiting := func() int {
		count, err := db.Value[int](w.App.DB.Read(t.Context()), `SELECT COUNT(*) FROM activation_requests`)
		rig.Must(t, err)
		return count
	}
	const letters = `{ tasks(filter: {kind: ACTIVATION_LETTER}) { totalCount } }`

	// Another replica holds the watcher, so all that happens is what comes before the answer.
	rig.Must(t, w.App.DB.UpdateUnlocked(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`INSERT INTO watchers (name, holder, held_until, due_at) VALUES ('login.codeRequests', 'other', ?, 0)
			ON CONFLICT (name) DO UPDATE SET holder = 'other', held_until = excluded.held_until`, tx.Now.Add(10*time.Minute))
	}))
	for _, number := range []string{"10002", "77777"} {
		w.As(auth.Caller{Role: auth.Customer, Subject: "visitor"}).Succeed("requestActivationCode", vars{"customerNumber": number}, "")
	}
	rig.Equal(t, waiting(), 2)
	w.agent.Query(letters, nil).Get("tasks.totalCount").Is(`0`)

	w.Advance(11 * time.Minute)
	servers.Until(t, "the requests are handled", func() bool { return waiting() == 0 })
	w.Agent().Eventually(letters, nil, "tasks.totalCount", "1")
}
