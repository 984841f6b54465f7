package entervo

import (
	"context"
	"net/http"
	"path"
	"strconv"
	"time"
)

// JobStatus is how far a job has got.
type JobStatus int

// The job statuses.
const (
	JobWaiting JobStatus = iota
	JobRunning
	JobSucceeded
	JobFailed
)

// Done reports whether the job has ended.
func (s JobStatus) Done() bool { return s == JobSucceeded || s == JobFailed }

// JobType is what a job does.
type JobType int

// The job types.
const (
	// JobTypeUnknown stands for a name that this package does not know.
	JobTypeUnknown      JobType = -1
	JobInvoice          JobType = 0
	JobReduction        JobType = 1
	JobReminder         JobType = 2
	JobOpenItems        JobType = 3
	JobRepeatedReminder JobType = 4
	JobClearing         JobType = 9
	JobCardBooking      JobType = 10
	JobPayroll          JobType = 11
	JobSEPAClearing     JobType = 12
)

func readJobType(text string) JobType {
	switch text {
	case "invoice":
		return JobInvoice
	case "reminder":
		return JobReminder
	case "clearing":
		return JobClearing
	}
	if number, err := strconv.Atoi(text); err == nil {
		return JobType(number)
	}
	return JobTypeUnknown
}

// Job is work that entervo does in the background, such as an invoice run.
type Job struct {
	ID            int64     `wire:"jobId,key"`
	Type          JobType   `wire:"jobType,keep"`
	StartAt       time.Time `wire:"startTime"`
	ReferenceTime time.Time `wire:"refDate"`
	Status        JobStatus `wire:"status,keep"`
	// InvoiceRefs are the paths of the invoices that the job made.
	InvoiceRefs []string `wire:"invoiceRef"`
}

// InvoiceIDs returns the ids with which the InvoiceRefs end.
func (j *Job) InvoiceIDs() []int64 {
	var ids []int64
	for _, reference := range j.InvoiceRefs {
		if id, err := strconv.ParseInt(path.Base(reference), 10, 64); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

// JobFilter narrows a list of jobs. Nil fields are not sent.
type JobFilter struct {
	Status *JobStatus
	Type   *JobType
}

// ContractInvoiceRun sets up the invoicing of one contract. Zero fields are left
// to the server.
type ContractInvoiceRun struct {
	StartAt       time.Time // startDateTime
	ReferenceTime time.Time // refDate
	// FlatRate includes the monthly flat fees.
	FlatRate  *bool
	BestPrice *bool
}

// InvoiceRun sets up the invoicing of a range of contracts. Both bounds are
// required, so that a mistake cannot invoice everybody.
type InvoiceRun struct {
	MinContractID, MaxContractID int
	StartAt                      time.Time // startDateTime
	ReferenceTime                time.Time // refDate
	// DownPayment takes down payments into account.
	DownPayment *bool
	BestPrice   *bool
}

// StartContractInvoiceRun starts a job that invoices one contract
// (POST /contracts/{id}/invoices).
func (c *Client) StartContractInvoiceRun(ctx context.Context, contractID int, run ContractInvoiceRun) (*Job, error) {
	call := newCall("StartContractInvoiceRun", http.MethodPost, "/contracts/%d/invoices", contractID)
	call.setLocalTime("startDateTime", run.StartAt, c.location)
	call.setLocalTime("refDate", run.ReferenceTime, c.location)
	call.setFlag("flatRate", run.FlatRate)
	call.setFlag("bestPrice", run.BestPrice)
	return sendForOne[Job](ctx, c, call, nil, "invoiceJob")
}

// StartInvoiceRun starts a job that invoices a range of contracts (POST /invoices).
func (c *Client) StartInvoiceRun(ctx context.Context, run InvoiceRun) (*Job, error) {
	call := plainCall("StartInvoiceRun", http.MethodPost, "/invoices")
	call.require(run.MinContractID > 0, "MinContractID", problemRequired)
	call.require(run.MaxContractID >= run.MinContractID, "MaxContractID", "must not be below MinContractID")
	call.setBound("minContractId", int64(run.MinContractID))
	call.setBound("maxContractId", int64(run.MaxContractID))
	call.setLocalTime("startDateTime", run.StartAt, c.location)
	call.setLocalTime("refDate", run.ReferenceTime, c.location)
	call.setFlag("downPayment", run.DownPayment)
	call.setFlag("bestPrice", run.BestPrice)
	return sendForOne[Job](ctx, c, call, nil, "invoiceJob")
}

// ListJobs searches jobs (GET /jobs).
func (c *Client) ListJobs(ctx context.Context, filter JobFilter) ([]Job, error) {
	call := plainCall("ListJobs", http.MethodGet, "/jobs")
	setCode(call, "status", filter.Status)
	setCode(call, "type", filter.Type)
	return sendForList[Job](ctx, c, call, "invoiceJobs", "invoiceJob")
}

// GetJob returns a job's status and invoices (GET /jobs/{id}).
func (c *Client) GetJob(ctx context.Context, id int64) (*Job, error) {
	call := newCall("GetJob", http.MethodGet, "/jobs/%d", id)
	return sendForOne(ctx, c, call, func(got *Job) bool { return got.ID == id }, "invoiceJob")
}
