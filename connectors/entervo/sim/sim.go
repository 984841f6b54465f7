// Package sim simulates entervo's Customer and Media Web Service on its own wire.
// It is not part of the module's Go API.
//
// It is stricter than the real server: a wrong order, an unknown element or an
// unknown parameter gets HTTP 400. Amounts are in cents and days are YYYY-MM-DD.
//
// # Ledger keys
//
// C is a contract's id and N a consumer's. Changes are what was sent besides the
// key, as sorted path=value pairs joined by spaces, such as "memo= status=2".
//
//	CreateContract                        name
//	UpdateContract                        C changes
//	DeleteContract, DeleteFreeFacilities  C
//	CreateConsumer                        C/surname/card number as sent
//	UpdateConsumer                        C,N changes
//	DeleteConsumer                        C,N
//	BookContractSales                     C/article/cents, for each row
//	BookConsumerSales                     C,N/article/cents, for each row
//	UpdateContractSales, ...ConsumerSales C/article/cents/mark, for each row
//	ListContractSales, ListConsumerSales  C or C,N, for exported=0 only
//	BookStay                              C,N/entry/exit, in RFC 3339 and UTC
//	AddFreeFacilities                     C/facility/from/until, for each row
//	StartContractInvoiceRun               C
//	StartInvoiceRun                       lowest-highest
//	StartContractBatch, ...ConsumerBatch  the records' keys, joined by ";"
package sim

import (
	"cmp"
	"net/http"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// Path is what the client's URL ends in.
const Path = "/CustomerMediaWebService"

// Config sets a simulator up.
type Config struct {
	// Username and Password are the only credentials that it accepts.
	Username string
	Password string
	// JobDuration and BatchDuration are how long an invoice run and a batch take,
	// half of it waiting and half running. Default 1 s.
	JobDuration   time.Duration
	BatchDuration time.Duration
	// NoServiceRights forbids deleting contracts and consumers.
	NoServiceRights bool
	// NoFreeFacilities turns that optional feature off.
	NoFreeFacilities bool
	// Location is the car park's zone. Default Europe/Berlin.
	Location *time.Location
}

// Simulator is one entervo system. It is safe for concurrent use. Call Stop to
// drop the jobs and batches under way.
type Simulator struct {
	simkit.Control
	config Config
	mux    *http.ServeMux

	mu        sync.Mutex
	contracts idTable[contract]
	cards     map[string]*consumer
	mandates  map[string]*contract
	invoices  []*Invoice // an invoice's id is its index plus one
	entries   int64      // account entries so far
	jobs      []*job
	batches   []*batch
	failJob   bool
	failBatch bool
}

// New returns a simulator with two usage profiles, templates and no contracts.
func New(config Config) *Simulator {
	config.JobDuration = cmp.Or(config.JobDuration, time.Second)
	config.BatchDuration = cmp.Or(config.BatchDuration, time.Second)
	config.Location = cmp.Or(config.Location, simkit.Berlin)
	s := &Simulator{config: config, cards: map[string]*consumer{}, mandates: map[string]*contract{}}
	s.mux = s.newMux()
	return s
}

// ServeHTTP answers requests below Path.
func (s *Simulator) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// later runs work after a delay, under the simulator's lock.
func (s *Simulator) later(delay time.Duration, work func()) {
	s.After(delay, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		work()
	})
}

// day returns the day that the car park's calendar shows at a time.
func (s *Simulator) day(at time.Time) string { return at.In(s.config.Location).Format(time.DateOnly) }

// timestamp writes a time as the server does, or nothing for the zero time.
func (s *Simulator) timestamp(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	return at.In(s.config.Location).Format("2006-01-02T15:04:05.000-07:00")
}
