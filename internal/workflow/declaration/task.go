package declaration

import (
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Task is open for as long as its declaration is NeedsStaff. Its cause is the declaration's id.
var Task = task.NewKind("DECLARATION", task.Done)

var (
	msgTaskOf = map[Kind]value.Message{
		Termination: value.NewMessage("declaration.task.termination", "A termination has not been carried out.", "Eine Kündigung ist nicht ausgeführt."),
		Withdrawal:  value.NewMessage("declaration.task.withdrawal", "A withdrawal has not been carried out.", "Ein Widerruf ist nicht ausgeführt."),
	}
	msgWhatToDo = value.NewMessage("declaration.task.whatToDo",
		"End its contract with carryOutDeclaration, or mark it as done.", "Bitte den Vertrag mit carryOutDeclaration beenden oder die Aufgabe als erledigt markieren.")
)

// updateTask opens or closes the task, given the declaration's newest operation.
func (d *Declaration) updateTask(tx *event.Tx, op *operation.Operation) error {
	if d.StatusGiven(op) != NeedsStaff {
		return task.Close(tx, Task, string(d.ID))
	}
	reasons := task.Because(msgTaskOf[d.Kind])
	for _, obstacle := range d.ObstaclesGiven(op) {
		reasons = append(reasons, task.Because(obstacle.Key, obstacle.Args...)...)
	}
	return task.Open(tx, task.Task{
		Kind: Task, Cause: string(d.ID), PersonID: d.PersonID, SubjectID: d.ID, OperationID: op.ID,
		Reasons: append(reasons, task.Because(msgWhatToDo)...),
	})
}

// updateTaskOfOperation is an operation.Observer. It updates a declaration's task when its operation changes.
func updateTaskOfOperation(tx *event.Tx, op *operation.Operation) error {
	if op.SubjectID.Prefix() != Prefix {
		return nil
	}
	d, err := declarations.Find(tx, db.Eq("id", op.SubjectID), db.Eq("operation_id", op.ID))
	if d == nil {
		return err
	}
	return d.updateTask(tx, op)
}

// closeByTask is closeDeclaration for staff who work from the list of tasks.
func closeByTask(tx *event.Tx, _ auth.Caller, t *task.Task) error {
	d, err := declarations.Get(tx, t.SubjectID)
	if err != nil {
		return err
	}
	d.ClosedAt, d.Note = &tx.Now, t.Note
	return d.save(tx, Closed)
}
