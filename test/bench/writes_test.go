//go:build linux

package bench_test

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"strconv"
)

const block = `mutation($id: ID!, $blocked: Boolean!, $key: String!) {
	setParkingConsumerBlocked(input: { consumerId: $id, blocked: $blocked }, idempotencyKey: $key) { operation { status } } }`

// toggle blocks or frees a customer's first consumer, and changes the answer that they must get.
func toggle(c *conn, who *customer) error {
	_, first, _ := bytes.Cut(who.Answer, []byte(`"blocked":`))
	blocked := bytes.HasPrefix(first, []byte("true"))
	answer, err := c.post(who.Token, fmt.Appendf(nil, `{"query":%q,"variables":{"id":"pco_pkc_demo%s.1","blocked":%t,"key":%q}}`, block, who.Number, !blocked, rand.Text()))
	if err == nil && !bytes.Contains(answer, []byte("SUCCEEDED")) {
		err = fmt.Errorf("a write got %s", answer)
	}
	who.Answer = bytes.Replace(who.Answer, []byte(`"blocked":`+strconv.FormatBool(blocked)), []byte(`"blocked":`+strconv.FormatBool(!blocked)), 1)
	return err
}

func (who *customer) parks() bool { return bytes.Contains(who.Answer, []byte(`"blocked":`)) }

// writing returns a contender whose every twentieth request is a write, which that customer's next read must show.
func (t *town) writing(gateway server) *contender {
	var times []float64
	c := dial(t.b, gateway.address)
	for _, who := range t.customers {
		if who.parks() {
			times = append(times, millisecondsOf(t.b, func() error { return toggle(c, who) }))
		}
	}
	report("a write, with the simulator's own time: p50 %.1f ms, p99 %.1f ms", quantile(times, 0.5), quantile(times, 0.99))

	return &contender{town: t, servers: []server{gateway}, do: func(c *conn, who *customer) error {
		// A write that is due waits for a customer who parks.
		if c.sinceWrite++; c.sinceWrite >= 20 && who.parks() {
			c.sinceWrite -= 20
			return toggle(c, who)
		}
		return t.read(c, who)
	}}
}
