// Package moving handles a move to a new address, with the contracts that end and start with it.
package moving

import (
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
)

// Options is what the service needs.
type Options struct {
	Log     *event.Log
	Engine  *operation.Engine
	Persons *person.Service
	Utility *utility.Service
}

// Service records moves, and changes the address on the day.
type Service struct {
	options Options
	db      *db.DB
}

// New returns the service, and registers its mirror and its rules.
func New(options Options) *Service {
	options.Persons.AddMirror(dropPlannedAddress)
	s := &Service{options: options, db: options.Log.DB()}
	operation.Admit(options.Engine, moveMutation, s.MoveHouse, s.moveRule)
	operation.Admit(options.Engine, moveOutMutation, s.moveOut, s.moveOutRule)
	options.Engine.AddRule(stayingRule)
	options.Engine.Observe(linkPlannedAddress)
	options.Engine.Observe(reportRefusal)
	return s
}

// Watcher returns the work that changes planned addresses when they are due.
func (s *Service) Watcher() event.Watcher {
	return event.Watcher{Name: "account.addresses", Every: time.Minute, Pass: s.changeDueAddresses}
}
