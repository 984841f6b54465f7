package parking

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Invoiced is the event of a contract that got an invoice in a run.
const Invoiced event.Kind = "PARKING_INVOICE_ISSUED"

var (
	msgJobFailed = value.NewMessage("parking.jobFailed", "entervo's job {0} has failed.", "Der Auftrag {0} ist in entervo fehlgeschlagen.")
	msgNoSerial  = value.NewMessage("parking.noSerial", "Give a positive whole number.", "Bitte eine positive ganze Zahl angeben.")
)

// RunOptions are the options of both kinds of invoice run. Nil means entervo's default.
type RunOptions struct {
	StartAt       *time.Time `json:"startAt,omitzero"`
	ReferenceTime *time.Time `json:"referenceTime,omitzero"`
	BestPrice     *bool      `json:"bestPrice,omitzero"`
}

// InvoiceContractInput invoices one contract.
type InvoiceContractInput struct {
	ContractID value.ID `json:"contractId"`
	FlatFees   *bool    `json:"flatFees,omitzero"`
	RunOptions
}

// StartInvoiceRunInput invoices a range of contracts.
type StartInvoiceRunInput struct {
	MinContractNumber int   `json:"minContractNumber"`
	MaxContractNumber int   `json:"maxContractNumber"`
	DownPayments      *bool `json:"downPayments,omitzero"`
	RunOptions
}

// runResult is the progress of an invoice run.
type runResult struct {
	Job *Job `json:"job,omitzero"`
	// Invoiced are the numbers of the contracts that got an invoice.
	Invoiced []int `json:"invoiced,omitzero"`
}

func (o RunOptions) check(f inputForm) {
	if o.StartAt != nil {
		f.checkTime("startAt", *o.StartAt)
	}
	if o.ReferenceTime != nil {
		f.checkTime("referenceTime", *o.ReferenceTime)
	}
}

// InvoiceContract starts the job that invoices a contract, and follows it to its end.
func (s *Service) InvoiceContract(ctx context.Context, caller auth.Caller, in InvoiceContractInput, key string) (*operation.Operation, error) {
	return s.submit(ctx, requestOf(caller, "invoiceParkingContract", in, key), agents, atContract(in.ContractID), func(p planContext) (operation.Step, error) {
		in.check(p.inputForm)
		step := inSalesLane(s.invoiceContract.Step(in, contractTag(in.ContractID)), p.to)
		step.SubjectID, step.StaffOnly = in.ContractID, true
		return step, nil
	})
}

// StartInvoiceRun starts the job that invoices a range of contracts, and follows it to its end.
func (s *Service) StartInvoiceRun(ctx context.Context, caller auth.Caller, in StartInvoiceRunInput, key string) (*operation.Operation, error) {
	return s.submitBulk(ctx, requestOf(caller, "startParkingInvoiceRun", in, key), func(f inputForm) (operation.Step, error) {
		in.check(f)
		checkRange(f.Check, "minContractNumber", &in.MinContractNumber, entervo.MinContractID, entervo.MaxContractID)
		checkRange(f.Check, "maxContractNumber", &in.MaxContractNumber, max(in.MinContractNumber, entervo.MinContractID), entervo.MaxContractID)
		return s.invoiceRange.Step(in, allContractsTag), nil
	})
}

// JobOf returns the job of an operation that is an invoice run, as last seen, or nil.
func (s *Service) JobOf(op *operation.Operation) (*Job, error) {
	out, err := outputOf(op, s.invoiceContract, s.invoiceRange)
	return out.Job, err
}

func (s *Service) startContractRun(ctx context.Context, in InvoiceContractInput) (*entervo.Job, error) {
	to := target{ContractID: in.ContractID}
	at, err := s.locate(ctx, to)
	if err != nil {
		return nil, err
	}
	job, err := s.client.StartContractInvoiceRun(ctx, at.ContractID, entervo.ContractInvoiceRun{
		StartAt: value.OrZero(in.StartAt), ReferenceTime: value.OrZero(in.ReferenceTime), FlatRate: in.FlatFees, BestPrice: in.BestPrice,
	})
	return job, toUserError(to, err)
}

