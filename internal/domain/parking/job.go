package parking

import (
	"context"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Job is work that entervo does in the background, such as an invoice run.
type Job struct {
	Key            int64      `json:"key"`
	Type           JobType    `json:"type"`
	Status         JobStatus  `json:"status"`
	StartsAt       *time.Time `json:"startsAt"`
	ReferenceTime  *time.Time `json:"referenceTime"`
	InvoiceNumbers []string   `json:"invoiceNumbers"`
}

// Number is entervo's key.
func (j *Job) Number() string { return strconv.FormatInt(j.Key, 10) }

type (
	// JobType is what a job does.
	JobType string
	// JobStatus is how far a job has got.
	JobStatus string
)

var (
	jobTypes = enumNames[entervo.JobType, JobType]{
		entervo.JobInvoice: "INVOICE", entervo.JobReduction: "REDUCTION", entervo.JobReminder: "REMINDER", entervo.JobOpenItems: "OPEN_ITEMS",
		entervo.JobRepeatedReminder: "REPEATED_REMINDER", entervo.JobClearing: "CLEARING", entervo.JobCardBooking: "CARD_BOOKING",
		entervo.JobPayroll: "PAYROLL", entervo.JobSEPAClearing: "SEPA_CLEARING",
	}
	jobStatuses = enumNames[entervo.JobStatus, JobStatus]{
		entervo.JobWaiting: "WAITING", entervo.JobRunning: "RUNNING", entervo.JobSucceeded: "SUCCEEDED", entervo.JobFailed: "FAILED",
	}
)

// JobFilter narrows a list of jobs.
type JobFilter struct {
	Type   *JobType
	Status *JobStatus
}

// FindJobs lists entervo's jobs, whoever started them.
func (s *Service) FindJobs(ctx context.Context, caller auth.Caller, by JobFilter) ([]*Job, error) {
	check := value.NewCheck()
	filter := entervo.JobFilter{Type: codeOf(check, "type", jobTypes, by.Type), Status: codeOf(check, "status", jobStatuses, by.Status)}
	if err := s.authorizeSearch(ctx, caller, check); err != nil {
		return nil, err
	}
	jobs, err := s.client.ListJobs(ctx, filter)
	return mapSlice(jobs, jobOf), err
}

// Job returns a job as it is now, or nil.
func (s *Service) Job(ctx context.Context, caller auth.Caller, number string) (*Job, error) {
	key, known := parseSerialNumber(number)
	if err := s.authorize(caller, staff...); err != nil || !known {
		return nil, err
	}
	job, err := ignoreNotFound(s.client.GetJob(ctx, key))
	if job == nil {
		return nil, err
	}
	return jobOf(*job), nil
}

// parseSerialNumber reads the number of a job or a batch.
func parseSerialNumber(text string) (int64, bool) {
	number, err := strconv.ParseInt(text, 10, 64)
	return number, err == nil && number > 0
}

func jobOf(job entervo.Job) *Job {
	return &Job{
		Key: job.ID, Type: jobTypes.of(job.Type), Status: jobStatuses.of(job.Status),
		StartsAt: instantOf(job.StartAt), ReferenceTime: instantOf(job.ReferenceTime),
		InvoiceNumbers: mapSlice(job.InvoiceIDs(), func(id int64) string { return strconv.FormatInt(id, 10) }),
	}
}
