//go:build unix

package utility_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

func TestACustomerCannotKeepAChangeThatHoldsFromTheVendors(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	release := w.holdWrites()
	queued := []rig.JSON{
		w.customer.Mutate("revokeMandate", vars{"bankAccountId": account}, ""),
		w.customer.Mutate("changeAddress", vars{"personId": holder, "address": street("Umweg", "1")}, ""),
	}
	for _, payload := range queued {
		payload.Get("operation.status").Is(`"QUEUED"`)
		steps := w.node(w.customer, payload.Get("operation.id"), `... on Operation { steps { id } }`).Get("steps").Strings("id")
		for _, id := range append(steps, payload.Get("operation.id").String()) {
			w.refused(w.customer, "cancelOperation", vars{"operationId": id}, "CONFLICT input.operationId")
		}
	}
	w.agent.Mutate("cancelOperation", vars{"operationId": queued[1].Get("operation.id")}, "").Get("operation.status").Is(`"CANCELLED"`)
	release()
	w.customer.Await(queued[0], "SUCCEEDED")
}

// holdWrites makes the household's later writes wait behind one that Schleupen does not answer.
func (w *town) holdWrites() (release func()) {
	held := make(chan struct{})
	w.Schleupen.Inject(simkit.Fault{Op: sim.OpAddAddress, Hold: held})
	w.agent.Mutate("addAddress", vars{"personId": holder, "address": street("Vorweg", "1")}, "")
	return func() { close(held) }
}
