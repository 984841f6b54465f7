package parking

import (
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ImportConsumersInput creates many consumers in one batch.
type ImportConsumersInput struct {
	Consumers []NewConsumerInput
	BatchOptions
}

type newConsumer = targetedInput[consumerChange]

// ImportConsumers creates consumers in a batch, and follows it to its end.
func (s *Service) ImportConsumers(ctx context.Context, caller auth.Caller, in ImportConsumersInput, key string) (*operation.Operation, error) {
	contracts := distinct(mapSlice(in.Consumers, func(c NewConsumerInput) value.ID { return c.ContractID }))
	request := requestOf(caller, "importParkingConsumers", in, key)
	request.Before = s.refreshDates(caller, contracts[:min(len(contracts), maxRows)]...)
	return s.submitBulk(ctx, request, func(f inputForm) (operation.Step, error) {
		f.template(in.TemplateNumber)
		if f.checkCount("consumers", len(in.Consumers), 1, maxRows); f.Err() != nil {
			return operation.Step{}, f.Err()
		}
		var records []newConsumer
		for i, input := range in.Consumers {
			row := f.withCheck(f.Item("consumers", i))
			c, to, err := atContract(input.ContractID).find(f.tx, caller)
			if refusal, refused := errors.AsType[value.UserErrors](err); refused {
				row.Fail(refusal[0].Code, "contractId", refusal[0].Key)
				continue
			} else if err != nil {
				return operation.Step{}, err
			}
			records = append(records, newConsumer{to, input.checkedFor(row, c)})
		}
		return s.importConsumers.Step(batchInput[newConsumer]{records, in.BatchOptions}, mapSlice(contracts, contractTag)...), nil
	})
}

func distinct(ids []value.ID) []value.ID { return slices.Compact(slices.Sorted(slices.Values(ids))) }

func (s *Service) consumerImport() *operation.Kind[batchInput[newConsumer], *Batch] {
	return &operation.Kind[batchInput[newConsumer], *Batch]{
		Name:   "entervo.importConsumers",
		Vendor: value.Entervo,
		Send: startBatch(func(ctx context.Context, records []newConsumer, options entervo.BatchOptions) (*entervo.Batch, error) {
			consumers := make([]entervo.NewConsumer, len(records))
			for i, record := range records {
				at, err := s.locate(ctx, record.Target)
				if err != nil {
					return nil, err
				}
				consumers[i] = entervo.NewConsumer{ContractID: at.ContractID, ConsumerInput: record.Payload.wireNew()}
			}
			return s.client.StartConsumerBatch(ctx, consumers, options)
		}),
		Follow: followBatch(s, func(ctx context.Context, _ []newConsumer, batch *entervo.Batch, out *Batch) error {
			contracts, err := linkedContracts(s.db.Read(ctx), batch.Consumers, func(c entervo.Consumer) int { return c.ContractID })
			for _, consumer := range batch.Consumers {
				if c := contracts[consumer.ContractID]; c != nil {
					out.CreatedIDs = append(out.CreatedIDs, consumerID(c.ID, consumer.ID))
				}
			}
			return err
		}),
		VendorKey: "batch number",
		Adopt:     adoptBatch[newConsumer],
		Apply: func(tx *event.Tx, w *operation.Write[batchInput[newConsumer], *Batch]) error {
			for _, id := range distinct(mapSlice(w.Out.CreatedIDs, contractOf)) {
				c, err := target{ContractID: id}.contract(tx)
				if err != nil {
					return err
				}
				if c != nil {
					contract.Changed(tx, c.Record)
				}
			}
			return forgetOrigins(tx, w.Out.CreatedIDs...)
		},
	}
}

func contractOf(consumer value.ID) value.ID {
	id, _, _ := ConsumerPrefix.Split(consumer)
	return id
}
