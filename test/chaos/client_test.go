//go:build unix

package chaos_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// write is one mutation, with what became of it.
type write struct {
	mutation string
	// name is the idempotency key, and marks the write at its vendor where it can.
	name      string
	input     rig.Vars
	selection string
	// applied counts its effects in the vendor's ledger.
	applied func(*write) int
	// sessions, for a debit, returns those that Micropayment has of it.
	sessions func() []debitsim.Session

	// payload is the first answer that arrived.
	payload                       rig.JSON
	reviewed, appliedBeforeReview bool
	status                        string
}

func (w *write) String() string      { return w.mutation + " " + w.name }
func (w *write) accepted() bool      { return !w.payload.Get("operation").IsNull() }
func (w *write) operationID() string { return w.payload.Get("operation.id").String() }
func (w *write) answered() string    { return w.payload.Get("operation.status").String() }
func (w *write) subjectID() string   { return w.payload.Get("subject.id").String() }
func (w *write) reference() string   { return w.payload.Get("subject.reference").String() }

// client does one job, at any replica.
type client struct {
	*run
	chance *rand.Rand
}

func (c *client) anyReplica() *rig.Client { return c.agents[c.chance.IntN(len(c.agents))] }

// send repeats a write with its key until it is answered. Some clients hang up
// first, some ask all replicas at once, and some ask again after the answer.
func (c *client) send(w *write) {
	query, variables := rig.Mutation(w.mutation, w.name, w.input, w.selection)
	habit := c.chance.IntN(10)
	switch habit {
	case 0:
		c.count("clients that hung up")
		ctx, cancel := context.WithTimeout(c.t.Context(), time.Duration(c.chance.IntN(30))*time.Millisecond)
		_, _ = c.anyReplica().Try(ctx, query, variables)
		cancel()
	case 1, 2:
		c.count("requests sent to all replicas at once")
		var twins sync.WaitGroup
		defer twins.Wait()
		for _, agent := range c.agents {
			twins.Go(func() { _, _ = agent.Try(c.t.Context(), query, variables) })
		}
	}
	var err error
	if w.payload, err = c.insist(query, variables); err != nil {
		c.found(unfinished, "%s got no answer: %v", w, err)
		return
	}
	if w.answered() == "SUCCEEDED" && w.applied(w) == 0 {
		c.found(misreported, "%s answered SUCCEEDED before its vendor had it", w)
	}
	if habit == 3 && w.accepted() {
		if again, err := c.insist(query, variables); again.Get("operation.id").String() != w.operationID() {
			c.found(doubled, "%s answered %s, and then %s %v", w, w.payload, again, err)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sent = append(c.sent, w)
}

func (c *client) insist(query string, variables rig.Vars) (rig.JSON, error) {
	retry := time.NewTicker(50 * time.Millisecond)
	defer retry.Stop()
	for began := time.Now(); ; <-retry.C {
		response, err := c.anyReplica().Try(c.t.Context(), query, variables)
		if payload := response.Get("data.payload"); !payload.IsNull() {
			return payload, nil
		}
		if err == nil {
			err = fmt.Errorf("the gateway answered %s", response.JSON)
		}
		if c.t.Context().Err() != nil || time.Since(began) > servers.Patience {
			return rig.JSON{}, err
		}
		c.count("client retries")
	}
}
