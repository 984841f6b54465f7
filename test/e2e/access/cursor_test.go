//go:build unix

package access_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

func TestCursorsDoNotShowWhetherANumberExists(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	visitor := w.visitor("visitor")
	// The same query could be answered from the cache.
	asked := 0
	cursor := func() rig.JSON {
		asked++
		encoded := visitor.Query(fmt.Sprintf(`{ c%d: eventCursor }`, asked), nil).Get(fmt.Sprint("c", asked)).String()
		decoded, err := base64.RawURLEncoding.DecodeString(encoded)
		rig.Must(t, err)
		return rig.Parse(t, decoded)
	}
	seen := map[string]bool{}
	for _, number := range []string{"77777", "10002"} {
		visitor.Succeed("requestActivationCode", vars{"customerNumber": number}, "")
		w.awaitCodeRequests(t)
		for range 2 {
			c := cursor()
			c.Get("p").Is(`null`)
			seen[c.String()] = true
		}
	}
	rig.Equal(t, len(seen), 4)

	// Nor can the log's end be found by trying readable positions.
	const page = `query($after: String) { me { events(after: $after) { nodes { id } } } }`
	for _, position := range []int64{w.App.Log.Position(), w.App.Log.Position() + 1} {
		guess := base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, `{"e":%q,"p":%d}`, w.App.Log.Epoch(), position))
		rig.Equal(t, w.Customer("10003").Do(page, vars{"after": guess}).Codes(), []string{"CURSOR_EXPIRED"})
	}
	w.Customer("10003").Succeed("updatePerson", vars{"personId": neighbour, "salutation": "Fr"}, "")
	_, position, _ := strings.Cut(w.Customer("10003").Query(page, nil).Get("me.events.nodes.0.id").String(), ".")
	rig.Equal(t, len(position), 32)
}

func TestACursorFromBeforeTheUpgradeStillResumes(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Succeed("updatePerson", vars{"personId": household, "name": "Vorher"}, "")
	old := base64.RawURLEncoding.EncodeToString(fmt.Appendf(nil, `{"e":%q,"p":%d}`, w.App.Log.Epoch(), w.App.Log.Position()))
	rig.Must(t, w.App.DB.Update(t.Context(), func(tx *db.Tx) error { return tx.Exec(`UPDATE log_head SET plain_until = position`) }))
	w.Restart()
	w.Agent().Succeed("updatePerson", vars{"personId": neighbour, "name": "Nachher"}, "")
	events := w.Agent().Subscribe(`subscription($after: String) { events(after: $after, kinds: [PERSON_UPDATED]) { person { id } } }`, vars{"after": old})
	defer events.Close()
	events.Next().Get("events.person.id").Is(`"` + neighbour + `"`)
}
