//go:build unix

package limits_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// start returns a gateway with one vendor, which is all that most limits need.
func start(t testing.TB, settings map[string]string) *rig.Rig {
	return rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Micropayment}, Settings: settings})
}

func TestEachLimitHoldsOnEveryTransport(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	agent := at(r.Gateway, r.Agent())
	all := excesses()
	for transport, send := range transports {
		for setting, limit := range measured {
			t.Run(transport+"/"+setting, func(t *testing.T) {
				most, over := limit.with(limit.most), limit.with(limit.most+1)
				if transport == "GET" && setting == "MAX_JSON_VALUES" { // Only the variables are JSON here.
					over = limit.with(limit.most + 3)
				}
				response := send(agent, t, over)
				refused(t, response, "LIMIT_EXCEEDED", setting)
				response.Get("errors.0.extensions.limit").Is(fmt.Sprintf(`"STADTTOR_%s"`, setting))
				response.Get("errors.0.extensions.max").Is(fmt.Sprint(limit.most))

				if transport != "GET" || !strings.HasPrefix(most.Query, "mutation") {
					answered(t, send(agent, t, most))
				}
			})
		}
		for _, excess := range all {
			t.Run(transport+"/"+excess.name, func(t *testing.T) {
				refused(t, send(agent, t, excess.request), "LIMIT_EXCEEDED", excess.setting)
			})
		}
	}
}

func TestTheBodyLimitIsExactAndHasItsStatus(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"MAX_BODY_BYTES": "1000"})
	agent := at(r.Gateway, r.Agent())
	body := []byte(`{"query": "{ __typename }"}`)
	body = append(body, bytes.Repeat([]byte(" "), 1000-len(body))...)
	answered(t, agent.send(t, http.MethodPost, "", body, "application/json"))
	refused(t, agent.send(t, http.MethodPost, "", append(body, ' '), "application/json"), "LIMIT_EXCEEDED", "MAX_BODY_BYTES")

	for transport, status := range map[string]int{"POST": 413, "SSE": 413, "multipart": 413, "GET": 414, "WebSocket": int(websocket.StatusMessageTooBig)} {
		rig.Equal(t, transports[transport](agent, t, query("{ __typename }"+strings.Repeat(" ", 1000))).Status, status)
	}
}

func TestCostCountsPagesAndLookUps(t *testing.T) {
	t.Parallel()
	r := start(t, map[string]string{"MAX_COST": "1", "MAX_STAFF_COST": "11"})
	customer := at(r.Gateway, r.Customer("10001"))
	const invoices = `{ node(id: "x") { ... on ParkingContract { invoices(first: 7) { nodes { %s } } } } }`
	for document, cost := range map[string]int{
		`{ me { id } }`:                      10 + 1,
		`{ me { addresses { city } } }`:      10 + 10 + 5,
		`{ me { claims { nodes { id } } } }`: 10 + 10 + 1 + 20,
		`{ me { claims(first: 3) { totalCount edges { node { id } } } } }`:                10 + 10 + 1 + 1 + 3*2,
		`{ me { claims(first: 5) { nodes { id account { outstanding { amount } } } } } }`: 86, // as in the manual
		// An invoice's number comes with the list, and what is open takes a call for each.
		fmt.Sprintf(invoices, "number"):          10 + 10 + 1 + 7,
		fmt.Sprintf(invoices, "open { amount }"): 10 + 10 + 1 + 7*(10+1),
	} {
		response := customer.post(t, query(document))
		refused(t, response, "LIMIT_EXCEEDED", "MAX_COST")
		rig.Contains(t, response.Get("errors.0.message").String(), fmt.Sprintf("the cost of %d ", cost))
	}
	for _, send := range transports {
		refused(t, send(customer, t, query(`{ me { id } }`)), "LIMIT_EXCEEDED", "MAX_COST")
		answered(t, send(at(r.Gateway, r.Analyst()), t, query(`{ me { id } }`)))
	}
}
