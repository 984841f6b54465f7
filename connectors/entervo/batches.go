package entervo

import (
	"context"
	"net/http"
)

// BatchStatus is how far a batch has got. Its values differ from JobStatus.
type BatchStatus int

// The batch statuses.
const (
	BatchWaiting BatchStatus = iota
	BatchRunning
	BatchFinished
	BatchFinishedWithErrors
	BatchFailed
)

// Done reports whether the batch has ended.
func (s BatchStatus) Done() bool { return s >= BatchFinished && s <= BatchFailed }

// BatchType is what a batch creates.
type BatchType int

// The batch types.
const (
	BatchOfContracts BatchType = 1
	BatchOfConsumers BatchType = 2
)

// ErrorHandling is what a batch does at a bad record (errorHandlingMode).
type ErrorHandling int

// The ways to handle a bad record.
const (
	// RollBackOnError stops and undoes the records before it.
	RollBackOnError ErrorHandling = iota
	// StopOnError stops and keeps them.
	StopOnError
	// ContinueOnError skips the record.
	ContinueOnError
)

// BatchOptions apply to a whole batch.
type BatchOptions struct {
	OnError ErrorHandling
	// TemplateID is as in CreateOptions.
	TemplateID *int
}

// Batch is an import of contracts or consumers. Its errors do not say which
// record they are about.
type Batch struct {
	ID             int64       `wire:"id,key"`
	Type           BatchType   `wire:"type"`
	Status         BatchStatus `wire:"status,keep"`
	Contracts      []Contract  `wire:"contracts>contract"`
	Consumers      []Consumer  `wire:"consumers>consumer"`
	ContractErrors []Problem   `wire:"contractsErrors>error"`
	ConsumerErrors []Problem   `wire:"consumersErrors>error"`
}

// StartContractBatch starts creating many contracts (POST /contracts/batchRequest).
func (c *Client) StartContractBatch(ctx context.Context, contracts []NewContract, options BatchOptions) (*Batch, error) {
	call := batchCall("StartContractBatch", "contracts", len(contracts), options)
	root := call.document("contractDetails")
	for i, contract := range contracts {
		call.rowEncoder("contracts", i).newContract(root.CreateElement("contractDetail"), contract)
	}
	return sendForOne[Batch](ctx, c, call, nil, "batch", "batchType")
}

// StartConsumerBatch starts creating many consumers (POST /consumers/batchRequest).
func (c *Client) StartConsumerBatch(ctx context.Context, consumers []NewConsumer, options BatchOptions) (*Batch, error) {
	call := batchCall("StartConsumerBatch", "consumers", len(consumers), options)
	root := call.document("consumerDetails")
	for i, consumer := range consumers {
		call.rowEncoder("consumers", i).newConsumer(root.CreateElement("consumerDetail"), consumer)
	}
	return sendForOne[Batch](ctx, c, call, nil, "batch", "batchType")
}

// GetBatch returns a batch's status, records and errors (GET /batchRequest/{id}).
func (c *Client) GetBatch(ctx context.Context, id int64) (*Batch, error) {
	call := newCall("GetBatch", http.MethodGet, "/batchRequest/%d", id)
	return sendForOne(ctx, c, call, func(got *Batch) bool { return got.ID == id }, "batch", "batchType")
}

func batchCall(op, resource string, records int, options BatchOptions) *call {
	call := plainCall(op, http.MethodPost, "/"+resource+"/batchRequest")
	call.require(records > 0, resource, "must not be empty")
	call.require(options.OnError <= ContinueOnError, "OnError", "must be 0 to 2")
	setCode(call, "errorHandlingMode", &options.OnError)
	setCode(call, "templateId", options.TemplateID)
	return call
}
