//go:build unix

// Package notice_test checks what customers are told, and how it reaches them.
package notice_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type vars = rig.Vars

// The sandbox's first customer.
const (
	number   = "10001"
	personID = "per_demo10001"
	supply   = "utc_demo10001"
	onFile   = "kunde10001@example.org"
)

type town struct {
	*rig.Rig
	t *testing.T
}

func start(t *testing.T, options rig.Options) town {
	t.Helper()
	t.Parallel()
	w := town{rig.Start(t, options), t}
	w.AvoidMidnight()
	return w
}

func (w town) speaking(language string) *rig.Client {
	client := w.Customer(number)
	client.Header.Set("Accept-Language", language)
	return client
}

// until moves the clock in small steps, so that the watchers need not be waited for.
func (w town) until(what string, holds func() bool) {
	w.t.Helper()
	servers.Until(w.t, what, func() bool {
		w.Advance(500 * time.Millisecond)
		return holds()
	})
}

func (w town) count(query string, args ...any) int {
	w.t.Helper()
	count, err := db.Value[int](w.App.DB.Read(w.t.Context()), query, args...)
	rig.Must(w.t, err)
	return count
}

// noticed waits until all that has happened has its notices.
func (w town) noticed() {
	w.t.Helper()
	w.until("the log is read", func() bool {
		return w.count(`SELECT COUNT(*) FROM events WHERE position > (SELECT position FROM log_cursors WHERE name = 'notices')`) == 0
	})
}

// mailed waits until no more mail is to come, and returns all of it.
func (w town) mailed() []sandbox.Mail {
	w.t.Helper()
	w.until("the requests for codes are handled", func() bool { return w.count(`SELECT COUNT(*) FROM activation_requests`) == 0 })
	w.noticed()
	w.until("the mail has left", func() bool { return w.count(`SELECT COUNT(*) FROM mails`) == 0 })
	return w.Mail.Mails()
}

// envelopes returns each mail as "recipient: subject", sorted.
func envelopes(mails []sandbox.Mail) (lines []string) {
	for _, m := range mails {
		lines = append(lines, m.To+": "+m.Subject)
	}
	slices.Sort(lines)
	return lines
}

func (w town) onlyMail() sandbox.Mail {
	w.t.Helper()
	mails := w.mailed()
	if len(mails) != 1 {
		w.t.Fatalf("want one mail, got %q", envelopes(mails))
	}
	return mails[0]
}

// notices returns the first customer's, newest first.
func (w town) notices() rig.JSON {
	w.t.Helper()
	w.noticed()
	return w.Customer(number).Query(`{ me { notices(first: 100) { nodes { id kind title body mailedAt subject { id } } } } }`, nil).Get("me.notices.nodes")
}

func (w town) unsent() []rig.JSON {
	w.t.Helper()
	w.noticed()
	return w.Agent().Query(`{ tasks(filter: {kind: [NOTICE_UNSENT]}) { nodes { id text subject { ... on Notice { kind body } } } } }`, nil).Get("tasks.nodes").List()
}

func (w town) awaitUnsent() rig.JSON {
	w.t.Helper()
	w.until("there is a task", func() bool { return len(w.unsent()) > 0 })
	tasks := w.unsent()
	rig.Equal(w.t, len(tasks), 1)
	return tasks[0]
}

func terminate(client *rig.Client, more vars) rig.JSON {
	payload := client.Mutate("declareTermination", rig.With(vars{"contractId": supply, "timing": "EARLIEST"}, more), "declaration { id receivedAt lastDay }")
	payload.Get("userErrors").Is(`[]`)
	return payload.Get("declaration")
}
