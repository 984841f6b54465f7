// Package utility is supply contracts, and everything else that is written to
// Schleupen. Schleupen returns no master data, so a contract is the last import
// plus what Schleupen has confirmed since.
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

// Options is what the service needs.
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
	// Notice is that of a contract for which neither its tariff nor an import names one.
	Notice           contract.Period
	InstalmentLimits InstalmentLimits
	// TrendFactor is how many times its register's trend a customer's reading may be without confirmation.
	TrendFactor int
}

// Codes are the installation's, for what its defaults would get wrong.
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
	updatePerson  *operation.Kind[person.Patch, answer]
	saveContact   *operation.Kind[contactChange, answer]
	removeContact *operation.Kind[contactRemoval, answer]
	addAddress    *operation.Kind[addressChange, answer]
	changeAccount *operation.Kind[accountChange, answer]

	createContract   *operation.Kind[application, answer]
	changeInstalment *operation.Kind[instalmentChange, answer]
	changeTariff     *operation.Kind[tariffChange, answer]
	endContract      *operation.Kind[ending, answer]
	submitReading    *operation.Kind[meterReading, answer]

	setNote       *operation.Kind[noteChange, answer]
	setMeasure    *operation.Kind[measureChange, answer]
	removeMeasure *operation.Kind[unitKey, answer]
	setRecipient  *operation.Kind[recipientChange, answer]
	setOwner      *operation.Kind[ownerChange, answer]
	removeOwner   *operation.Kind[pointKey, answer]
	setBlock      *operation.Kind[blockChange, answer]
	removeBlock   *operation.Kind[bookingKey, answer]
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
	s.admitCustomers()
	s.engine.Observe(reportFailedCatchUp)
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

// shown hides every row where Schleupen is turned off.
func (s *Service) shown(visible db.Cond) db.Cond {
	if s.client == nil {
		return db.Never
	}
	return visible
}

// Catalogue returns the operator's tariff file.
func (s *Service) Catalogue() Catalogue { return s.catalogue }

// Today is the day on which contracts are shown.
func (s *Service) Today() value.Date { return value.Today(s.db.Now()) }

// ValidFrom is the contract's first day, if it is known.
func (c *Contract) ValidFrom() *value.Date { return c.LastSeen.ValidFrom }

// ValidUntil is the contract's last day, if it has one.
func (c *Contract) ValidUntil() *value.Date { return c.LastSeen.ValidUntil }

// Freshness says when the contract was imported, or Schleupen last confirmed a change.
func (c *Contract) Freshness() *value.Freshness { return &value.Freshness{AsOf: c.AsOf} }
