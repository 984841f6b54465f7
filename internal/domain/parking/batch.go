package parking

import (
	"cmp"
	"context"
	"strconv"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Batch is an import of contracts or consumers, as last seen.
type Batch struct {
	Key    int64       `json:"key"`
	Status BatchStatus `json:"status"`
	// CreatedIDs are the contracts or consumers that the batch has created.
	CreatedIDs []value.ID   `json:"createdIds"`
	Errors     []BatchError `json:"errors"`
	// Numbers are entervo's keys of the created contracts.
	Numbers map[value.ID]int `json:"numbers,omitzero"`
}

// BatchError is an error in a batch. entervo does not say which record it is about.
type BatchError struct {
	VendorCode *string `json:"vendorCode"`
	Message    *string `json:"message"`
}

// Number is entervo's key.
func (b *Batch) Number() string { return strconv.FormatInt(b.Key, 10) }

type (
	// BatchStatus is how far a batch has got.
	BatchStatus string
	// ErrorHandling is what a batch does at a bad record.
	ErrorHandling string
)

var (
	batchStatuses = enumNames[entervo.BatchStatus, BatchStatus]{
		entervo.BatchWaiting: "WAITING", entervo.BatchRunning: "RUNNING", entervo.BatchFinished: "FINISHED",
		entervo.BatchFinishedWithErrors: "FINISHED_WITH_ERRORS", entervo.BatchFailed: "FAILED",
	}
	errorHandlings = enumNames[entervo.ErrorHandling, ErrorHandling]{
		entervo.RollBackOnError: "ROLL_BACK", entervo.StopOnError: "STOP", entervo.ContinueOnError: "CONTINUE",
	}
)

// BatchOptions apply to a whole batch.
type BatchOptions struct {
	OnError        ErrorHandling `json:"onError"`
	TemplateNumber *int          `json:"templateNumber,omitzero"`
}

// batchInput is the stored input of a batch.
type batchInput[Record any] struct {
	Records []Record `json:"records"`
	BatchOptions
}

// BatchOf returns the batch of an operation that is an import, or nil.
func (s *Service) BatchOf(op *operation.Operation) (*Batch, error) {
	return outputOf(op, s.importContracts, s.importConsumers)
}

func (o BatchOptions) wire() entervo.BatchOptions {
	return entervo.BatchOptions{OnError: value.OrZero(errorHandlings.code(&o.OnError)), TemplateID: o.TemplateNumber}
}

// startBatch returns the Send function of a batch. There is no LookUp, because entervo does not list its batches.
func startBatch[Record any](start func(context.Context, []Record, entervo.BatchOptions) (*entervo.Batch, error)) func(context.Context, *operation.Write[batchInput[Record], *Batch]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[batchInput[Record], *Batch]) (operation.Verdict, error) {
		batch, err := start(ctx, w.In.Records, w.In.wire())
		if err == nil {
			w.Out = recordBatch(w.Op, batch)
		}
		return operation.Pending, toUserError(target{}, err)
	}
}

// followBatch returns the Follow function of a batch. identify finds the records that entervo has created.
func followBatch[Record any](s *Service, identify func(context.Context, []Record, *entervo.Batch, *Batch) error) func(context.Context, *operation.Write[batchInput[Record], *Batch]) (operation.Verdict, error) {
	return func(ctx context.Context, w *operation.Write[batchInput[Record], *Batch]) (operation.Verdict, error) {
		batch, err := ignoreNotFound(s.client.GetBatch(ctx, w.Out.Key))
		if batch == nil {
			return operation.Undecided, err
		}
		if w.Out = recordBatch(w.Op, batch); !batch.Status.Done() {
			return operation.Pending, nil
		}
		if err := s.dropRolledBack(ctx, batch, w.In.OnError); err != nil {
			return operation.Undecided, err
		}
		if len(batch.Contracts)+len(batch.Consumers) > 0 {
			return operation.Done, identify(ctx, w.In.Records, batch, w.Out)
		}
		// A batch that ended well without naming a record may still have created some.
		if len(w.Out.Errors) == 0 && batch.Status != entervo.BatchFailed {
			return operation.Undecided, nil
		}
		return operation.Undecided, w.Out.refusal()
	}
}

func adoptBatch[Record any](_ *event.Tx, w *operation.Write[batchInput[Record], *Batch], key string) (operation.Verdict, error) {
	w.Out = cmp.Or(w.Out, &Batch{Status: unknown})
	return adoptNumber(&w.Out.Key, key)
}

// dropRolledBack removes from a batch the records that entervo lists but has rolled back.
func (s *Service) dropRolledBack(ctx context.Context, batch *entervo.Batch, onError ErrorHandling) error {
	clean := batch.Status == entervo.BatchFinished && len(batch.ContractErrors)+len(batch.ConsumerErrors) == 0
	switch mode := value.OrZero(errorHandlings.code(&onError)); {
	case clean || mode != entervo.RollBackOnError:
		return nil
	case batch.Status == entervo.BatchFailed:
		batch.Contracts, batch.Consumers = nil, nil
		return nil
	}
	// The errors may be only warnings. A rollback undoes all records or none, so checking the last one is enough.
	if n := len(batch.Contracts); n > 0 {
		last := batch.Contracts[n-1]
		kept, err := ignoreNotFound(s.client.GetContract(ctx, last.ID))
		if kept == nil || kept.Name != last.Name {
			batch.Contracts = nil
		}
		return err
	}
	if n := len(batch.Consumers); n > 0 {
		kept, err := ignoreNotFound(s.client.GetConsumer(ctx, batch.Consumers[n-1].Key()))
		if kept == nil {
			batch.Consumers = nil
		}
		return err
	}
	return nil
}

// recordBatch converts entervo's batch, and sets the operation's progress from its status and errors.
func recordBatch(op *operation.Operation, batch *entervo.Batch) *Batch {
	seen := &Batch{Key: batch.ID, Status: batchStatuses.of(batch.Status)}
	op.Progress = &operation.Progress{Code: strconv.Itoa(int(batch.Status))}
	for _, problem := range append(batch.ContractErrors, batch.ConsumerErrors...) {
		message := cmp.Or(problem.Message, problem.Summary)
		seen.Errors = append(seen.Errors, BatchError{value.OrNil(problem.Code), value.OrNil(message)})
		op.Progress.Warnings = append(op.Progress.Warnings, problem.Code+": "+message)
	}
	return seen
}

func (b *Batch) refusal() (refusal value.UserErrors) {
	for _, e := range b.Errors {
		refusal = append(refusal, value.RejectedBy(value.Entervo, value.OrZero(e.VendorCode), value.OrZero(e.Message))...)
	}
	if refusal == nil {
		return value.RejectedBy(value.Entervo, "", "")
	}
	return refusal
}
