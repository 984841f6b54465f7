package debit

import (
	"context"
	"net/mail"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxEmail = 254
	maxPhone = 40
)

var msgEmail = value.NewMessage("debit.email", "This is not an e-mail address.", "Das ist keine E-Mail-Adresse.")

// CustomerParametersInput changes a customer's free parameters.
type CustomerParametersInput struct {
	PersonID   value.ID
	Parameters []ParameterInput
}

// SetCustomerParameters changes the given free parameters of a person's customer, and leaves the others.
func (s *Service) SetCustomerParameters(ctx context.Context, caller auth.Caller, in CustomerParametersInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "setDebitCustomerParameters", Key: key, Input: in}
	return s.submitForPayer(ctx, request, in.PersonID, func(_ *event.Tx, check value.Check) ([]operation.Step, error) {
		check.Require(len(in.Parameters) > 0, "parameters")
		return []operation.Step{s.payer.parameters.Step(parameterChange{s.checkParameters(check, in.Parameters)})}, nil
	})
}

// ContactInput changes how Micropayment reaches a customer. Null clears a field.
type ContactInput struct {
	PersonID value.ID
	Email    graphql.Omittable[*string] `json:",omitzero"`
	Phone    graphql.Omittable[*string] `json:",omitzero"`
	Mobile   graphql.Omittable[*string] `json:",omitzero"`
}

// SetContact changes the contact data at Micropayment alone.
func (s *Service) SetContact(ctx context.Context, caller auth.Caller, in ContactInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "setDebitCustomerContact", Key: key, Input: in}
	return s.submitForPayer(ctx, request, in.PersonID, func(_ *event.Tx, check value.Check) ([]operation.Step, error) {
		changed := func(field string, given graphql.Omittable[*string], limit int) *string {
			if !given.IsSet() {
				return nil
			}
			s.checkVerbatim(check, field, given.Value(), limit)
			return new(value.OrZero(given.Value()))
		}
		change := micropayment.ContactChange{
			Email: changed("email", in.Email, maxEmail), Phone: changed("phone", in.Phone, maxPhone), Mobile: changed("mobile", in.Mobile, maxPhone),
		}
		check.Require(change != micropayment.ContactChange{}, "")
		if email := value.OrZero(change.Email); email != "" {
			parsed, err := mail.ParseAddress(email)
			check.That(err == nil && parsed.Address == email, "email", msgEmail)
		}
		return []operation.Step{s.payer.contact.Step(change)}, nil
	})
}

// SyncInput names a person whose customer is to be brought up to date.
type SyncInput struct{ PersonID value.ID }

// Sync sends a person's address and contact data to Micropayment, and imports the sessions that were created there.
func (s *Service) Sync(ctx context.Context, caller auth.Caller, in SyncInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "syncDebitCustomer", Key: key, Input: in}
	return s.submitForPayer(ctx, request, in.PersonID, func(tx *event.Tx, _ value.Check) (steps []operation.Step, err error) {
		known, err := s.profileOf(tx, in.PersonID)
		if err != nil {
			return nil, err
		}
		if known.address != nil {
			steps = append(steps, s.payer.address.Step(*known.address))
		}
		if known.contact != nil {
			steps = append(steps, s.payer.contact.Step(*known.contact))
		}
		customer, err := person.KeyAt(tx, in.PersonID, value.Micropayment)
		if customer == "" {
			return steps, err
		}
		return steps, Linked(tx, person.Link{Vendor: value.Micropayment, Key: customer, PersonID: in.PersonID})
	})
}

// submitForPayer records an agent's writes to a person's customer.
func (s *Service) submitForPayer(ctx context.Context, request operation.Request, id value.ID, writes func(*event.Tx, value.Check) ([]operation.Step, error)) (*operation.Operation, error) {
	return s.submit(ctx, request, agents, func(tx *event.Tx) (operation.Plan, error) {
		plan := operation.Plan{PersonID: id, SubjectID: id, StaffOnly: true}
		if _, err := person.Named(tx, request.Caller, id, "personId"); err != nil {
			return plan, err
		}
		check := value.NewCheck()
		steps, err := writes(tx, check)
		if err != nil {
			return plan, err
		}
		for _, step := range steps {
			plan.Steps = append(plan.Steps, inPayerLane(id, step))
		}
		return plan, check.Err()
	})
}
