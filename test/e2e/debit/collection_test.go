//go:build unix

package debit_test

import (
	"crypto/rand"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// collect has 12.34 collected within another mutation, and returns the session's id and the payload.
func (w town) collect(number string) (string, rig.JSON) {
	w.t.Helper()
	request := operation.Request{Caller: auth.Gateway, Mutation: "collect", Key: rand.Text()}
	op, err := w.App.Operations.Submit(w.t.Context(), request, func(tx *event.Tx) (operation.Plan, error) {
		session, steps, err := w.App.Debits.PlanCollection(tx, auth.Gateway, "", debit.CreateInput{
			PersonID: value.ID(personOf(number)), BankAccountID: value.ID(accountOf(number)), Title: "Rechnung",
			Amount: value.MoneyInput{Amount: value.Decimal{Decimal: decimal.New(1234, -2)}, Currency: value.EUR},
		})
		if err != nil {
			return operation.Plan{}, err
		}
		return operation.Plan{PersonID: session.PersonID, SubjectID: session.ID, Steps: steps}, nil
	})
	rig.Must(w.t, err)
	return string(op.SubjectID), rig.Parse(w.t, []byte(`{"operation": {"id": "`+op.ID+`"}}`))
}

func TestACollectionIsCreatedAndApprovedInOnePlan(t *testing.T) {
	t.Parallel()
	w := start(t)
	id, payload := w.collect(newcomer)
	w.Agent().Await(payload, "SUCCEEDED")
	w.Advance(chargeAfter)
	w.returnDebit(id)
	rig.Must(t, w.Micropayment.Test().Repay(w.reference(id), 500))
	w.await(id, "open.amount", "10.34")
	w.Agent().Succeed("bookDebitTransaction", booking(id, "1"), "")
	w.await(id, "open.amount", "9.34")

	session, err := debit.Find(w.App.Log.DB().Read(t.Context()), value.ID(id))
	rig.Must(t, err)
	rig.Equal(t, session.ReturnFee(), value.Euros(300))
	payments := session.BackPayments()
	rig.Equal(t, len(payments), 1)
	rig.Equal(t, payments[0].Amount, value.Euros(500))
}

func TestACollectionThatIsNotApprovedCannotBeLater(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.Micropayment.SetIgnoreAmount(true)
	id, payload := w.collect(company)
	w.Agent().Await(payload, "PARTIALLY_SUCCEEDED")
	w.checkAgain(id, "action=sessionStatus&status=INIT")
	w.session(id, "status").Is(`{"status": "FAILED"}`)

	w.Micropayment.SetIgnoreAmount(false)
	w.StopVendor(value.Micropayment)
	id, payload = w.collect(household)
	steps := w.Agent().Query(`query($id: ID) { operation(id: $id) { steps { id } } }`, vars{"id": payload.Get("operation.id")}).Get("operation.steps")
	w.Agent().Mutate("cancelOperation", vars{"operationId": steps.Get("1.id")}, "").Get("userErrors").Is(`[]`)
	rig.Equal(t, w.Agent().Refused("approveDebitSession", approval(id, "12.34")), []string{"CONFLICT input.debitSessionId"})
	w.session(id, "status").Is(`{"status": "FAILED"}`)
	rig.Equal(t, w.Micropayment.Count(sim.OpSessionApprove), 0)
}
