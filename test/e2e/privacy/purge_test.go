//go:build unix

package privacy_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestOldInputsAndAuditEntriesArePurged(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{
		Vendors:  []value.Vendor{value.Schleupen, value.Entervo},
		Settings: map[string]string{"INPUT_RETENTION": "2h", "AUDIT_RETENTION": "5h", "WRITE_WAIT": "20ms"},
	})
	agent := r.Agent()
	const requests = `query($id: ID!) { operation(id: $id) { status steps { id vendor request } } }`

	query, variables := rig.Mutation("changeAddress", "once", vars{"personId": household, "address": newAddress}, "")
	ended := agent.Query(query, variables).Get("payload")
	agent.Await(ended, "SUCCEEDED")
	endedID := vars{"id": ended.Get("operation.id")}
	rig.Contains(t, agent.Query(requests, endedID).String(), "Neuer Weg")
	r.StopVendor(value.Schleupen)
	waiting := agent.Mutate("updatePerson", vars{"personId": "per_demo10003", "name": plantedName}, "")

	r.Advance(3 * time.Hour)
	agent.Eventually(requests, endedID, "operation.steps.0.request", "null")
	lacks(t, "the journal", dump(t, r)["operations"], "Neuer Weg")
	rig.Contains(t, agent.Query(`query($id: ID!) { operation(id: $id) { request steps { request } } }`, vars{"id": waiting.Get("operation.id")}).String(), plantedName)
	rig.Equal(t, len(trail(r, nil)), 2)

	r.Advance(3 * time.Hour)
	r.Admin().Eventually(`{ auditTrail { totalCount } }`, nil, "auditTrail.totalCount", "0")
	rig.Equal(t, agent.Query(query, variables).Get("payload.operation.id").String(), ended.Get("operation.id").String())
}

func TestAPurgedStepIsNotRetried(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{
		Vendors:  []value.Vendor{value.Schleupen, value.Entervo},
		Settings: map[string]string{"INPUT_RETENTION": "2h", "WRITE_EXPIRY": "1h", "WRITE_WAIT": "20ms"},
	})
	r.StopVendor(value.Schleupen)
	r.StopVendor(value.Entervo)
	agent := r.Agent()
	change := agent.Mutate("changeAddress", vars{"personId": household, "address": newAddress}, "")
	r.Advance(90 * time.Minute)
	agent.Await(change, "FAILED")
	r.Advance(3 * time.Hour)
	steps := agent.Eventually(`query($id: ID!) { operation(id: $id) { steps { id request } } }`, vars{"id": change.Get("operation.id")}, "operation.steps.0.request", "null")
	refusal := agent.Mutate("retryOperation", vars{"operationId": steps.Get("operation.steps.0.id")}, "")
	rig.Contains(t, refusal.Get("userErrors.0.message").String(), "no longer stored")
}
