// Package debit is direct debits at Micropayment. The gateway keeps each session
// as Micropayment last confirmed it, so reading one calls no vendor.
//
// Micropayment keeps one account and one unconfirmed session for each payer, so
// all of a payer's writes share a lane.
package debit

import (
	"cmp"
	"context"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures a Service.
type Options struct {
	Log    *event.Log
	Engine *operation.Engine
	Cache  *cache.Cache
	// Client is nil where Micropayment is not configured.
	Client *micropayment.Client
	// Sweep is the longest time that a lost notification about an unfinished debit goes unnoticed.
	Sweep time.Duration
	// TTL is how long a change to a customer made at Micropayment itself can take to show.
	TTL time.Duration
	// CustomerLimit caps the debits that a customer makes for no particular debt, in 30 days.
	CustomerLimit value.Money
}

// Service reads and changes debits and their payers.
type Service struct {
	db     *db.DB
	log    *event.Log
	engine *operation.Engine
	client *micropayment.Client
	sweep  time.Duration

	customerLimit value.Money
	onRestore     func(*event.Tx, value.ID) error
	caches        customerCaches

	create        *operation.Kind[newSession, creation]
	approve       *operation.Kind[approval, micropayment.Approval]
	book          *operation.Kind[booking, struct{}]
	refund        *operation.Kind[refund, *int]
	setParameters *operation.Kind[parameterChange, struct{}]
	setBar        *operation.Kind[barChange, struct{}]
	payer         payerKinds
	test          testKinds
}

// New returns the service, and registers its kinds of write.
func New(options Options) *Service {
	s := &Service{db: options.Log.DB(), log: options.Log, engine: options.Engine, client: options.Client, sweep: options.Sweep, customerLimit: options.CustomerLimit}
	s.caches = s.newCustomerCaches(options.Cache, options.TTL)
	s.create = operation.Register(s.engine, s.createKind())
	s.approve = operation.Register(s.engine, s.approveKind())
	s.book = operation.Register(s.engine, s.bookKind())
	s.refund = operation.Register(s.engine, s.refundKind())
	s.setParameters = operation.Register(s.engine, s.parametersKind())
	s.setBar = operation.Register(s.engine, s.barKind())
	s.payer = s.registerPayerKinds()
	s.test = s.registerTestKinds()
	s.registerRules()
	return s
}

// Configured fails where Micropayment is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.Micropayment)
	}
	return nil
}

// Watchers returns the watchers that check sessions, import linked customers' sessions and
// look into notifications about unknown ones.
func (s *Service) Watchers() []event.Watcher {
	if s.client == nil {
		return nil
	}
	every := min(s.sweep, 5*time.Second)
	return []event.Watcher{
		{Name: checkWatcher, Every: every, Pass: s.checkDue},
		{Name: importWatcher, Every: every, Pass: s.importDue},
		{Name: unknownWatcher, Every: every, Pass: s.checkUnknown},
	}
}

func (s *Service) sepa() bool { return s.client.Generation() == micropayment.GenerationSEPA }

func (s *Service) visibleTo(caller auth.Caller) db.Cond {
	if s.client == nil {
		return db.Never
	}
	return caller.Owned("person_id")
}

// authorize fails unless the caller has one of the roles and Micropayment is configured.
func (s *Service) authorize(caller auth.Caller, roles ...auth.Role) error {
	return cmp.Or(caller.Require(roles...), s.Configured())
}

// submit records a mutation that is open to the given roles.
func (s *Service) submit(ctx context.Context, request operation.Request, roles []auth.Role, plan func(*event.Tx) (operation.Plan, error)) (*operation.Operation, error) {
	if err := s.authorize(request.Caller, roles...); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, request, plan)
}

var (
	payersAndAgents = []auth.Role{auth.Customer, auth.Agent}
	agents          = []auth.Role{auth.Agent}
	admins          = []auth.Role{auth.Admin}
)

// inPayerLane puts a write in a payer's lane.
func inPayerLane(payer value.ID, step operation.Step) operation.Step {
	step.Lane, step.Tags = payer, []string{payerTag(payer)}
	return step
}

// step makes this session the subject of a step, in its payer's lane.
func (s *Session) step(step operation.Step) operation.Step {
	step.SubjectID = s.ID
	return inPayerLane(s.PersonID, step)
}

func (s *Session) plan(step operation.Step) operation.Plan {
	return operation.Plan{PersonID: s.PersonID, SubjectID: s.ID, Steps: []operation.Step{s.step(step)}}
}

// planForAllPayers plans a write that concerns all of Micropayment's customers.
func planForAllPayers(step operation.Step) operation.Plan {
	step.Lane, step.Tags = "everyone", []string{allPayersTag}
	return operation.Plan{StaffOnly: true, Steps: []operation.Step{step}}
}
