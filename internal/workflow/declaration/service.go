package declaration

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Ending returns the write that ends one kind of contract, or value.UserErrors
// where it cannot be ended on that day.
type Ending func(tx *event.Tx, record *contract.Record, lastDay value.Date) (operation.Step, error)

// Options is what the service needs.
type Options struct {
	Log     *event.Log
	Engine  *operation.Engine
	Utility *utility.Service
	// Endings has only the vendors that are configured.
	Endings map[value.Vendor]Ending
	// ParkingNotice is the notice period of a parking contract for which no import gives one.
	ParkingNotice contract.Period
}

// Service receives and lists declarations.
type Service struct {
	log           *event.Log
	engine        *operation.Engine
	utility       *utility.Service
	endings       map[value.Vendor]Ending
	parkingNotice contract.Period
}

// New returns the service, and registers its rules and its task.
func New(o Options) *Service {
	s := &Service{log: o.Log, engine: o.Engine, utility: o.Utility, endings: o.Endings, parkingNotice: o.ParkingNotice}
	// Every declaration is accepted at once. Only ending the contract can need staff.
	operation.Admit(s.engine, "declareTermination", s.Terminate, operation.Allow)
	operation.Admit(s.engine, "declareWithdrawal", s.Withdraw, operation.Allow)
	s.engine.Observe(updateTaskOfOperation)
	s.engine.HandleTasks(Task, closeByTask)
	return s
}

// EarliestParkingDay returns when a parking contract's termination that is received on a day can take effect.
func (s *Service) EarliestParkingDay(record *contract.Record, holder *person.Person, received value.Date) value.Date {
	term := record.Term.Or(contract.Term{Notice: &s.parkingNotice})
	return term.EarliestLastDay(record.LastSeen.ValidFrom, received, !holder.IsCompany())
}

func (s *Service) earliestLastDay(r db.Reader, record *contract.Record, holder *person.Person, received value.Date) (value.Date, error) {
	if record.Vendor == value.Entervo {
		return s.EarliestParkingDay(record, holder, received), nil
	}
	agreement, err := utility.AgreementOf(r, record, holder)
	return s.utility.EarliestLastDay(agreement, received), err
}

func visibleTo(caller auth.Caller) db.Cond {
	if caller.Role != auth.Customer {
		return caller.Owned("person_id")
	}
	return db.Or(caller.Owned("person_id"), db.Where("person_id IS NULL AND declared_by = ?", caller.Login()))
}

// Filter narrows a list of declarations. Fields that are nil match all.
type Filter struct {
	Status *Status
	Kind   *Kind
}

// ByIDs returns those of the declarations that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Declaration, error) {
	return db.ByKeys(s.log.DB().Read(ctx), declarations, ids, visibleTo(caller))
}

// List returns the declarations that the caller may see, oldest first.
func (s *Service) List(ctx context.Context, caller auth.Caller, filter Filter, page value.Page) (*value.Connection[*Declaration], error) {
	where := db.And(caller.Owned("person_id"), db.Maybe("kind = ?", filter.Kind))
	if filter.Status != nil {
		where = db.And(where, whereStatus(*filter.Status))
	}
	return declarations.Page(ctx, s.log.DB(), where, db.Asc("received_at"), page)
}

// OfPersons returns each person's declarations, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Declaration], error) {
	return db.PagesBy(ctx, s.log.DB(), declarations, "person_id", persons, caller.Owned("person_id"), db.Desc("received_at"), page)
}

// record runs a mutation on a declaration, which change returns with the steps
// that carry it out. It waits for no vendor, since a receipt is due at once. The
// subject is what to lock, if it is known. change may run more than once.
func (s *Service) record(ctx context.Context, request operation.Request, subject value.ID, change func(*event.Tx) (*Declaration, []operation.Step, error)) (op *operation.Operation, err error) {
	err = s.log.UpdateFor(context.WithoutCancel(ctx), []value.ID{cmp.Or(subject, value.ID("login "+request.Caller.Login()))}, func(tx *event.Tx) error {
		var d *Declaration
		op, err = s.engine.Enqueue(tx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
			if d, plan.Steps, err = change(tx); err == nil {
				plan.PersonID, plan.SubjectID = d.PersonID, d.ID
			}
			return plan, err
		})
		if err != nil || d == nil { // A repeated request changes nothing.
			return err
		}
		if d.ClosedAt == nil {
			d.OperationID = op.ID
		}
		if err := d.save(tx, d.StatusGiven(op)); err != nil {
			return err
		}
		return d.updateTask(tx, op)
	})
	s.engine.Wake()
	return op, err
}
