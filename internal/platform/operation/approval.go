package operation

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// CustomerRequest is the task of an operation that is AwaitingStaff. Its cause is the operation's id.
var CustomerRequest = task.NewKind("CUSTOMER_REQUEST", task.Approve, task.Decline)

// maxWaiting is how many of one customer's requests can wait for staff at once.
const maxWaiting = 50

var (
	msgWaitsAlready = value.NewMessage("operation.waitsAlready",
		"Customer service has this request already.", "Dieser Auftrag liegt dem Kundenservice schon vor.")
	msgTooManyWait = value.NewMessage("operation.tooManyWait",
		"Many of your requests are with customer service. Please wait for their answer.",
		"Viele Ihrer Aufträge liegen beim Kundenservice. Bitte warten Sie die Antwort ab.")
	msgApprove = value.NewMessage("operation.approve",
		"Approve or decline the customer's request ({0}).", "Bitte den Kundenauftrag ({0}) freigeben oder ablehnen.")
	msgDeclined = value.NewMessage("operation.declined",
		"Customer service has declined this request.", "Der Kundenservice hat diesen Auftrag abgelehnt.")
	msgDeclinedWhy = value.NewMessage("operation.declinedWhy",
		"Customer service has declined this request: {0}", "Der Kundenservice hat diesen Auftrag abgelehnt: {0}")
	msgNewReason = value.NewMessage("operation.newReason",
		"There is now a further reason to check this request. Read the task again.",
		"Es gibt inzwischen einen weiteren Grund zur Prüfung. Bitte die Aufgabe erneut lesen.")
)

// referral is the error that rolls back the plan of a request that must wait for staff.
type referral struct {
	plan    Plan
	reasons []task.Reason
	held    *task.Reason
}

func (*referral) Error() string { return "the request waits for staff" }

// checkWaitingLimits refuses a request that waits for staff already, which they could approve
// twice, and limits how many requests one customer can have waiting.
func checkWaitingLimits(r db.Reader, request Request) error {
	input, err := json.Marshal(request.Input)
	if err != nil {
		return err
	}
	asker := db.Eq("caller", request.Caller.Login())
	if id := request.Caller.PersonID; id != "" {
		asker = db.Eq("person_id", id)
	}
	waiting, err := operations.All(r, db.And(asker, db.Eq("status", AwaitingStaff), db.Eq("phase", phaseApproval)), db.Asc("sequence"))
	switch {
	case slices.ContainsFunc(waiting, func(op *Operation) bool { return op.writeName == request.Mutation && bytes.Equal(op.input, input) }):
		return value.Refuse(value.Conflict, "", msgWaitsAlready)
	case len(waiting) >= maxWaiting:
		return value.Refuse(value.Conflict, "", msgTooManyWait)
	}
	return err
}

// Referral returns a step that waits for staff while the rest of its plan goes ahead.
// Approving it calls an admitted mutation with the input, as the plan's caller. The
// reasons must be those that its rule gives, or staff are asked again.
func Referral[In any](mutation string, in In, reasons []task.Reason) Step {
	return Step{writeName: mutation, input: in, reasons: reasons}
}

// waitingPlan returns the plan that is recorded instead of the one that was rolled back.
func (r *referral) waitingPlan(request Request) Plan {
	// A subject that the plan was to create has an id that will never exist, and reads as null.
	return Plan{PersonID: r.plan.PersonID, SubjectID: r.plan.SubjectID, Steps: []Step{Referral(request.Mutation, request.Input, r.reasons)}}
}

// requester is the part of the caller that the login does not give. A waiting request stores it as its output.
type requester struct {
	PersonID       value.ID `json:"personId,omitzero"`
	CustomerNumber string   `json:"customerNumber,omitzero"`
}

func (op *Operation) awaitStaff(caller auth.Caller, reasons []task.Reason) (err error) {
	op.phase, op.Status, op.reasons = phaseApproval, AwaitingStaff, reasons
	op.output, err = json.Marshal(requester{caller.PersonID, caller.CustomerNumber})
	return err
}

func (op *Operation) requester() (auth.Caller, error) {
	var who requester
	err := json.Unmarshal(op.output, &who)
	issuer, subject, _ := strings.Cut(op.RequestedBy, " ")
	return auth.Caller{Issuer: issuer, Subject: subject, Role: op.RequestedAs, PersonID: who.PersonID, CustomerNumber: who.CustomerNumber}, err
}

func openRequestTask(tx *event.Tx, op *Operation, reasons []task.Reason) error {
	return task.Open(tx, task.Task{
		Kind: CustomerRequest, Cause: string(op.ID), PersonID: op.PersonID, SubjectID: op.SubjectID, OperationID: op.ID,
		Reasons: slices.Concat(reasons, task.Because(msgApprove, op.Kind)),
	})
}

// approval is in the context when an approved mutation is called again. It tells
// Submit to replace the waiting operation with the new plan.
type approval struct {
	decision
	task *task.Task
	// seen are the reasons that staff saw when they approved.
	seen []task.Reason
}

type approvalKey struct{}

func approvalOf(ctx context.Context) *approval {
	approved, _ := ctx.Value(approvalKey{}).(*approval)
	return approved
}

