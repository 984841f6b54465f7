//go:build unix

package replicas_test

import (
	"fmt"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestASubscriberThatHopsBetweenReplicasSeesEveryEventOnce(t *testing.T) {
	t.Parallel()
	const writes = 30
	r := rig.Start(t, rig.Options{Database: servers.Postgres(t)})
	agents := []*rig.Client{r.Agent(), r.StartGateway().Agent()}
	start := r.App.Log.Position()
	for i := range writes {
		defer createInBackground(t, agents[i%2], fmt.Sprint("Person", i))()
	}

	var seen []string
	cursor := r.App.Log.CursorAt(start)
	for hop, succeeded := 0, 0; succeeded < writes; hop++ {
		subscribe := agents[hop%2].Subscribe
		if hop%3 == 0 {
			subscribe = agents[hop%2].SubscribeWS
		}
		events := subscribe(`subscription($after: String) { events(after: $after) { cursor status } }`, vars{"after": cursor})
		for i := 0; i < 7 && succeeded < writes; i++ {
			event := events.Next().Get("events")
			cursor = event.Get("cursor").String()
			if seen = append(seen, cursor); event.Get("status").String() == "SUCCEEDED" {
				succeeded++
			}
		}
		events.Close()
	}

	positions, err := db.Values[int64](r.App.DB.Read(t.Context()), `SELECT position FROM events WHERE position > ? ORDER BY position LIMIT ?`, start, len(seen))
	rig.Must(t, err)
	var logged []string
	for _, position := range positions {
		logged = append(logged, r.App.Log.CursorAt(position))
	}
	rig.Equal(t, seen, logged)
}

func TestOneKeySentToAllReplicasAtOnceIsOneWrite(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Database: servers.Postgres(t)})
	agents := []*rig.Client{r.Agent(), r.StartGateway().Agent(), r.StartGateway().Agent()}
	query, variables := rig.Mutation("createPerson", "one key", newPerson("Einmalig"), "")
	var answers []func() rig.JSON
	for i := range 12 {
		answers = append(answers, inBackground(t, agents[i%len(agents)], query, variables))
	}

	first := answers[0]().Get("payload")
	for _, answer := range answers[1:] {
		rig.Equal(t, answer().Get("payload.operation.id").String(), first.Get("operation.id").String())
	}
	agents[2].Await(first, "SUCCEEDED")
	rig.Equal(t, timesCreated(r, "Einmalig"), 1)
}
