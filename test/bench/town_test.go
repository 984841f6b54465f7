//go:build linux

// Package bench_test measures the gateway beside its peers; `make bench` runs it.
// Servers get the first core; the load, the simulators and PostgreSQL get the second.
package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	customerCount = 1000
	serverCore    = 0
	loadCore      = 1
)

func TestMain(m *testing.M) { servers.Main(m) }

// customer is one of the callers, with the answer that they must get.
type customer struct {
	Number, Token string
	Answer        json.RawMessage
	// OpenInvoices is what entervo has open on each of their invoices, by its number.
	OpenInvoices map[string]json.RawMessage
}

// town is the simulators, a seeded database and the callers.
type town struct {
	*rig.Rig
	b *testing.B
	// customers come again and again, and each of the newcomers once.
	customers, newcomers []*customer
	// screen is the document that they ask for, and mine the request.
	screen string
	mine   []byte
}

// pinLoad moves this process to its core, and with it the servers that it starts from now on.
func pinLoad(b *testing.B) {
	servers.Stadttor(b) // Built on both cores.
	pin(b, os.Getpid(), loadCore)
}

func newTown(b *testing.B, options rig.Options, newcomers int) *town {
	pinLoad(b)
	options.Persons = customerCount + newcomers
	t := &town{Rig: rig.Prepare(b, options), b: b}
	screen, err := os.ReadFile("../e2e/speed/mine.graphql")
	rig.Must(b, err)
	t.screen, t.mine = string(screen), bodyOf(string(screen))
	all := make([]*customer, options.Persons)
	for i := range all {
		number := strconv.Itoa(sandbox.FirstCustomer + i)
		all[i] = &customer{Number: number, Token: t.token(auth.Caller{Role: auth.Customer, CustomerNumber: number})}
	}
	t.customers, t.newcomers = all[:customerCount], all[customerCount:]
	return t
}

func (t *town) token(caller auth.Caller) string {
	caller.Expires = time.Now().Add(time.Hour)
	token, err := auth.LocalKey(t.Settings["STADTTOR_TOKEN_KEY"]).Sign(caller)
	rig.Must(t.b, err)
	return token
}

func bodyOf(query string) []byte { return []byte(`{"query":` + strconv.Quote(query) + `}`) }

// gateway starts a replica that has the vendors' answers in memory, and nothing else of any customer's.
// An agent reads each customer's screen for that, and what the agent gets is the answer that the customer must get.
func (t *town) gateway(name string, more map[string]string) server {
	s, agent := t.coldGateway(name, more), t.token(auth.Caller{Role: auth.Agent, Subject: "agent"})
	ask := func(c *conn, who *customer, query string) ([]byte, error) {
		query = strings.NewReplacer("query Mine", "query($n: String)", " me {", " me: person(customerNumber: $n) {").Replace(query)
		answer, err := c.post(agent, fmt.Appendf(nil, `{"query":%q,"variables":{"n":%q}}`, query, who.Number))
		if err == nil && !bytes.HasPrefix(answer, []byte(`{"data":{"me":{"id":"per_demo`+who.Number)) {
			err = fmt.Errorf("%s got %s", who.Number, answer)
		}
		return slices.Clone(answer), err
	}
	t.load(func(c *conn, who *customer) (err error) {
		if who.Answer, err = ask(c, who, t.screen); err != nil || !who.parks() {
			return err
		}
		invoices, err := ask(c, who, `query Mine { me { id contracts { nodes { ... on ParkingContract { invoices { nodes { number open { amount } } } } } } } }`)
		if err != nil {
			return err
		}
		return who.noteInvoices(invoices)
	}, slices.Concat(t.customers, t.newcomers), 0, s)
	s.awaitIdle(t.b)
	return s
}

func (who *customer) noteInvoices(answer []byte) error {
	type invoice struct {
		Number string
		Open   json.RawMessage
	}
	type contract struct{ Invoices struct{ Nodes []invoice } }
	var decoded struct {
		Data struct {
			Me struct{ Contracts struct{ Nodes []contract } }
		}
	}
	err := json.Unmarshal(answer, &decoded)
	who.OpenInvoices = map[string]json.RawMessage{}
	for _, c := range decoded.Data.Me.Contracts.Nodes {
		for _, i := range c.Invoices.Nodes {
			who.OpenInvoices[i.Number] = i.Open
		}
	}
	return err
}
