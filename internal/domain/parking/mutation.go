package parking

import (
	"cmp"
	"context"
	"strconv"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Roles that may make a call. ADMIN always may.
var (
	selfService = []auth.Role{auth.Customer, auth.Agent}
	agents      = []auth.Role{auth.Agent}
	staff       = []auth.Role{auth.Analyst, auth.Agent}
	admins      = []auth.Role{auth.Admin}
)

type (
	// ContractRef is the input of a mutation that takes only a contract.
	ContractRef struct{ ContractID value.ID }
	// ConsumerRef is the input of a mutation that takes only a consumer.
	ConsumerRef struct{ ConsumerID value.ID }
)

// targetRef is a contract or a consumer as a mutation's input names it.
type targetRef struct{ contractID, consumerID *value.ID }

func atContract(id value.ID) targetRef { return targetRef{contractID: &id} }
func atConsumer(id value.ID) targetRef { return targetRef{consumerID: &id} }

var msgOneTarget = value.NewMessage("parking.onePlace",
	"Give either a contract or a consumer.", "Bitte entweder einen Vertrag oder einen Teilnehmer angeben.")

// find returns what the reference names, if the caller may see it and entervo has the contract.
func (p targetRef) find(r db.Reader, caller auth.Caller) (*Contract, target, error) {
	if (p.contractID == nil) == (p.consumerID == nil) {
		return nil, target{}, value.Refuse(value.Invalid, "contractId", msgOneTarget)
	}
	to := target{ContractID: value.OrZero(p.contractID)}
	if p.consumerID != nil {
		contractID, text, _ := ConsumerPrefix.Split(*p.consumerID)
		number, err := strconv.Atoi(text)
		if err != nil || number < 1 || number > entervo.MaxConsumerID || strconv.Itoa(number) != text {
			return nil, to, value.Missing("consumerId")
		}
		to = target{contractID, number}
	}
	record, err := contract.Named(r, caller, value.Entervo, to.ContractID, to.field())
	if err == nil && record.Number == nil {
		err = value.Refuse(value.Conflict, to.field(), msgNotInEntervo)
	}
	return &Contract{record}, to, err
}

// planContext is a mutation on one target, within its recording transaction.
type planContext struct {
	inputForm
	contract *Contract
	to       target
}

// submit records a mutation that is one write to a target. plan reports errors to the form.
func (s *Service) submit(ctx context.Context, request operation.Request, roles []auth.Role, at targetRef, plan func(planContext) (operation.Step, error)) (*operation.Operation, error) {
	if err := s.authorize(request.Caller, roles...); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		c, to, err := at.find(tx, request.Caller)
		if err != nil {
			return operation.Plan{}, err
		}
		p := planContext{s.newForm(tx, request.Caller), c, to}
		step, err := plan(p)
		return operation.Plan{PersonID: c.PersonID, SubjectID: step.SubjectID, StaffOnly: step.StaffOnly, Steps: []operation.Step{step}}, cmp.Or(err, p.Err())
	})
}

// fixedStep plans a write whose input needs no check.
func fixedStep[T, Out any](k *operation.Kind[targetedInput[T], Out], payload T) func(planContext) (operation.Step, error) {
	return func(p planContext) (operation.Step, error) { return stepOf(k, p.to, payload), nil }
}

// submitBulk records an agent's mutation that is one write to any number of contracts.
func (s *Service) submitBulk(ctx context.Context, request operation.Request, plan func(inputForm) (operation.Step, error)) (*operation.Operation, error) {
	if err := s.authorize(request.Caller, agents...); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		f := s.newForm(tx, request.Caller)
		step, err := plan(f)
		return operation.Plan{StaffOnly: true, Steps: []operation.Step{step}}, cmp.Or(err, f.Err())
	})
}

func requestOf[In any](caller auth.Caller, mutation string, in In, key string) operation.Request {
	return operation.Request{Caller: caller, Mutation: mutation, Key: key, Input: in}
}
