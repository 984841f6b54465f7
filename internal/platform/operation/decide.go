package operation

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxTasksPerRequest = 500
	maxNoteLength      = 2000
)

var (
	msgTaskCount     = value.NewMessage("task.count", "Name 1 to {0} tasks.", "Bitte 1 bis {0} Aufgaben angeben.")
	msgTaskClosed    = value.NewMessage("task.closed", "This task is closed already.", "Diese Aufgabe ist schon erledigt.")
	msgWrongDecision = value.NewMessage("task.wrongDecision",
		"This task does not take that decision; see its text.", "Diese Aufgabe lässt die Entscheidung nicht zu; siehe ihren Text.")
)

// DecideInput is one decision about any number of tasks.
type DecideInput struct {
	TaskIDs  []value.ID
	Decision task.Decision
	Note     *string
}

// TaskHandler carries a decision out, in the transaction that closes the task. The
// task has its Decision and Note already. An error leaves it open.
type TaskHandler func(tx *event.Tx, staff auth.Caller, t *task.Task) error

// HandleTasks registers a kind's handler. Without one a decision only closes the task.
func (e *Engine) HandleTasks(kind task.Kind, handler TaskHandler) { e.taskHandlers[kind] = handler }

// decision is who decided what.
type decision struct {
	staff auth.Caller
	is    task.Decision
	note  *string
}

func (d decision) close(tx *event.Tx, t *task.Task) error {
	return t.Decide(tx, d.is, d.staff.Login(), d.note)
}

// DecideTasks decides each task in a transaction of its own, so that one failure does not
// block the others. If the input names an invalid task, none is decided.
func (e *Engine) DecideTasks(ctx context.Context, caller auth.Caller, in DecideInput, key string) (*Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	d := decision{caller, in.Decision, value.OrNil(strings.TrimSpace(value.OrZero(in.Note)))}
	var plan Plan
	request := Request{Caller: caller, Mutation: "decideTasks", Key: key, Input: in, Before: func(ctx context.Context) error {
		tasks, err := e.namedTasks(ctx, in)
		if err != nil {
			return err
		}
		plan, err = e.decideEach(ctx, tasks, d)
		return err
	}}
	return e.Submit(ctx, request, func(*event.Tx) (Plan, error) { return plan, nil })
}

func (e *Engine) namedTasks(ctx context.Context, in DecideInput) ([]*task.Task, error) {
	check := value.NewCheck()
	check.That(len(in.TaskIDs) > 0 && len(in.TaskIDs) <= maxTasksPerRequest, "taskIds", msgTaskCount, strconv.Itoa(maxTasksPerRequest))
	check.OptionalText("note", in.Note, maxNoteLength)
	if err := check.Err(); err != nil {
		return nil, err
	}
	found, err := task.New(e.db).ByIDs(ctx, auth.Gateway, in.TaskIDs)
	if err != nil {
		return nil, err
	}
	tasks := make([]*task.Task, len(in.TaskIDs))
	for i, id := range in.TaskIDs {
		t, at := found[id], check.Item("taskIds", i)
		if tasks[i] = t; t == nil {
			at.Fail(value.NotFound, "", value.Missing("")[0].Key)
		} else if t.ClosedAt == nil {
			at.That(slices.Contains(t.Decisions(), in.Decision), "", msgWrongDecision)
		}
	}
	return tasks, check.Err()
}

func (e *Engine) decideEach(ctx context.Context, tasks []*task.Task, d decision) (Plan, error) {
	defer e.Wake()
	plan, decided := Plan{StaffOnly: true}, 0
	for i, t := range tasks {
		err := e.decideTask(ctx, t, d)
		if err == nil && d.is == task.Approve && slices.Contains(e.reconsiderKinds, t.Kind) {
			err = e.reconsider(ctx, t.PersonID, d)
		}
		refusals, refused := errors.AsType[value.UserErrors](err)
		switch {
		case err == nil:
			decided++
		case !refused:
			return plan, err // A repeated request skips the tasks that are decided.
		}
		for _, refusal := range refusals {
			refusal.Field = []string{"input", "taskIds", strconv.Itoa(i)}
			plan.partialErrors = append(plan.partialErrors, refusal)
		}
	}
	if decided == 0 {
		return plan, plan.partialErrors
	}
	if len(tasks) == 1 {
		plan.PersonID, plan.SubjectID = tasks[0].PersonID, tasks[0].ID
	}
	return plan, nil
}

func (e *Engine) decideTask(ctx context.Context, t *task.Task, d decision) error {
	switch {
	case t.ClosedAt != nil && value.OrZero(t.Decision) == d.is:
		return nil
	case t.Kind == CustomerRequest && d.is == task.Approve:
		// Approving an earlier task in this request may have approved this one too.
		if now, err := task.Get(e.db.Read(ctx), t.ID); err != nil || now != nil && value.OrZero(now.Decision) == d.is {
			return err
		}
		return e.approve(ctx, t, d, t.Reasons)
	case t.Kind == CustomerRequest:
		return e.decline(ctx, t, d)
	}
	return e.log.UpdateFor(ctx, []value.ID{t.PersonID}, func(tx *event.Tx) error {
		t, err := task.Get(tx, t.ID)
		if err != nil {
			return err
		}
		if t == nil || t.ClosedAt != nil {
			return value.Refuse(value.Conflict, "", msgTaskClosed)
		}
		if err := d.close(tx, t); err != nil || e.taskHandlers[t.Kind] == nil {
			return err
		}
		return e.taskHandlers[t.Kind](tx, d.staff, t)
	})
}
