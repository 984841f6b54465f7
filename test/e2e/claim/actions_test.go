//go:build unix

package claim_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestDirectPaymentsPayAClaimOff(t *testing.T) {
	o := start(t, rig.Options{})
	o.claim(demoClaim, `account { outstanding { amount } }`).Get("account.outstanding.amount").Is(`"217.40"`)

	paidOn := o.Today()
	query, variables := rig.Mutation("bookClaimPayment", "once", rig.With(o.payment(demoClaim, "17.4"), vars{"paidOn": paidOn}), "")
	o.agent.Query(query, variables)
	o.agent.Await(o.agent.Query(query, variables).Get("payload"), "SUCCEEDED")
	o.claim(demoClaim, `account { outstanding { amount } }`).Get("account.outstanding.amount").Is(`"200.00"`)
	rig.Equal(t, o.vendor.Applied(sim.OpBookDirectPayment, demoFile+"|"+paidOn.String()+"|17.40"), 1)

	o.agent.Succeed("bookClaimPayment", o.payment(demoClaim, "200"), "")
	o.until(demoClaim, "status.phase", "PAID")
	refused := o.agent.Await(o.agent.Mutate("bookClaimPayment", o.payment(demoClaim, "1"), ""), "FAILED")
	rig.Equal(t, []string{refused.Get("errors.0.code").String(), refused.Get("errors.0.vendorCode").String()}, []string{"VENDOR_REJECTED", "-601"})
}

func TestOptionsHistoryAndMessagesFollowTheWrites(t *testing.T) {
	o := start(t, rig.Options{})
	const file = `options statusDetails annotation history { nodes { subject } } messages { nodes { sender text } }`
	claim := vars{"claimId": demoClaim}
	o.claim(demoClaim, file).Get("options").Is(`["CLOSE"]`)
	o.agent.Await(o.agent.Mutate("observeClaim", claim, ""), "FAILED").Get("errors.0.vendorCode").Is(`"-601"`)

	rig.Must(o.t, o.vendor.SetStatus(demoFile, sim.Status{Code: 10223, Details: "Klage?"}))
	o.until(demoClaim, "status.phase", "DECISION_NEEDED")
	o.claim(demoClaim, `options statusDetails`).Is(`{"options": ["LONG_TERM_OBSERVATION", "FACTORING", "LAWYER", "CLOSE"], "statusDetails": "Klage?"}`)

	o.agent.Succeed("observeClaim", claim, "")
	o.until(demoClaim, "status.phase", "OBSERVATION")
	o.agent.Succeed("annotateClaim", rig.With(claim, vars{"annotation": "gekündigt"}), "")
	o.agent.Succeed("sendClaimMessage", rig.With(claim, vars{"text": "A & <B>"}), "")
	o.agent.Succeed("closeClaim", claim, "")
	o.until(demoClaim, "status.phase", "CLOSED")
	o.claim(demoClaim, file)
	rig.Must(o.t, o.vendor.PostMessage(demoFile, "Erledigt"))
	o.drain()

	o.claim(demoClaim, file).Is(`{"options": [], "statusDetails": null, "annotation": "gekündigt",
		"history": {"nodes": [{"subject": "neu übergeben"}, {"subject": "Zahlung vereinbart"}, {"subject": "Ihre Entscheidung erwartet"},
			{"subject": "Langzeitüberwachung"}, {"subject": "storniert"}]},
		"messages": {"nodes": [{"sender": "Mandant", "text": "A & <B>"}, {"sender": "mediaFinanz", "text": "Erledigt"}]}}`)
	theirs, _ := o.vendor.Claim(demoFile)
	rig.Equal(t, theirs.Annotation, "gekündigt")
}

func TestPayoutsLeadToTheirClaims(t *testing.T) {
	o := start(t, rig.Options{})
	const payouts = `{ claimPayouts { nodes { number total { amount } } } }`
	o.Analyst().Query(payouts, nil).Get("claimPayouts.nodes").Is(`[]`)
	o.vendor.PayOut()
	o.foreign(sim.Claim{Principal: 700, Collected: 700})
	rig.Must(o.t, o.vendor.Pay(demoFile, 21740))
	number, _ := o.vendor.PayOut()
	o.drain()

	o.Analyst().Query(payouts, nil).Get("claimPayouts.nodes").
		Is(`[{"number": "AB-000002", "total": {"amount": "224.40"}}, {"number": "AB-000001", "total": {"amount": "100.00"}}]`)
	payout := o.Analyst().Query(`query($number: String!) { none: claimPayout(number: "x") { number } claimPayout(number: $number) { lines { nodes {
		claim { id } settledBefore { amount } settled { amount } settledPrincipal { amount } settledReminderFees { amount } } } } }`, vars{"number": number})
	payout.Get("none").Is(`null`)
	payout.Get("claimPayout.lines.nodes.0").Is(`{"claim": {"id": "clm_demo10001"}, "settledBefore": {"amount": "100.00"}, "settled": {"amount": "217.40"},
		"settledPrincipal": {"amount": "212.40"}, "settledReminderFees": {"amount": "5.00"}}`)
	rig.Equal(t, payout.Get("claimPayout.lines.nodes").Strings("claim.id"), []string{demoClaim, "null"})
	o.claim(demoClaim, `account { paidOut { amount } payouts { payoutNumber amount { amount } } }`).Get("account").Is(`{"paidOut": {"amount": "317.40"},
		"payouts": [{"payoutNumber": "AB-000001", "amount": {"amount": "100.00"}}, {"payoutNumber": "AB-000002", "amount": {"amount": "217.40"}}]}`)
}

func TestAPersonsChangesBecomeMessagesOnTheirOpenClaims(t *testing.T) {
	o := start(t, rig.Options{})
	submit := func(invoice string) rig.JSON {
		return o.agent.Succeed("submitClaim", rig.With(o.debt(invoice), vars{"personId": company}), `claim { id fileNumber }`).Get("claim")
	}
	open, paid := submit("RE-1"), submit("RE-2")
	rig.Must(o.t, o.vendor.Pay(paid.Get("fileNumber").String(), 12300))
	o.until(paid.Get("id"), "status.phase", "PAID")

	customer := o.Customer("10001")
	moved := customer.Succeed("changeAddress", vars{"personId": company, "address": vars{
		"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück",
	}}, `operation { steps { id } }`)
	moved.Get("operation.steps").Is(`[]`)
	customer.Succeed("changeBankAccount", vars{
		"personId": company, "bankAccount": vars{"iban": "DE02120300000000202051"}, "mandate": vars{"signedOn": o.Today()},
	}, "")

	for _, id := range []any{demoClaim, open.Get("id")} {
		rig.Equal(t, o.claim(id, `messages { nodes { text } }`).Get("messages.nodes").Strings("text"), []string{
			"Neue Anschrift des Schuldners: Am Tor 1, 04999 Musterbrück, DE", "Neue Bankverbindung des Schuldners: DE****************2051",
		})
	}
	rig.Equal(t, o.vendor.Count(sim.OpSendMessage), 4)
}
