// Package parking is parking contracts and what belongs to them. The gateway
// keeps who owns a contract and how it last stood; the rest is read from entervo,
// through the cache.
package parking

import (
	"cmp"
	"sync/atomic"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options is what the service needs.
type Options struct {
	Log     *event.Log
	Engine  *operation.Engine
	Cache   *cache.Cache
	Persons *person.Service
	// Client is nil where entervo is not configured.
	Client *entervo.Client
	// TTL is how long a change made in entervo itself can take to show.
	TTL time.Duration
	// Currency is the car park's, which entervo does not name.
	Currency    string
	PayStatuses PayStatuses
	// PaymentDays is when an invoice is due for which entervo names no day.
	PaymentDays int
	// Household and Fleet bound what a private customer and a company may have without staff.
	Household, Fleet Allowance
}

// Service reads and changes parking contracts.
type Service struct {
	log              *event.Log
	db               *db.DB
	engine           *operation.Engine
	cache            *cache.Cache
	client           *entervo.Client
	ttl              time.Duration
	currency         string
	payStatuses      PayStatuses
	paymentDays      int
	persons          *person.Service
	household, fleet Allowance
	// lastInvoice is about the highest invoice number that this process has seen.
	lastInvoice atomic.Int64

	summaries    *cache.Source[key, *Summary]
	details      *cache.Source[key, *Details]
	consumers    *cache.Source[key, []ConsumerFacts]
	invoices     *cache.Source[key, []InvoiceFacts]
	payments     *cache.Source[invoiceKey, *Payment]
	cards        *cache.Source[Span, *string]
	entries      *cache.Source[Span, []*AccountEntry]
	sales        *cache.Source[salesKey, []*Sale]
	transactions *cache.Source[Span, []*Transaction]
	facilities   *cache.Source[key, []*FreeFacility]
	profiles     *cache.Source[bool, []*Profile]
	versions     *cache.Source[int, []*ProfileVersion]

	createContract  *operation.Kind[fromTemplate[newContract], creation]
	updateContract  *kind[contractChange, contractResult]
	mirrorAddress   *kind[contractChange, contractResult]
	mirrorAccount   *kind[contractChange, contractResult]
	mirrorHolder    *kind[holderChange, contractResult]
	end             *kind[value.Date, contract.Standing]
	deleteContract  *kind[none, none]
	createConsumer  *kind[fromTemplate[consumerChange], creation]
	updateConsumer  *kind[consumerChange, priorState]
	setBlocked      *kind[bool, priorState]
	deleteConsumer  *kind[none, none]
	bookSales       *kind[booking, tally]
	takeSales       *kind[Period, taken]
	markSales       *kind[marking, none]
	bookStay        *kind[stay, tally]
	addFacilities   *kind[[]*FreeFacility, tally]
	clearFacilities *kind[none, none]
	invoiceContract *operation.Kind[InvoiceContractInput, run]
	invoiceRange    *operation.Kind[StartInvoiceRunInput, run]
	importContracts *operation.Kind[batchOf[newContract], *Batch]
	importConsumers *operation.Kind[batchOf[newConsumer], *Batch]
}

// New returns the service, and registers its kinds of write and their rules.
func New(options Options) *Service {
	s := &Service{
		log: options.Log, db: options.Log.DB(), engine: options.Engine, cache: options.Cache, client: options.Client,
		ttl: options.TTL, currency: cmp.Or(options.Currency, value.EUR), payStatuses: options.PayStatuses,
		paymentDays: options.PaymentDays, persons: options.Persons, household: options.Household, fleet: options.Fleet,
	}
	s.declareReads()
	s.declareWrites()
	s.declareRules()
	return s
}

func (s *Service) declareReads() {
	s.summaries = source(s, "summary", s.fetchSummary)
	s.summaries.Batches, s.summaries.FetchMany = denseRanges, s.fetchSummaries
	s.details = source(s, "details", s.fetchDetails)
	s.consumers = source(s, "consumers", s.fetchConsumers)
	s.invoices = source(s, "invoices", s.fetchInvoices)
	s.payments = source(s, "payment", s.fetchPayment)
	s.cards = s.cardSource()
	s.entries = source(s, "entries", s.fetchEntries)
	s.sales = source(s, "sales", s.fetchSales)
	s.transactions = source(s, "transactions", s.fetchTransactions)
	s.facilities = source(s, "facilities", s.fetchFacilities)
	s.profiles = catalogue(s, "profiles", s.fetchProfiles)
	s.versions = catalogue(s, "versions", s.fetchVersions)
}

func (s *Service) declareWrites() {
	s.createContract = operation.Register(s.engine, s.contractCreation())
	s.updateContract = register(s, s.contractUpdate())
	s.mirrorAddress = register(s, mirroring("mirrorAddress", s.sendContractChange))
	s.mirrorAccount = register(s, mirroring("mirrorAccount", s.sendContractChange))
	s.mirrorHolder = register(s, s.holderMirroring())
	s.end = register(s, s.ending())
	s.deleteContract = register(s, s.contractDeletion())
	s.createConsumer = register(s, s.consumerCreation())
	s.updateConsumer = register(s, s.consumerUpdate())
	s.setBlocked = register(s, s.blocking())
	s.deleteConsumer = register(s, s.consumerDeletion())
	s.bookSales = register(s, s.salesBooking())
	s.takeSales = register(s, s.salesTaking())
	s.markSales = register(s, s.salesMarking())
	s.bookStay = register(s, s.stayBooking())
	s.addFacilities = register(s, s.facilityAdding())
	s.clearFacilities = register(s, s.facilityClearing())
	s.invoiceContract = registerRun(s, "invoiceContract", s.startContractRun)
	s.invoiceRange = registerRun(s, "invoiceRange", s.startRangeRun)
	s.importContracts = registerBatch(s, s.contractImport())
	s.importConsumers = registerBatch(s, s.consumerImport())
}

// Configured fails where entervo is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.Entervo)
	}
	return nil
}

// permit checks the caller's role, and that entervo is turned on.
func (s *Service) permit(caller auth.Caller, roles ...auth.Role) error {
	return cmp.Or(caller.Require(roles...), s.Configured())
}
