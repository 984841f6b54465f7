//go:build linux

package scale_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const vendorRoundTrip = 300 * time.Millisecond

func reportWait(name string, alone, beside timings) {
	report("%s: %.0f ms alone, %.0f ms beside them, which is %.1f vendor round trips longer",
		name, alone.ms(0.5), beside.ms(1), (beside.ms(1)-alone.ms(0.5))/float64(vendorRoundTrip.Milliseconds()))
}

func BenchmarkBehindManyReads(b *testing.B) {
	c := startCluster(b, 9, nil)
	c.Entervo.SetLatency(vendorRoundTrip)
	at := c.endpoints[0]
	screen := func(customer string) action {
		return c.query(at.Customer(customer), `{ me { balance { open { amount } } contracts { nodes { ... on ParkingContract { name consumers { nodes { blocked } } } } } } }`)
	}
	alone := once(b, screen(parker(1)))

	ctx, hangUp := context.WithCancel(b.Context())
	var greedy sync.WaitGroup
	defer greedy.Wait()
	defer hangUp()
	for request := range 10 {
		var aliases strings.Builder
		for i := range 100 {
			fmt.Fprintf(&aliases, ` a%d: transactions(first: 1, period: {from: "%s"}) { totalCount }`, i, c.Today().AddDays(-1-100*request-i))
		}
		client := at.Customer(parker(0))
		greedy.Go(func() {
			_, _ = client.Try(ctx, `{ contract(id: "pkc_demo10001") { ... on ParkingContract {`+aliases.String()+` } } }`, nil)
		})
	}
	servers.Until(b, "the reads are at the vendor", func() bool { return c.Entervo.Count(parkingsim.OpListContractParkTransactions) > 16 })
	reportWait("an account screen behind 1,000 reads of one customer", alone, once(b, screen(parker(2))))
}

// enqueue records a mutation for each input, without waiting for the vendor.
func (c *cluster) enqueue(client *rig.Client, mutation string, inputs []rig.Vars) {
	for _, input := range inputs {
		client.Mutate(mutation, input, "").Get("userErrors").Is(`[]`)
	}
}

// recorder starts a further replica that only records writes, and does not wait for them.
func (c *cluster) recorder() *rig.Gateway {
	c.Settings["STADTTOR_WRITE_WAIT"] = "1ms"
	return c.StartQuietGateway()
}

func BenchmarkBehindManyWrites(b *testing.B) {
	c := startCluster(b, 6, nil)
	c.Entervo.SetLatency(vendorRoundTrip)
	other := c.toggle(c.endpoints[0], parker(1))
	alone := repeatFor(b, 2*time.Second, other)

	contract, err := strconv.Atoi(c.endpoints[0].Agent().Query(`{ contract(id: "pkc_demo10001") { number } }`, nil).Get("contract.number").String())
	rig.Must(b, err)
	var blocks []rig.Vars
	for range scaled(500) {
		consumer, err := c.Entervo.AddConsumer(parkingsim.Consumer{ContractID: contract, Surname: "Fahrer"})
		rig.Must(b, err)
		blocks = append(blocks, rig.Vars{"consumerId": fmt.Sprint("pco_pkc_demo10001.", consumer), "blocked": true})
	}
	c.StopVendor(value.Entervo) // So that all of them are still queued afterwards.
	c.enqueue(c.recorder().Customer(parker(0)), "setParkingConsumerBlocked", blocks)
	sent := c.Entervo.Count(parkingsim.OpUpdateConsumer)
	c.StartVendor(value.Entervo)
	servers.Until(b, "the writes are going out", func() bool { return c.Entervo.Count(parkingsim.OpUpdateConsumer) > sent+12 })
	reportWait("a card block behind 500 writes of one fleet", alone, repeatFor(b, 3*time.Second, other))
}

func BenchmarkBesideADeadVendor(b *testing.B) {
	c := startCluster(b, 3*clients, nil)
	writers := c.writers(0, clients, c.endpoints...)
	repeatFor(b, time.Second, writers...)
	before := repeatFor(b, 3*time.Second, writers...)

	c.StopVendor(value.Schleupen)
	var persons []rig.Vars
	for range scaled(1000) {
		persons = append(persons, rig.Vars{"kind": "LEGAL", "name": rand.Text(), "address": rig.Vars{"street": "Lindenallee", "houseNumber": "7", "postalCode": "04999", "city": "Musterbrück"}})
	}
	c.proxy.SetDelay(0)
	c.enqueue(c.recorder().Agent(), "createPerson", persons)
	c.proxy.SetDelay(network)
	after := repeatFor(b, 3*time.Second, writers...)
	report("beside %d writes queued for a dead vendor: %.0f writes/s, against %.0f without them", len(persons), after.perSecond(), before.perSecond())
}