// approve checks a request again and queues its writes. If it is refused now, it fails.
func (e *Engine) approve(ctx context.Context, t *task.Task, d decision, seen []task.Reason) error {
	op, err := operations.Get(e.db.Read(ctx), t.OperationID)
	if err != nil {
		return err
	}
	admitted, known := e.admitted[op.writeName]
	if op.phase != phaseApproval {
		return value.Refuse(value.Conflict, "", msgTaskClosed)
	} else if !known {
		return fmt.Errorf("this release cannot approve %s", op.writeName)
	}
	caller, err := op.requester()
	if err != nil {
		return err
	}
	err = admitted.replay(context.WithValue(ctx, approvalKey{}, &approval{d, t, seen}), caller, op.input, string(op.ID))

	if again, ok := errors.AsType[*referral](err); ok {
		why := cmp.Or(again.held, &task.Reason{Key: msgNewReason})
		return cmp.Or[error](e.updateWaiting(ctx, t, func(tx *event.Tx, op *Operation) error {
			return openRequestTask(tx, op, again.reasons)
		}), value.Refuse(value.Conflict, "", why.Key, why.Args...))
	}
	if refusal, ok := errors.AsType[value.UserErrors](err); ok {
		return cmp.Or(e.failRequest(ctx, t, d, refusal), err)
	}
	return err
}

// ReconsiderAfter makes the approval of a task of this kind also approve its person's waiting
// requests, if their rules no longer ask for staff. Call it before Run.
func (e *Engine) ReconsiderAfter(kind task.Kind) { e.reconsiderKinds = append(e.reconsiderKinds, kind) }

func (e *Engine) reconsider(ctx context.Context, personID value.ID, d decision) error {
	waiting, err := Waiting(e.db.Read(ctx), personID)
	for _, op := range waiting {
		t, err := task.Find(e.db.Read(ctx), CustomerRequest, string(op.ID))
		if t != nil {
			err = e.approve(ctx, t, d, nil)
		}
		// A request that is refused has failed, and one that must go on waiting has its task.
		if _, refused := errors.AsType[value.UserErrors](err); err != nil && !refused {
			return err
		}
	}
	return err
}

// recordApproved is the transaction of a mutation that staff have approved.
func (e *Engine) recordApproved(tx *event.Tx, request Request, approved *approval, makePlan planner) (op *Operation, steps []*Operation, err error) {
	waiting, err := findWaiting(tx, approved.task)
	if err != nil {
		return nil, nil, err
	}
	plan, err := makePlan(tx)
	if err != nil {
		return nil, nil, err
	}
	rows, steps, err := e.operationsOf(tx, request, plan, waiting.ID)
	if err != nil {
		return nil, nil, err
	}
	op = rows[0]
	op.ID, op.ParentID, op.Kind, op.CreatedAt = waiting.ID, waiting.ParentID, waiting.Kind, waiting.CreatedAt
	op.idempotencyKey, op.inputHash, op.revision = waiting.idempotencyKey, waiting.inputHash, waiting.revision+1
	if op.phase == phaseApproval { // It would share its task's cause with the one just decided.
		return nil, nil, &referral{plan: plan, reasons: op.reasons}
	}
	if err := approved.close(tx, approved.task); err != nil {
		return nil, nil, err
	}
	// It joins its lanes now, behind all that was accepted while it waited.
	if err := e.appendAll(tx, rows...); err != nil {
		return nil, nil, err
	}
	return op, steps, e.updateParent(tx, op)
}

func (e *Engine) decline(ctx context.Context, t *task.Task, d decision) error {
	refusal := value.Refuse(value.Declined, "", msgDeclined)
	if d.note != nil {
		refusal = value.Refuse(value.Declined, "", msgDeclinedWhy, *d.note)
	}
	return e.failRequest(ctx, t, d, refusal)
}

func (e *Engine) failRequest(ctx context.Context, t *task.Task, d decision, why value.UserErrors) error {
	return e.updateWaiting(ctx, t, func(tx *event.Tx, op *Operation) error {
		if err := d.close(tx, t); err != nil {
			return err
		}
		return e.endRequest(tx, op, Failed, why)
	})
}

func (e *Engine) endRequest(tx *event.Tx, op *Operation, status Status, why value.UserErrors) error {
	op.phase, op.Status, op.Errors = phaseDone, status, why
	if err := task.Close(tx, CustomerRequest, string(op.ID)); err != nil {
		return err
	}
	return e.save(tx, op, true)
}

func (e *Engine) updateWaiting(ctx context.Context, t *task.Task, change func(*event.Tx, *Operation) error) error {
	return e.log.UpdateFor(ctx, []value.ID{t.PersonID}, func(tx *event.Tx) error {
		op, err := findWaiting(tx, t)
		if err != nil {
			return err
		}
		return change(tx, op)
	})
}

func findWaiting(r db.Reader, t *task.Task) (*Operation, error) {
	op, err := operations.Find(r, db.Eq("id", t.OperationID), db.Eq("phase", phaseApproval))
	if op == nil {
		return nil, cmp.Or[error](err, value.Refuse(value.Conflict, "", msgTaskClosed))
	}
	return op, nil
}

// Waiting returns a person's requests that wait for staff, oldest first.
func Waiting(r db.Reader, personID value.ID) ([]*Operation, error) {
	return operations.All(r, db.Where("person_id = ? AND phase = ?", personID, phaseApproval), db.Asc("sequence"))
}

// Withdraw cancels one of the requests that Waiting returned, with a reason that the customer can read.
func (e *Engine) Withdraw(tx *event.Tx, op *Operation, why value.UserErrors) error {
	return e.endRequest(tx, op, Cancelled, why)
}
