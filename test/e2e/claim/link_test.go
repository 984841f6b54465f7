//go:build unix

package claim_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAClaimOfNobodysIsListedLinkedAndUnlinked(t *testing.T) {
	o := start(t, rig.Options{})
	file := o.foreign(sim.Claim{InvoiceNumber: "ALT-1", Principal: 5000})
	o.setStatus(file, 10244)
	rig.Must(o.t, o.vendor.PostMessage(file, "Termin steht"))
	o.drain()
	const listed = `[{"fileNumber": "70000000002", "invoiceNumber": "ALT-1", "status": {"phase": "LEGAL_ACTION"}}]`
	o.unlinked().Is(listed)

	link := vars{"personId": household, "fileNumber": file}
	rig.Equal(t, o.agent.Refused("linkClaim", rig.With(link, vars{"invoiceNumber": "ALT-2"})), []string{"INVALID input.invoiceNumber"})
	id := o.agent.Succeed("linkClaim", link, `claim { id }`).Get("claim.id")
	o.Customer("10002").Query(claimQuery(`invoiceNumber principal { amount } status { phase }`), vars{"id": id}).Get("claim").
		Is(`{"invoiceNumber": "ALT-1", "principal": null, "status": {"phase": "LEGAL_ACTION"}}`)
	o.unlinked().Is(`[]`)
	rig.Equal(t, o.agent.Query(`{ claimInbox { nodes { claim { id } } } }`, nil).Get("claimInbox.nodes").Strings("claim.id"), []string{id.String()})
	rig.Equal(t, o.agent.Refused("linkClaim", rig.With(link, vars{"personId": company})), []string{"CONFLICT input.fileNumber"})

	o.agent.Succeed("sendClaimMessage", vars{"claimId": id, "text": "Danke"}, "")
	o.agent.Succeed("unlinkClaim", vars{"claimId": id}, `claim { id }`).Get("claim").Is(`null`)
	o.Customer("10002").Query(`{ me { claims { totalCount } } }`, nil).Get("me.claims.totalCount").Is(`0`)
	o.unlinked().Is(listed)
}

func TestALinkBringsInStatusAndAccountInTheBackground(t *testing.T) {
	o := start(t, rig.Options{})
	file := o.foreign(sim.Claim{Status: sim.Status{Code: 10211}, Principal: 5000, Collected: 1000})
	o.StopVendor(value.MediaFinanz)
	o.agent.Succeed("linkClaim", vars{"personId": household, "fileNumber": "123"}, "")
	link := vars{"personId": household, "fileNumber": file, "principal": rig.Euros("50"), "handedOverOn": "2024-02-01"}
	linked := o.agent.Succeed("linkClaim", link, `claim { id status { phase code } }`).Get("claim")
	linked.Get("status").Is(`{"phase": "UNKNOWN", "code": null}`)
	o.StartVendor(value.MediaFinanz)

	o.drain()
	o.agent.Query(`{ claimTotals(groupBy: MONTH, filter: {phase: LEGAL_ACTION}) { month principal { amount } outstanding { amount } } }`, nil).
		Get("claimTotals").Is(`[{"month": "2024-02", "principal": {"amount": "50.00"}, "outstanding": {"amount": "40.00"}}]`)

	events := claimEvents(o.agent, household)
	rig.Equal(t, o.agent.Succeed("linkClaim", link, `claim { id }`).Get("claim.id").String(), linked.Get("id").String())
	rig.Equal(t, claimEvents(o.agent, household), events)
}

func TestOnlyALinkedClaimAtRestCanBeUnlinked(t *testing.T) {
	o := start(t, rig.Options{})
	submitted := o.agent.Succeed("submitClaim", o.debt("RE-1"), `claim { id }`).Get("claim.id")
	o.StopVendor(value.MediaFinanz)
	o.agent.Mutate("bookClaimPayment", o.payment(demoClaim, "1"), "")
	for _, id := range []any{submitted, demoClaim} {
		rig.Equal(t, o.agent.Refused("unlinkClaim", vars{"claimId": id}), []string{"CONFLICT input.claimId"})
	}
}
