//go:build unix

package claim_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/test/rig"
)

func TestACustomerSeesOnlyTheirOwnClaimAndNoneOfTheAgencysAffairs(t *testing.T) {
	o := start(t, rig.Options{})
	id := vars{"id": demoClaim}
	o.Customer("10002").Query(claimQuery("id"), id).Get("claim").Is(`null`)

	debtor := o.Customer("10001")
	for _, field := range []string{
		"annotation", "vendorInfo", "statusDetails", "options", "history { totalCount }", "messages { totalCount }",
		"status { closingReason { note } }", "account { paidOut { amount } }", "account { payouts { payoutNumber } }",
	} {
		rig.Equal(t, debtor.Do(claimQuery(field), id).Codes(), []string{"FORBIDDEN"})
	}
	for _, field := range []string{"claimInbox { totalCount }", "claimPayouts { totalCount }", "unlinkedClaims { totalCount }", "claimTotals(groupBy: PHASE) { count }"} {
		rig.Equal(t, debtor.Do("{ "+field+" }", nil).Codes(), []string{"FORBIDDEN"})
	}
	for _, client := range []*rig.Client{debtor, o.Analyst()} {
		rig.Equal(t, client.Do(rig.Mutation("closeClaim", "k", vars{"claimId": demoClaim}, "")).Codes(), []string{"FORBIDDEN"})
	}

	o.agent.Succeed("sendClaimMessage", vars{"claimId": demoClaim, "text": "Eilt"}, "")
	o.agent.Succeed("annotateClaim", vars{"claimId": demoClaim, "annotation": "aktiv"}, "")
	debtor.Query(`{ me { operations { totalCount } events { totalCount } } }`, nil).Get("me").Is(`{"operations": {"totalCount": 0}, "events": {"totalCount": 0}}`)
}

func TestARefusedMessageNeitherUndoesAMoveNorShowsToTheCustomer(t *testing.T) {
	o := start(t, rig.Options{})
	o.vendor.Inject(simkit.Fault{Op: sim.OpSendMessage, Answer: sim.Refusal("-601", "Akte gesperrt")})
	debtor := o.Customer("10001")
	moved := debtor.Mutate("changeAddress", vars{"personId": company, "address": vars{
		"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück",
	}}, "")
	debtor.Await(moved, "PARTIALLY_SUCCEEDED").Get("errors").Is(`[]`)

	const steps = `query($id: ID) { operation(id: $id) { steps { errors { vendorCode } } } }`
	id := vars{"id": moved.Get("operation.id")}
	debtor.Query(steps, id).Get("operation.steps").Is(`[]`)
	o.agent.Query(steps, id).Get("operation.steps").Is(`[{"errors": [{"vendorCode": "-601"}]}]`)
	o.agent.Succeed("submitClaim", rig.With(o.debt("RE-1"), vars{"personId": company}), "")
	rig.Equal(t, o.sent(sim.OpNewClaim, "debtor")["street"], "Am Tor 1")
}

func TestAnAnalystSeesBankNumbersMaskedInEveryText(t *testing.T) {
	o := start(t, rig.Options{})
	const text = "zahlt von DE02 1203 0000 0000 2020 51"
	claim := o.agent.Succeed("submitClaim", rig.With(o.debt("RE-1"), vars{"reason": text, "note": text, "annotation": text}), `claim { id fileNumber }`).Get("claim")
	file := claim.Get("fileNumber").String()
	rig.Must(o.t, o.vendor.PostMessage(file, text))
	rig.Must(o.t, o.vendor.SetStatus(file, sim.Status{Code: 10203, Details: text, ClosingReasonNote: text}))
	o.drain()

	const all = `{ claimInbox { nodes { text } } claims(filter: {invoiceNumber: "RE-1"}) { nodes { reason annotation terms { note } statusDetails
		status { closingReason { note } } history { nodes { details } } messages { nodes { text } } } } }`
	masked := o.Analyst().Query(all, nil).String()
	rig.Equal(t, []int{strings.Count(masked, "zahlt von"), strings.Count(masked, "1203")}, []int{8, 0})
	rig.Equal(t, strings.Count(o.agent.Query(all, nil).String(), text), 8)
}
