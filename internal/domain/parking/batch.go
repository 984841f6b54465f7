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
	// CreatedIDs are the contracts or consumers that it has created.
	CreatedIDs []value.ID   `json:"createdIds"`
	Errors     []BatchError `json:"errors"`
	// Numbers are entervo's keys of the created contracts.
	Numbers map[value.ID]int `json:"numbers,omitzero"`
}

// BatchError is entervo's complaint about a record that it does not name.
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
	batchStatuses = names[entervo.BatchStatus, BatchStatus]{
		entervo.BatchWaiting: "WAITING", entervo.BatchRunning: "RUNNING", entervo.BatchFinished: "FINISHED",
		entervo.BatchFinishedWithErrors: "FINISHED_WITH_ERRORS", entervo.BatchFailed: "FAILED",
	}
	errorHandlings = names[entervo.ErrorHandling, ErrorHandling]{
		entervo.RollBackOnError: "ROLL_BACK", entervo.StopOnError: "STOP", entervo.ContinueOnError: "CONTINUE",
	}
)

// BatchOptions apply to a whole batch.
type BatchOptions struct {
	OnError        ErrorHandling `json:"onError"`
	TemplateNumber *int          `json:"templateNumber,omitzero"`
}

// batchOf is the journal's input of a batch.
type batchOf[Record any] struct {
	Records []Record `json:"records"`
	BatchOptions
}

// BatchOf returns the batch of an operation that is an import, or nil.
func (s *Service) BatchOf(op *operation.Operation) (*Batch, error) {
	return outputOf(op, s.importContracts, s.importConsumers)
}

// importing declares a kind of batch.
type importing[Record any] struct {
	name  string
	start func(context.Context, []Record, entervo.BatchOptions) (*entervo.Batch, error)
	// identify notes which records entervo has created.
	identify func(context.Context, []Record, *entervo.Batch, *Batch) error
	// conclude stores the end. A batch that had no effect is empty.
	conclude func(*event.Tx, []Record, Batch) error
}

// registerBatch declares no look-up: entervo does not list its batches.
func registerBatch[Record any](s *Service, kind importing[Record]) *operation.Kind[batchOf[Record], *Batch] {
	type write = operation.Write[batchOf[Record], *Batch]
	return operation.Register(s.engine, &operation.Kind[batchOf[Record], *Batch]{
		Name: "entervo." + kind.name, Vendor: value.Entervo,
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			options := entervo.BatchOptions{OnError: value.OrZero(errorHandlings.code(&w.In.OnError)), TemplateID: w.In.TemplateNumber}
			batch, err := kind.start(ctx, w.In.Records, options)
			if err == nil {
				w.Out = seeBatch(w.Op, batch)
			}
			return operation.Pending, refusalAt(target{}, err)
		},
		Follow: func(ctx context.Context, w *write) (operation.Verdict, error) {
			batch, err := unlessGone(s.client.GetBatch(ctx, w.Out.Key))
			if batch == nil {
				return operation.Undecided, err
			}
			if w.Out = seeBatch(w.Op, batch); !batch.Status.Done() {
				return operation.Pending, nil
			}
			if err := s.dropUndone(ctx, batch, w.In.OnError); err != nil {
				return operation.Undecided, err
			}
			if len(batch.Contracts)+len(batch.Consumers) > 0 {
				return operation.Done, kind.identify(ctx, w.In.Records, batch, w.Out)
			}
			// A batch that ended well without naming a record may still have made some.
			if len(w.Out.Errors) == 0 && batch.Status != entervo.BatchFailed {
				return operation.Undecided, nil
			}
			return operation.Undecided, w.Out.refusal()
		},
		VendorKey: "batch number",
		Adopt: func(_ *event.Tx, w *write, key string) (operation.Verdict, error) {
			w.Out = cmp.Or(w.Out, &Batch{Status: unknown})
			return adoptSerial(&w.Out.Key, key)
		},
		Apply:   func(tx *event.Tx, w *write) error { return kind.conclude(tx, w.In.Records, *w.Out) },
		Abandon: func(tx *event.Tx, w *write) error { return kind.conclude(tx, w.In.Records, Batch{}) },
	})
}

// dropUndone takes the records out of a batch that entervo lists, but has rolled back.
func (s *Service) dropUndone(ctx context.Context, batch *entervo.Batch, onError ErrorHandling) error {
	clean := batch.Status == entervo.BatchFinished && len(batch.ContractErrors)+len(batch.ConsumerErrors) == 0
	switch mode := value.OrZero(errorHandlings.code(&onError)); {
	case clean || mode != entervo.RollBackOnError:
		return nil
	case batch.Status == entervo.BatchFailed:
		batch.Contracts, batch.Consumers = nil, nil
		return nil
	}
	// The errors may be mere warnings. All records stand or none does, so the last one tells.
	if n := len(batch.Contracts); n > 0 {
		last := batch.Contracts[n-1]
		kept, err := unlessGone(s.client.GetContract(ctx, last.ID))
		if kept == nil || kept.Name != last.Name {
			batch.Contracts = nil
		}
		return err
	}
	if n := len(batch.Consumers); n > 0 {
		kept, err := unlessGone(s.client.GetConsumer(ctx, batch.Consumers[n-1].Key()))
		if kept == nil {
			batch.Consumers = nil
		}
		return err
	}
	return nil
}

// seeBatch also shows the batch's status and errors as the operation's progress.
func seeBatch(op *operation.Operation, batch *entervo.Batch) *Batch {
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
