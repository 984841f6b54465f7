package parking

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// NewConsumerInput is a consumer to create, alone or in a batch.
type NewConsumerInput struct {
	ContractID value.ID
	Surname    string
	ConsumerFields
}

// CreateConsumerInput is a single new consumer.
type CreateConsumerInput struct {
	NewConsumerInput
	TemplateNumber *int
}

// CreateConsumer adds a consumer to a contract. The operation's subject is the contract,
// because a consumer has no id until entervo has numbered it.
func (s *Service) CreateConsumer(ctx context.Context, caller auth.Caller, in CreateConsumerInput, key string) (*operation.Operation, error) {
	request := requestOf(caller, "createParkingConsumer", in, key)
	request.Before = s.refreshDates(caller, in.ContractID)
	return s.submit(ctx, request, selfService, atContract(in.ContractID), func(p planContext) (operation.Step, error) {
		return stepOf(s.createConsumer, p.to, fromTemplate[consumerChange]{in.checkedFor(p.inputForm, p.contract), p.template(in.TemplateNumber)}), nil
	})
}

// checkedFor checks the input against its contract. It sets both dates, since a template's may lie outside the contract's.
func (in NewConsumerInput) checkedFor(f inputForm, c *Contract) consumerChange {
	f.creating = true
	change := in.checked(f)
	f.Text("surname", in.Surname, entervo.MaxSurnameLength)
	start := new(f.today())
	if !inOrder(c.LastSeen.ValidFrom, start) {
		start = c.LastSeen.ValidFrom
	}
	change.Surname, change.ValidFrom, change.ValidUntil = &in.Surname, cmp.Or(change.ValidFrom, start), cmp.Or(change.ValidUntil, c.LastSeen.ValidUntil)
	change.checkWithin(f.Check, c.LastSeen)
	return change
}

// ConsumerOf returns the id of the consumer that an operation changes or has created, or "".
func (s *Service) ConsumerOf(op *operation.Operation) (value.ID, error) {
	if op == nil {
		return "", nil
	}
	w, err := s.createConsumer.Decode(op)
	if w == nil {
		return op.SubjectID, err
	}
	return consumerID(op.SubjectID, w.Out.Number), nil
}

func (s *Service) consumerCreation() *operation.Kind[targetedInput[fromTemplate[consumerChange]], createResult] {
	type creating = operation.Write[targetedInput[fromTemplate[consumerChange]], createResult]
	return &operation.Kind[targetedInput[fromTemplate[consumerChange]], createResult]{
		Name:   "entervo.createConsumer",
		Vendor: value.Entervo,
		Precondition: func(ctx context.Context, w *creating) error {
			_, err := s.checkBeforeSending(ctx, w.Op, consumerRequest{to: w.In.Target, consumerChange: w.In.Payload.Record})
			return err
		},
		Prepare: prepareAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *creating) error {
			current, err := s.client.ListContractConsumers(ctx, at.ContractID, entervo.ConsumerFilter{})
			if err != nil {
				return err
			}
			w.Out.Before = mapSlice(current, func(c entervo.Consumer) int { return c.ID })
			return s.checkOffered(ctx, w.Op, w.In.Payload.Record.Profile)
		}),
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *creating) (operation.Verdict, error) {
			wanted := entervo.NewConsumer{ContractID: at.ContractID, ConsumerInput: w.In.Payload.Record.wireNew()}
			detail, err := s.client.CreateConsumer(ctx, wanted, entervo.CreateOptions{TemplateID: w.In.Payload.Template})
			if err == nil {
				w.Out.Number = detail.ID
			}
			return operation.Done, err
		}),
		LookUp: lookUpAt(s, func(ctx context.Context, at entervo.ConsumerKey, w *creating) (operation.Verdict, error) {
			current, err := s.client.ListContractConsumerDetails(ctx, at.ContractID, entervo.ConsumerFilter{})
			current = slices.DeleteFunc(current, func(c entervo.ConsumerDetail) bool {
				return slices.Contains(w.Out.Before, c.ID) || c.Surname != strings.TrimSpace(*w.In.Payload.Record.Surname)
			})
			return w.Out.pick(mapSlice(current, func(c entervo.ConsumerDetail) int { return c.ID }), err)
		}),
		Apply: applyTo(func(tx *event.Tx, c *Contract, w *creating) error {
			contract.Changed(tx, c.Record)
			return recordCreation(tx, target{c.ID, w.Out.Number}, authorOf(w.Op), w.In.Payload.Record)
		}),
		VendorKey: "consumer number",
		Adopt: func(_ *event.Tx, w *creating, key string) (operation.Verdict, error) {
			check := value.NewCheck()
			w.Out.Number, _ = strconv.Atoi(key) // Text that is not a number gives 0, which is out of range.
			checkRange(check, "vendorKey", &w.Out.Number, 1, entervo.MaxConsumerID)
			return operation.Done, check.Err()
		},
	}
}
