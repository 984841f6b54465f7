//go:build unix

package gateway_test

import (
	"testing"
	"time"

	utilitysim "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

// inReview sends a write into a fault after which its vendor cannot say what happened.
func inReview(r *rig.Rig, fault simkit.Fault, mutation string, input vars) rig.JSON {
	r.Schleupen.Inject(fault)
	payload := r.Agent().Mutate(mutation, input, "")
	r.Agent().AwaitAttempt(payload, "UNKNOWN")
	r.Advance(pastTheDeadline)
	r.Agent().Await(payload, "NEEDS_REVIEW")
	return payload
}

func settlement(payload rig.JSON, resolution string) vars {
	return vars{"operationId": payload.Get("operation.id"), "resolution": resolution}
}

func TestStaffFindWhatWaitsForReviewWithWhatWasSent(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	lost := inReview(r, simkit.Fault{Op: utilitysim.OpCreatePerson, DropAnswer: true}, "createPerson", newPerson("Verloren"))
	between := r.Now().Add(-pastTheDeadline / 2).Format(time.RFC3339Nano)
	r.Agent().Succeed("setParkingConsumerBlocked", blocking(true), "")
	find := func(filter vars) []string {
		return r.Analyst().Query(`query($filter: OperationFilter) { operations(filter: $filter) { nodes { kind } } }`, vars{"filter": filter}).Get("operations.nodes").Strings("kind")
	}

	rig.Equal(t, find(nil), []string{"setParkingConsumerBlocked", "createPerson"})
	rig.Equal(t, find(vars{"status": "NEEDS_REVIEW"}), []string{"createPerson"})
	rig.Equal(t, find(vars{"vendor": "ENTERVO"}), []string{"setParkingConsumerBlocked"})
	rig.Equal(t, find(vars{"kind": "createPerson", "status": "SUCCEEDED"}), nil)
	rig.Equal(t, find(vars{"createdBefore": between}), []string{"createPerson"})

	op := inspect(r, lost, "request vendorKeyNeeded attempts { startedAt }")
	rig.Contains(t, op.Get("request").String(), "Verloren", "Gerbergässchen")
	op.Get("vendorKeyNeeded").Is(`"PIN"`)
	rig.Equal(t, len(op.Get("attempts").List()), 1)
}

func TestSettlingAsAppliedTakesTheVendorsKey(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	lost := inReview(r, simkit.Fault{Op: utilitysim.OpCreatePerson, DropAnswer: true}, "createPerson", newPerson("Verloren"))
	admin, applied := r.Admin(), settlement(lost, "APPLIED")
	taken := admin.Query(`{ person(customerNumber: "10001") { links { vendor key } } }`, nil).Get("person.links").List()

	rig.Equal(t, admin.Refused("settleOperation", applied), []string{"REQUIRED input.vendorKey"})
	rig.Equal(t, admin.Refused("settleOperation", rig.With(applied, vars{"vendorKey": "abc"})), []string{"INVALID input.vendorKey"})
	rig.Equal(t, admin.Refused("settleOperation", rig.With(applied, vars{"vendorKey": taken[len(taken)-1].Get("key")})), []string{"CONFLICT input.vendorKey"})
	admin.Succeed("settleOperation", rig.With(applied, vars{"vendorKey": "987654", "note": "Im Kundenstamm gefunden"}), "")

	inspect(r, lost, "person { links { key } } settlements { resolution by note }").Is(`{"person": {"links": [{"key": "987654"}]},
		"settlements": [{"resolution": "APPLIED", "by": "stadttor admin", "note": "Im Kundenstamm gefunden"}]}`)
	rig.Equal(t, admin.Refused("settleOperation", settlement(lost, "NOT_APPLIED")), []string{"CONFLICT input.operationId"})
	rig.Equal(t, r.Schleupen.Count(utilitysim.OpCreatePerson), 1)
}

func TestARepeatedSendAgainCannotSendAThirdTime(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	lost := inReview(r, simkit.Fault{Op: utilitysim.OpCreatePerson, Times: 2, DropRequest: true}, "createPerson", newPerson("Verloren"))
	admin, again := r.Admin(), rig.With(settlement(lost, "SEND_AGAIN"), vars{"attemptCount": 1})
	rig.Equal(t, admin.Refused("settleOperation", settlement(lost, "SEND_AGAIN")), []string{"REQUIRED input.attemptCount"})

	admin.Mutate("settleOperation", again, "")
	admin.Eventually(`query($id: ID) { operation(id: $id) { attempts { outcome } } }`, vars{"id": lost.Get("operation.id")}, "operation.attempts.1.outcome", "UNKNOWN")
	r.Advance(pastTheDeadline)
	admin.Await(lost, "NEEDS_REVIEW")
	rig.Equal(t, admin.Refused("settleOperation", again), []string{"CONFLICT input.attemptCount"})

	admin.Await(admin.Mutate("settleOperation", rig.With(again, vars{"attemptCount": 2}), ""), "SUCCEEDED")
	rig.Equal(t, applied(&r.Schleupen.Control, utilitysim.OpCreatePerson), 1)
}

func TestAReviewHoldsBackItsSubjectOnlyAndSaysSo(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	lost := inReview(r, simkit.Fault{Op: utilitysim.OpChangeInstalment, DropRequest: true}, "changeInstalment", newInstalment(r, "100"))

	later := r.Agent().Mutate("changeInstalment", newInstalment(r, "200"), "operation { held heldBy { id } }")
	later.Get("operation.status").Is(`"QUEUED"`)
	later.Get("operation.held").Is(`true`)
	rig.Equal(t, later.Get("operation.heldBy.id").String(), lost.Get("operation.id").String())
	r.Agent().Succeed("changeInstalment", rig.With(newInstalment(r, "50"), vars{"contractId": "utc_demo10002"}), "")
	rig.Equal(t, r.Schleupen.Count(utilitysim.OpChangeInstalment), 2)

	r.Admin().Mutate("settleOperation", settlement(lost, "NOT_APPLIED"), "").Get("operation.status").Is(`"FAILED"`)
	r.Agent().Await(later, "SUCCEEDED")
	inspect(r, later, "held heldBy { id }").Is(`{"held": false, "heldBy": null}`)
}
