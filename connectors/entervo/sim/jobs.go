package sim

import (
	"net/http"
	"slices"
	"time"

	"github.com/beevik/etree"
)

const (
	jobWaiting = iota
	jobRunning
	jobSucceeded
	jobFailed
)

const flatFeeArticle = 200

// job is an invoice run.
type job struct {
	id               int
	start, reference time.Time
	status           int
	invoices         []*Invoice
}

// FailNextJob makes the next invoice run to be started fail without an invoice.
func (s *Simulator) FailNextJob() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failJob = true
}

func (s *Simulator) startContractInvoiceRun(r *request) (response, error) {
	s.Record(r.op, r.subject())
	return s.startJob(r.query, r.contract.id, r.contract.id)
}

// startInvoiceRun invoices all contracts if the request gives no range.
func (s *Simulator) startInvoiceRun(r *request) (response, error) {
	low, high := r.query.ids("minContractId", "maxContractId")
	if high < low || (low != 0 && r.query["maxContractId"] == "") {
		return response{}, badContractRange
	}
	s.Record(r.op, r.query["minContractId"]+"-"+r.query["maxContractId"])
	return s.startJob(r.query, low, high)
}

func (s *Simulator) startJob(q query, low, high int) (response, error) {
	now := s.Now()
	j := &job{id: len(s.jobs) + 1, start: s.timeOr(q["startDateTime"], now)}
	j.reference = s.timeOr(q["refDate"], slices.MaxFunc([]time.Time{j.start, now}, time.Time.Compare))
	s.jobs = append(s.jobs, j)
	fails := s.failJob
	s.failJob = false

	wait := max(0, j.start.Sub(now).Truncate(time.Second))
	s.later(wait+s.config.JobDuration/2, func() { j.status = jobRunning })
	s.later(wait+s.config.JobDuration, func() {
		if fails {
			j.status = jobFailed
			return
		}
		for c := range s.contracts.between(low, high) {
			if items := s.takeBillableItems(c, j.reference, q["flatRate"] == "1"); len(items) > 0 {
				j.invoices = append(j.invoices, s.issue(c, Invoice{Items: items}))
			}
		}
		j.status = jobSucceeded
	})
	return response{http.StatusCreated, s.jobElement(j), "/jobs/" + itoa(j.id)}, nil
}

func (s *Simulator) timeOr(text string, fallback time.Time) time.Time {
	if at, err := time.ParseInLocation(localTime, text, s.config.Location); err == nil {
		return at
	}
	return fallback
}

// takeBillableItems removes and returns a contract's items that are due by the reference time.
func (s *Simulator) takeBillableItems(c *contract, reference time.Time, flatFees bool) []Sale {
	var items []Sale
	take := func(sale Sale) bool {
		due := !sale.SoldAt.Truncate(time.Second).After(reference)
		if due {
			items = append(items, sale)
		}
		return due
	}
	c.sales = slices.DeleteFunc(c.sales, func(sale *Sale) bool { return take(*sale) })
	c.fees = slices.DeleteFunc(c.fees, take)

	day := s.day(reference)
	month := day[:len("2006-01")]
	if !flatFees || month <= c.feeMonth || day < c.get(contractFrom) || day > c.get(contractUntil) {
		return items
	}
	c.feeMonth = month
	charge := func(consumerID int, fee string) {
		if cents(fee) > 0 {
			take(Sale{ConsumerID: consumerID, ArticleID: flatFeeArticle, ArticleName: "Pauschale " + month, TotalCents: cents(fee), SoldAt: reference})
		}
	}
	charge(noConsumer, c.get("contractAttributes/flatFee"))
	for consumer := range c.consumers.all() {
		if consumer.get(consumerFrom) <= day && day <= consumer.get(consumerUntil) {
			charge(consumer.id, consumer.get("consumerAtributes/flatRateAmt"))
		}
	}
	return items
}

func (s *Simulator) jobElement(j *job) *etree.Element {
	element := add(etree.NewElement("invoiceJob"),
		"jobId", itoa(j.id), "jobType", "0", "startTime", s.timestamp(j.start), "refDate", s.timestamp(j.reference), "status", itoa(j.status))
	for _, invoice := range j.invoices {
		add(element, "invoiceRef", invoice.path())
	}
	return element
}

// listJobs lists the newest first.
func (s *Simulator) listJobs(r *request) (response, error) {
	root := etree.NewElement("invoiceJobs")
	for _, j := range slices.Backward(s.jobs) {
		if r.query.is("status", itoa(j.status)) && r.query.is("type", "0") {
			root.AddChild(s.jobElement(j))
		}
	}
	return okList(root)
}

func (s *Simulator) getJob(r *request) (response, error) {
	j, found := byID(s.jobs, r.id)
	if !found {
		return response{}, noSuchJob
	}
	return ok(s.jobElement(j))
}
