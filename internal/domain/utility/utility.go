// Package utility manages supply contracts, and everything else that is written to Schleupen. Schleupen returns no
// master data, so a contract is the last import plus what Schleupen has confirmed since.
package utility

import (
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Contract is a supply contract.
type Contract struct{ *contract.Record }

// Options configures a Service.
type Options struct {
	DB      *db.DB
	Engine  *operation.Engine
	Persons *person.Service
	// Client is nil where Schleupen is not configured.
	Client    *schleupen.Client
	Catalogue Catalogue
	Origin    schleupen.Origin
	// ContactCodes are the installation's codes for the kinds of contact.
	ContactCodes map[person.ContactKind]string
	// ClerkWait is how long a task that Schleupen has left to a clerk is followed before it goes to review.
	ClerkWait time.Duration
	Codes     Codes
	// Notice is the notice period of a contract for which neither its tariff nor an import gives one.
	Notice           contract.Period
	InstalmentLimits InstalmentLimits
	// TrendFactor is how many times its register's trend a customer's reading may be without confirmation.
	TrendFactor int
}

// Codes are the installation's codes for the cases in which Schleupen's defaults would be wrong.
type Codes struct {
	// Termination is the transaction reason of an end that is no move.
	Termination string
	// FinalReading is the reading reason at a contract's end.
	FinalReading string
}

// Service reads and changes supply contracts.
type Service struct {
	db               *db.DB
	engine           *operation.Engine
	client           *schleupen.Client
	catalogue        Catalogue
	origin           schleupen.Origin
	contactCodes     map[person.ContactKind]string
	clerkWait        time.Duration
	persons          *person.Service
	codes            Codes
	defaultTerm      contract.Term
	instalmentLimits InstalmentLimits
	trendFactor      int

	createPerson  *operation.Kind[newPerson, schleupen.Reference]
	updatePerson  *operation.Kind[person.Patch, writeResult]
	saveContact   *operation.Kind[contactChange, writeResult]
	removeContact *operation.Kind[contactRemoval, writeResult]
	addAddress    *operation.Kind[addressChange, writeResult]
	changeAccount *operation.Kind[accountChange, writeResult]

	createContract   *operation.Kind[application, writeResult]
	changeInstalment *operation.Kind[instalmentChange, writeResult]
	changeTariff     *operation.Kind[tariffChange, writeResult]
	endContract      *operation.Kind[ending, writeResult]
	submitReading    *operation.Kind[meterReading, writeResult]

	setNote       *operation.Kind[noteChange, writeResult]
	setMeasure    *operation.Kind[measureChange, writeResult]
	removeMeasure *operation.Kind[unitKey, writeResult]
	setRecipient  *operation.Kind[recipientChange, writeResult]
	setOwner      *operation.Kind[ownerChange, writeResult]
	removeOwner   *operation.Kind[pointKey, writeResult]
	setBlock      *operation.Kind[blockChange, writeResult]
	removeBlock   *operation.Kind[bookingKey, writeResult]
}

// New returns the service, and registers its kinds of write and its rules.
func New(options Options) *Service {
	s := &Service{
		db: options.DB, engine: options.Engine, client: options.Client, catalogue: options.Catalogue,
		origin: options.Origin, contactCodes: options.ContactCodes, clerkWait: options.ClerkWait, persons: options.Persons,
		codes: options.Codes, defaultTerm: contract.Term{Notice: &options.Notice}, instalmentLimits: options.InstalmentLimits,
		trendFactor: options.TrendFactor,
	}
	s.registerPersons()
	s.registerContacts()
	s.registerAddresses()
	s.registerAccounts()
	s.registerApplications()
	s.registerInstalments()
	s.registerTariffs()
	s.registerEnding()
	s.registerReadings()
	s.registerRemarks()
	s.registerRecipients()
	s.registerOwners()
	s.registerBlocks()
	s.registerRules()
	s.engine.Observe(person.ReportFailures(catchUpRequest, msgCatchUpFailed))
	s.persons.AddConcern(s.blockConcern)
	return s
}

// Configured fails where Schleupen is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.Schleupen)
	}
	return nil
}

// ifConfigured hides every row where Schleupen is turned off.
func (s *Service) ifConfigured(visible db.Cond) db.Cond {
	if s.client == nil {
		return db.Never
	}
	return visible
}

// Catalogue returns the operator's tariff file.
func (s *Service) Catalogue() Catalogue { return s.catalogue }

// Today returns today's date in Berlin.
func (s *Service) Today() value.Date { return value.Today(s.db.Now()) }

// ValidFrom is the contract's first day, if it is known.
func (c *Contract) ValidFrom() *value.Date { return c.LastSeen.ValidFrom }

// ValidUntil is the contract's last day, if it has one.
func (c *Contract) ValidUntil() *value.Date { return c.LastSeen.ValidUntil }

// Freshness says when the contract was imported, or Schleupen last confirmed a change.
func (c *Contract) Freshness() *value.Freshness { return &value.Freshness{AsOf: c.AsOf} }
