//go:build unix

package gateway_test

import (
	"testing"
	"time"

	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func move(r *rig.Rig, street string) rig.JSON {
	return r.Agent().Mutate("changeAddress", vars{"personId": company, "address": vars{
		"street": street, "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück",
	}}, "operation { steps { id } }")
}

// failedMove returns a change of address whose two steps, one for each claim, have expired.
func failedMove(t *testing.T) (r *rig.Rig, moved rig.JSON, steps []vars) {
	r = rig.Start(t, rig.Options{Vendors: []value.Vendor{value.MediaFinanz}})
	r.Agent().Succeed("submitClaim", newClaim(r, "RE-2"), "")
	r.StopVendor(value.MediaFinanz)
	moved = move(r, "Alter Weg")
	r.Advance(25 * time.Hour)
	r.Agent().Await(moved, "PARTIALLY_SUCCEEDED")
	r.StartVendor(value.MediaFinanz)
	for _, id := range moved.Get("operation.steps").Strings("id") {
		steps = append(steps, vars{"operationId": id})
	}
	rig.Equal(t, len(steps), 2)
	return r, moved, steps
}

func TestAFailedStepIsRetriedAloneAndOnce(t *testing.T) {
	t.Parallel()
	r, moved, steps := failedMove(t)
	agent := r.Agent()

	retry := agent.Succeed("retryOperation", steps[0], "operation { kind parent { status } }")
	retry.Get("operation.kind").Is(`"changeAddress"`)
	retry.Get("operation.parent.status").Is(`"PARTIALLY_SUCCEEDED"`)
	rig.Equal(t, r.MediaFinanz.Count(claimsim.OpSendMessage), 1)
	rig.Equal(t, agent.Refused("retryOperation", steps[0]), []string{"CONFLICT input.operationId"})

	query, variables := rig.Mutation("retryOperation", "one key", steps[1], "")
	first := agent.Query(query, variables).Get("payload.operation.id")
	rig.Equal(t, agent.Query(query, variables).Get("payload.operation.id").String(), first.String())
	agent.Await(moved, "SUCCEEDED")
	rig.Equal(t, r.MediaFinanz.Count(claimsim.OpSendMessage), 2)
	inspect(r, moved, "errors { code } steps { status retriedAs { status } }").Is(`{"errors": [], "steps": [
		{"status": "FAILED", "retriedAs": {"status": "SUCCEEDED"}}, {"status": "FAILED", "retriedAs": {"status": "SUCCEEDED"}},
		{"status": "SUCCEEDED", "retriedAs": null}, {"status": "SUCCEEDED", "retriedAs": null}]}`)
}

func TestARetryIsRefusedWhereItWouldUndoOrRepeat(t *testing.T) {
	t.Parallel()
	r, moved, steps := failedMove(t)
	agent, later := r.Agent(), move(r, "Neuer Weg")
	agent.Await(later, "SUCCEEDED")

	for _, overtakenWholeOrDone := range []vars{steps[0], {"operationId": moved.Get("operation.id")}, {"operationId": later.Get("operation.steps.0.id")}} {
		rig.Equal(t, agent.Refused("retryOperation", overtakenWholeOrDone), []string{"CONFLICT input.operationId"})
	}
	rig.Equal(t, agent.Refused("retryOperation", vars{"operationId": "op_none"}), []string{"NOT_FOUND input.operationId"})
	rig.Equal(t, r.MediaFinanz.Count(claimsim.OpSendMessage), 2)
}
