//go:build unix

package parking_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestEndingAContractEndsItsConsumersAndNeverExtendsIt(t *testing.T) {
	r := start(t)
	rig.Must(t, r.Entervo.ChangeConsumer(companyKey, 3, func(c *sim.Consumer) { c.ValidFrom = "2038-01-01" }))
	for _, year := range []int{2036, 2037} {
		lastDay := value.Date{Year: year, Month: 6, Day: 30}
		request := operation.Request{Caller: auth.Gateway, Mutation: "end", Key: lastDay.String()}
		op, err := r.App.Operations.Submit(t.Context(), request, func(tx *event.Tx) (operation.Plan, error) {
			step, err := r.App.Parking.EndStep(tx, &contract.Record{ID: companyContract}, lastDay)
			return operation.Plan{SubjectID: companyContract, Steps: []operation.Step{step}}, err
		})
		rig.Must(t, err)
		r.Agent().Await(r.Agent().Query(`query($id: ID!) { operation(id: $id) { id } }`, vars{"id": op.ID}), "SUCCEEDED")

		ended := readContract(r.Customer(company), companyContract, `status validUntil consumers { nodes { validUntil blocked } }`)
		rig.Equal(t, []string{ended.Get("status").String(), ended.Get("validUntil").String()}, []string{"ENDING", "2036-06-30"})
		ended.Get("consumers.nodes").Is(`[{"validUntil": "2036-06-30", "blocked": false}, {"validUntil": "2036-06-30", "blocked": false}, {"validUntil": "2039-12-31", "blocked": true}]`)
	}
}
