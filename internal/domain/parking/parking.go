// Package parking manages parking contracts and what belongs to them. The gateway stores a contract's owner and
// its last known status and dates. The rest is read from entervo, through the cache.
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

// Options configures a Service.
type Options struct {
	Log     *event.Log
	Engine  *operation.Engine
	Cache   *cache.Cache
	Persons *person.Service
	// Client is nil where entervo is not configured.
	Client *entervo.Client
	// TTL is how long a change made in entervo itself can take to show.
	TTL time.Duration
	// Currency is the car park's currency, which entervo does not report.
	Currency    string
	PayStatuses PayStatuses
	// PaymentDays is the payment term of an invoice for which entervo gives no due date.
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
	consumers    *cache.Source[key, []ConsumerData]
	invoices     *cache.Source[key, []InvoiceData]
	payments     *cache.Source[invoiceKey, *Payment]
	cards        *cache.Source[Span, *string]
	entries      *cache.Source[Span, []*AccountEntry]
	sales        *cache.Source[salesKey, []*Sale]
	transactions *cache.Source[Span, []*Transaction]
	facilities   *cache.Source[key, []*FreeFacility]
	profiles     *cache.Source[bool, []*Profile]
	versions     *cache.Source[int, []*ProfileVersion]

	createContract  *operation.Kind[fromTemplate[newContract], createResult]
	updateContract  *operation.Kind[targetedInput[contractChange], contractResult]
	mirrorAddress   *operation.Kind[targetedInput[addressChange], mirrorResult]
	mirrorAccount   *operation.Kind[targetedInput[accountChange], mirrorResult]
	mirrorHolder    *operation.Kind[targetedInput[holderChange], mirrorResult]
	end             *operation.Kind[targetedInput[value.Date], contract.Standing]
	deleteContract  *operation.Kind[targetedInput[struct{}], struct{}]
	createConsumer  *operation.Kind[targetedInput[fromTemplate[consumerChange]], createResult]
	updateConsumer  *operation.Kind[targetedInput[consumerChange], priorState]
	setBlocked      *operation.Kind[targetedInput[bool], priorState]
	deleteConsumer  *operation.Kind[targetedInput[struct{}], struct{}]
	bookSales       *operation.Kind[targetedInput[booking], rowCounts]
	takeSales       *operation.Kind[targetedInput[Period], takenSales]
	markSales       *operation.Kind[targetedInput[marking], struct{}]
	bookStay        *operation.Kind[targetedInput[stay], rowCounts]
	addFacilities   *operation.Kind[targetedInput[[]*FreeFacility], rowCounts]
	clearFacilities *operation.Kind[targetedInput[struct{}], struct{}]
	invoiceContract *operation.Kind[InvoiceContractInput, runResult]
	invoiceRange    *operation.Kind[StartInvoiceRunInput, runResult]
	importContracts *operation.Kind[batchInput[newContract], *Batch]
	importConsumers *operation.Kind[batchInput[newConsumer], *Batch]
}

// New returns the service, and registers its kinds of write and their rules.
func New(options Options) *Service {
	s := &Service{
		log: options.Log, db: options.Log.DB(), engine: options.Engine, cache: options.Cache, client: options.Client,
		ttl: options.TTL, currency: cmp.Or(options.Currency, value.EUR), payStatuses: options.PayStatuses,
		paymentDays: options.PaymentDays, persons: options.Persons, household: options.Household, fleet: options.Fleet,
	}
	s.registerReads()
	s.registerWrites()
	s.registerRules()
	return s
}

func (s *Service) registerReads() {
	s.summaries = contractSource(s, "summary", s.fetchSummary)
	s.summaries.Batches, s.summaries.FetchMany = denseRanges, s.fetchSummaries
	s.details = source(s, "details", s.fetchDetails)
	s.consumers = source(s, "consumers", s.fetchConsumers)
	s.invoices = contractSource(s, "invoices", s.fetchInvoices)
	s.payments = contractSource(s, "payment", s.fetchPayment)
	s.cards = s.cardSource()
	s.entries = source(s, "entries", s.fetchEntries)
	s.sales = source(s, "sales", s.fetchSales)
	s.transactions = source(s, "transactions", s.fetchTransactions)
	s.facilities = source(s, "facilities", s.fetchFacilities)
	s.profiles = globalSource(s, "profiles", s.fetchProfiles)
	s.versions = globalSource(s, "versions", s.fetchVersions)
}

func (s *Service) registerWrites() {
	s.createContract = operation.Register(s.engine, s.contractCreation())
	s.updateContract = operation.Register(s.engine, s.contractUpdate())
	s.registerMirrors()
	s.end = operation.Register(s.engine, s.contractEnding())
	s.deleteContract = operation.Register(s.engine, s.contractDeletion())
	s.createConsumer = operation.Register(s.engine, s.consumerCreation())
	s.updateConsumer = operation.Register(s.engine, s.consumerUpdate())
	s.setBlocked = operation.Register(s.engine, s.consumerBlocking())
	s.deleteConsumer = operation.Register(s.engine, s.consumerDeletion())
	s.bookSales = operation.Register(s.engine, s.salesBooking())
	s.takeSales = operation.Register(s.engine, s.salesTaking())
	s.markSales = operation.Register(s.engine, s.salesMarking())
	s.bookStay = operation.Register(s.engine, s.stayBooking())
	s.addFacilities = operation.Register(s.engine, s.facilityAdding())
	s.clearFacilities = operation.Register(s.engine, s.facilityClearing())
	s.invoiceContract = operation.Register(s.engine, invoiceRunKind(s, "entervo.invoiceContract", s.startContractRun))
	s.invoiceRange = operation.Register(s.engine, invoiceRunKind(s, "entervo.invoiceRange", s.startRangeRun))
	s.importContracts = operation.Register(s.engine, s.contractImport())
	s.importConsumers = operation.Register(s.engine, s.consumerImport())
}

// Configured fails where entervo is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.Entervo)
	}
	return nil
}

// authorize checks the caller's role, and that entervo is turned on.
func (s *Service) authorize(caller auth.Caller, roles ...auth.Role) error {
	return cmp.Or(caller.Require(roles...), s.Configured())
}
