package parking

import (
	"cmp"
	"context"
	"strconv"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgConsumerOutside = value.NewMessage("parking.strandsConsumer",
	"Consumer {0} is valid from {1} until {2}, and must stay within the contract.",
	"Teilnehmer {0} gilt vom {1} bis {2} und muss innerhalb der Vertragslaufzeit bleiben.")

// UpdateContractInput changes the fields that it gives.
type UpdateContractInput struct {
	ContractID            value.ID
	ValidFrom, ValidUntil graphql.Omittable[*value.Date] `json:",omitzero"`
	ContractFields
}

// SetContractBlockedInput blocks or unblocks a contract.
type SetContractBlockedInput struct {
	ContractID value.ID
	Blocked    bool
}

// MarkContractInput marks a contract for deletion, or takes the mark off.
type MarkContractInput struct {
	ContractID value.ID
	Marked     bool
}

// UpdateContract changes a contract in entervo.
func (s *Service) UpdateContract(ctx context.Context, caller auth.Caller, in UpdateContractInput, key string) (*operation.Operation, error) {
	request := requestOf(caller, "updateParkingContract", in, key)
	if in.ValidFrom.IsSet() != in.ValidUntil.IsSet() {
		request.Before = s.refreshDates(caller, in.ContractID)
	}
	return s.submit(ctx, request, selfService, atContract(in.ContractID), func(p planContext) (operation.Step, error) {
		// Changing the dates amounts to a termination, and the payment method decides which invoices can be paid here.
		p.staffOnly(givenField{"validFrom", in.ValidFrom.IsSet()}, givenField{"validUntil", in.ValidUntil.IsSet()}, givenField{"paymentMethod", in.PaymentMethod.IsSet()})
		holder, err := person.Named(p.tx, caller, p.contract.PersonID, "contractId")
		if err != nil {
			return operation.Step{}, err
		}
		change, err := in.checked(p.inputForm, holder)
		change.ValidFrom, change.ValidUntil = notNull(p.inputForm, "validFrom", in.ValidFrom), notNull(p.inputForm, "validUntil", in.ValidUntil)
		checkNewValidity(p.Check, change.ValidFrom, change.ValidUntil, p.contract.LastSeen.ValidFrom, p.contract.LastSeen.ValidUntil)
		p.That(change != contractChange{} || p.Err() != nil, "", msgNoChange)
		return stepOf(s.updateContract, p.to, change), err
	})
}

// checkNewValidity checks new dates against each other, or against the old ones that stay.
func checkNewValidity(check value.Check, from, until, oldFrom, oldUntil *value.Date) {
	switch {
	case until != nil:
		checkValidity(check, "validUntil", cmp.Or(from, oldFrom), until)
	case from != nil:
		checkValidity(check, "validFrom", from, oldUntil)
	}
}

// SetContractBlocked blocks or unblocks a contract with all its consumers.
func (s *Service) SetContractBlocked(ctx context.Context, caller auth.Caller, in SetContractBlockedInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingContractBlocked", in, key), agents, atContract(in.ContractID),
		fixedStep(s.updateContract, contractChange{Blocked: &in.Blocked}))
}

// MarkContract sets or clears the mark by which entervo's clean-up deletes a contract.
func (s *Service) MarkContract(ctx context.Context, caller auth.Caller, in MarkContractInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "setParkingContractMarkedForDeletion", in, key), agents, atContract(in.ContractID),
		fixedStep(s.updateContract, contractChange{MarkedForDeletion: &in.Marked}))
}

// contractResult is the output of a write that changes a contract.
type contractResult struct {
	contract.Standing
	// ByInvoice is set if the contract was switched to payment by invoice, because another contract uses the mandate.
	ByInvoice bool `json:"byInvoice,omitzero"`
}

func (r contractResult) apply(tx *event.Tx, c *Contract) error {
	if err := applyStanding(tx, c, r.Standing); err != nil || !r.ByInvoice {
		return err
	}
	return reportPaymentByInvoice(tx, c)
}

func (s *Service) contractUpdate() *operation.Kind[targetedInput[contractChange], contractResult] {
	return &operation.Kind[targetedInput[contractChange], contractResult]{
		Name:       "entervo.updateContract",
		Vendor:     value.Entervo,
		Repeatable: true,
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[contractChange], contractResult]) error {
			return s.checkConsumersFit(ctx, at.ContractID, w.In.Payload.ValidFrom, w.In.Payload.ValidUntil)
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[contractChange], contractResult]) (operation.Verdict, error) {
			return operation.Done, s.changeContract(ctx, w.In.Target.ContractID, at.ContractID, w.In.Payload, &w.Out)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *operation.Write[targetedInput[contractChange], contractResult]) error {
			return w.Out.apply(tx, c)
		}),
	}
}

func (s *Service) changeContract(ctx context.Context, id value.ID, number int, change contractChange, out *contractResult) error {
	if change.Account != nil {
		current, err := s.client.GetContractDetail(ctx, number)
		if err != nil {
			return err
		}
		payment := paymentOf(current)
		change.PaymentType = cmp.Or(change.PaymentType, payment.Type)
		change.Account = change.Account.merge(payment.BankAccount, value.OrZero(change.PaymentType))
	}
	byInvoice, err := s.sendContract(ctx, id, change, func(change contractChange) error {
		detail, err := s.client.UpdateContract(ctx, number, change.wire())
		if err == nil {
			out.Standing = standingIn(detail)
		}
		return err
	})
	// Keep the flag of an earlier attempt: a repeat finds the contract already switched.
	out.ByInvoice = out.ByInvoice || byInvoice
	return err
}

// checkConsumersFit refuses dates that would leave a consumer valid outside the contract, which entervo does not
// check. It reads the details, because entervo's short list of consumers can lack their dates.
func (s *Service) checkConsumersFit(ctx context.Context, number int, from, until *value.Date) error {
	if from == nil && until == nil {
		return nil
	}
	consumers, err := s.client.ListContractConsumerDetails(ctx, number, entervo.ConsumerFilter{})
	check := value.NewCheck()
	for _, c := range consumers {
		args := []string{strconv.Itoa(c.ID), c.ValidFrom.String(), c.ValidUntil.String()}
		check.That(inOrder(from, dayOf(c.ValidFrom)), "validFrom", msgConsumerOutside, args...)
		check.That(inOrder(dayOf(c.ValidUntil), until), "validUntil", msgConsumerOutside, args...)
	}
	return cmp.Or(err, check.Err())
}
