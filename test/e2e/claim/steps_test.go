//go:build unix

package claim_test

import (
	"errors"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func euros(cents int64) value.MoneyInput {
	return value.MoneyInput{Amount: value.Euros(cents).Amount(), Currency: value.EUR}
}

// openAmount returns a claim's in cents.
func (o office) openAmount(id value.ID) (int64, error) {
	o.t.Helper()
	c, err := claim.Named(o.App.DB.Read(o.t.Context()), auth.Gateway, id, "claimId")
	rig.Must(o.t, err)
	if account, asked := o.App.Claims.Accounts(o.t.Context(), c)[id]; asked {
		return value.OrZero(account.Value).Outstanding.Cents, account.Err
	}
	return c.Outstanding.Cents, nil
}

func TestASubmissionAndAPaymentJoinAnotherPlan(t *testing.T) {
	o := start(t, rig.Options{})
	o.StopVendor(value.MediaFinanz)
	var id value.ID
	request := operation.Request{Caller: auth.Caller{Role: auth.Agent, Subject: "clerk"}, Mutation: "both", Key: "k"}
	op, err := o.App.Operations.Submit(t.Context(), request, func(tx *event.Tx) (operation.Plan, error) {
		debtor, err := person.Named(tx, request.Caller, household, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		submission, err := o.App.Claims.PlanSubmission(tx, debtor, claim.SubmitInput{
			InvoiceNumber: "RE-1", Reason: "Strom", Principal: euros(5000), ReturnDebitFees: new(euros(300)),
			ServiceDate: o.Today().AddDays(-90), LastReminderDate: o.Today().AddDays(-20),
		})
		if err != nil {
			return operation.Plan{}, err
		}
		id = submission.SubjectID
		c, err := claim.Named(tx, request.Caller, id, "claimId")
		if err != nil {
			return operation.Plan{}, err
		}
		payment, err := o.App.Claims.PlanDirectPayment(tx, c, euros(1050), o.Today())
		return operation.Plan{PersonID: household, SubjectID: household, Steps: append(submission.Steps, payment.Steps...)}, err
	})
	rig.Must(o.t, err)

	onItsWay, err := o.openAmount(id)
	rig.Must(o.t, err)
	rig.Equal(t, onItsWay, 5300)
	if cents, err := o.openAmount(demoClaim); err == nil {
		t.Errorf("with mediaFinanz down, %d cents are said to be open", cents)
	}

	o.endOutage()
	o.agent.Eventually(`query($id: ID) { operation(id: $id) { status } }`, vars{"id": op.ID}, "operation.status", "SUCCEEDED")
	rig.Equal(t, o.onlyCall(sim.OpBookDirectPayment)["claimIdentifier.fileNumber"], "70000000002")
	left, err := o.openAmount(id)
	rig.Must(o.t, err)
	rig.Equal(t, left, 4250)
}

func TestLinksInOneTransactionSurviveABadOne(t *testing.T) {
	o := start(t, rig.Options{})
	link := claim.LinkInput{PersonID: household, FileNumber: o.foreign(sim.Claim{Status: sim.Status{Code: 10211}, Principal: 5000})}
	var changes []bool
	rig.Must(o.t, o.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		_, _, err := claim.Link(tx, claim.LinkInput{PersonID: household, FileNumber: demoFile})
		if _, refused := errors.AsType[value.UserErrors](err); !refused {
			t.Errorf("linking another person's claim: %v", err)
		}
		for range 2 {
			_, changed, err := claim.Link(tx, link)
			if err != nil {
				return err
			}
			changes = append(changes, changed)
		}
		return nil
	}))
	rig.Equal(t, changes, []bool{true, false})
	o.drain()
	o.Customer("10002").Query(`{ me { claims { nodes { status { code } } } } }`, nil).Get("me.claims.nodes").Is(`[{"status": {"code": 10211}}]`)
}
