//go:build linux

package scale_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func BenchmarkWrites(b *testing.B) {
	c := startCluster(b, 3*clients, nil)
	both := c.writers(0, clients, c.endpoints...)
	repeatFor(b, 2*time.Second, both...)
	measure := func(name string, delay time.Duration, writers []action) float64 {
		c.proxy.SetDelay(delay)
		cpu, before := c.cpuTimes(), c.proxy.RoundTrips()
		t := repeatFor(b, 5*time.Second, writers...)
		report("%-24s %5.0f writes/s, p50 %.0f ms, p99 %.0f ms, %.1f round trips each with all background work; %s",
			name, t.perSecond(), t.ms(0.5), t.ms(0.99), float64(c.proxy.RoundTrips()-before)/float64(len(t.each)), c.cpuTimes().since(cpu, len(t.each)))
		return t.perSecond()
	}
	direct := measure("two replicas, no delay", 0, both)
	delayed := measure("two replicas at 1 ms", network, both)
	c.gateways[1].Signal(syscall.SIGTERM)
	rig.Must(b, c.gateways[1].Wait())
	measure("one replica at 1 ms", network, c.writers(0, clients, c.endpoints[0]))
	report("at 1 ms: %.0f %% of the rate with no delay", 100*delayed/direct)
}

func BenchmarkFrozenReplica(b *testing.B) {
	c := startCluster(b, 3*clients, nil)
	var busy sync.WaitGroup
	var stopped atomic.Bool
	for _, write := range c.writers(0, clients/2, c.endpoints[0]) {
		busy.Go(func() {
			for !stopped.Load() {
				_ = write() // The freeze may cost these their transactions.
			}
		})
	}
	writers := c.writers(clients/2, clients, c.endpoints[1])
	// Reading a full IBAN is audited. The person is one whom the frozen replica writes to.
	read := c.query(c.endpoints[1].Agent(), `{ person(customerNumber: "10001") { bankAccounts { iban } } }`)
	repeatFor(b, time.Second, writers...)

	c.gateways[0].Signal(syscall.SIGSTOP)
	var writes, reads timings
	once(b, func() error { writes = repeatFor(b, 12*time.Second, writers...); return nil },
		func() error { reads = repeatFor(b, 12*time.Second, read); return nil })
	stopped.Store(true)
	c.gateways[0].Signal(syscall.SIGCONT)
	busy.Wait()
	report("beside a frozen replica: other persons' writes at most %.0f ms, audited reads at most %.0f ms", writes.ms(1), reads.ms(1))
}

func BenchmarkContractImport(b *testing.B) {
	const holders = 500
	rows := scaled(10_000)
	c := startCluster(b, 1+scaled(holders), nil)
	var text strings.Builder
	text.WriteString("Kundennummer;Vertragsnummer;Sparte;Abschlag;Abrechnungseinheit;Zählernummer;Zählerstand;Ablesedatum\n")
	for i := range rows {
		// The first customer, who writes meanwhile, is not in the file.
		fmt.Fprintf(&text, "%d;N-%[2]d;ST;85,00;%[2]d;1SWM%[2]d;1200;01.02.2025\n", sandbox.FirstCustomer+1+i*scaled(holders)/rows, 7_000_000+i)
	}
	file := filepath.Join(b.TempDir(), "contracts.csv")
	rig.Must(b, os.WriteFile(file, []byte(text.String()), 0o600))
	write := c.toggle(c.endpoints[0], parker(0))
	alone := repeatFor(b, 2*time.Second, write)

	var done atomic.Bool
	var beside timings
	both := once(b, func() error {
		defer done.Store(true)
		printed, err := servers.Stadttor(b).Run(b.Context(), c.Settings, "import", "utility-contracts", file)
		if err != nil || !strings.Contains(printed, fmt.Sprint(rows, " added")) {
			return fmt.Errorf("the import printed %.500s: %w", printed, err)
		}
		return nil
	}, func() error {
		beside = repeatWhile(b, func() bool { return !done.Load() }, write)
		return nil
	})
	report("contract import at 1 ms: %.0f rows/s; a customer's write p50 %.1f ms, p99 %.1f ms beside it, p50 %.1f ms alone (%.1f times)",
		float64(rows)/both.total.Seconds(), beside.ms(0.5), beside.ms(0.99), alone.ms(0.5), beside.ms(0.5)/alone.ms(0.5))
}
