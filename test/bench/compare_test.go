//go:build linux

package bench_test

import (
	"slices"
	"time"
)

const (
	rounds      = 5
	roundLength = 2 * time.Second
)

// contender is one row of a comparison.
type contender struct {
	*town
	do      step
	servers []server
	// unseen, if set, are the newcomers that are left. Each round takes perRound of them.
	unseen   []*customer
	perRound int

	rates, cpuMicroseconds []float64
}

func (t *town) reading(s ...server) *contender { return &contender{town: t, do: t.read, servers: s} }

// visiting returns a contender whose every request comes from a customer that the server has not seen.
func (t *town) visiting(s server, perRound int) *contender {
	return &contender{town: t, do: t.read, servers: []server{s}, unseen: t.newcomers, perRound: perRound}
}

func (c *contender) round() {
	customers, length := c.customers, roundLength
	if c.unseen != nil {
		customers, c.unseen, length = c.unseen[:c.perRound], c.unseen[c.perRound:], 0
	}
	before := c.cpuTime()
	rate, count := c.load(c.do, customers, length, c.servers...)
	c.rates = append(c.rates, rate)
	c.cpuMicroseconds = append(c.cpuMicroseconds, float64((c.cpuTime()-before).Microseconds())/float64(count))
}

func (c *contender) cpuTime() (total time.Duration) {
	for _, s := range c.servers {
		total += s.cpuTime(c.b)
	}
	return total
}

func (c *contender) rate() float64 { return quantile(c.rates, 0.5) }

func (c *contender) peakMegabytes() float64 { return c.servers[0].memory(c.b, "VmHWM") / 1024 }

// compare warms the contenders up. Then they take turns, so that a slow moment hits all alike.
func compare(contenders ...*contender) {
	for _, c := range contenders {
		c.load(c.do, c.customers, roundLength, c.servers...)
	}
	for range rounds {
		for _, c := range contenders {
			c.round()
		}
	}
	for _, c := range contenders {
		s := c.servers[0]
		report("%-46s %6.0f requests/s (%.0f to %.0f), %.0f µs of CPU each, at most %.0f MB, of which %.0f MB are the program's files",
			s.name, c.rate(), slices.Min(c.rates), slices.Max(c.rates), quantile(c.cpuMicroseconds, 0.5), c.peakMegabytes(), s.memory(c.b, "RssFile")/1024)
	}
}

// latency reports how long the remaining newcomers wait when they come one at a time, in milliseconds.
func (c *contender) latency() (p50, p99 float64) {
	var times []float64
	conn := dial(c.b, c.servers[0].address)
	for _, who := range c.unseen {
		times = append(times, millisecondsOf(c.b, func() error { return c.do(conn, who) }))
	}
	return quantile(times, 0.5), quantile(times, 0.99)
}