func (s *Service) startRangeRun(ctx context.Context, in StartInvoiceRunInput) (*entervo.Job, error) {
	return s.client.StartInvoiceRun(ctx, entervo.InvoiceRun{
		MinContractID: in.MinContractNumber, MaxContractID: in.MaxContractNumber,
		StartAt: value.OrZero(in.StartAt), ReferenceTime: value.OrZero(in.ReferenceTime), DownPayment: in.DownPayments, BestPrice: in.BestPrice,
	})
}

// invoiceRunKind declares a write that starts an invoice run. It has no LookUp, because a
// job does not say which contracts it is for.
func invoiceRunKind[In any](s *Service, name string, start func(context.Context, In) (*entervo.Job, error)) *operation.Kind[In, runResult] {
	return &operation.Kind[In, runResult]{
		Name: name, Vendor: value.Entervo,
		Send: func(ctx context.Context, w *operation.Write[In, runResult]) (operation.Verdict, error) {
			job, err := start(ctx, w.In)
			if err == nil {
				w.Out.record(w.Op, job)
			}
			return operation.Pending, err
		},
		Follow: func(ctx context.Context, w *operation.Write[In, runResult]) (operation.Verdict, error) {
			return s.followJob(ctx, w.Op, &w.Out)
		},
		VendorKey: "job number",
		Adopt: func(_ *event.Tx, w *operation.Write[In, runResult], key string) (operation.Verdict, error) {
			w.Out.Job = cmp.Or(w.Out.Job, &Job{Type: jobTypes[entervo.JobInvoice], Status: unknown})
			return adoptNumber(&w.Out.Job.Key, key)
		},
		Apply: func(tx *event.Tx, w *operation.Write[In, runResult]) error {
			invoiced, err := linkedContracts(tx, w.Out.Invoiced, func(number int) int { return number })
			for _, c := range invoiced {
				contract.Changed(tx, c.Record)
				tx.Emit(event.Event{Kind: Invoiced, SubjectID: c.ID, PersonID: c.PersonID})
			}
			return err
		},
	}
}

// adoptNumber stores the job or batch number that staff entered, so that it can be followed. If it is the number that
// was already followed, asking again would show nothing new, so the write counts as done.
func adoptNumber(into *int64, key string) (operation.Verdict, error) {
	number, valid := parseSerialNumber(key)
	if !valid {
		return operation.Undecided, value.Refuse(value.Invalid, "vendorKey", msgNoSerial)
	}
	if *into == number {
		return operation.Done, nil
	}
	*into = number
	return operation.Pending, nil
}

func (r *runResult) record(op *operation.Operation, job *entervo.Job) {
	r.Job, op.Progress = jobOf(*job), &operation.Progress{Code: strconv.Itoa(int(job.Status))}
}

func (s *Service) followJob(ctx context.Context, op *operation.Operation, out *runResult) (operation.Verdict, error) {
	job, err := ignoreNotFound(s.client.GetJob(ctx, out.Job.Key))
	if job == nil {
		return operation.Undecided, err
	}
	out.record(op, job)
	invoices := job.InvoiceIDs()
	switch {
	case !job.Status.Done():
		return operation.Pending, nil
	case len(invoices) == 0 && job.Status == entervo.JobFailed:
		return operation.Undecided, value.Refuse(value.VendorRejected, "", msgJobFailed, out.Job.Number())
	case len(invoices) == 0:
		return operation.Done, nil
	case job.Status == entervo.JobFailed:
		// Only a warning, since FAILED would mean that the run had no effect.
		op.Progress.Warnings = []string{msgJobFailed.In(value.English, out.Job.Number())}
	}
	issued, err := s.client.ListInvoices(ctx, entervo.InvoiceFilter{MinID: slices.Min(invoices), MaxID: slices.Max(invoices)})
	out.Invoiced = mapSlice(issued, func(invoice entervo.Invoice) int { return invoice.ContractID })
	return operation.Done, err
}
