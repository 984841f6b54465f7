package schleupen

import (
	"context"
	"net/http"
	"strings"

	"github.com/stadttor/stadttor/connectors"
)

// Outcome is what the status of a task or process means.
type Outcome string

// The outcomes. Only Succeeded and Failed are final.
const (
	Pending   Outcome = "pending"
	Succeeded Outcome = "succeeded"
	Failed    Outcome = "failed"
	// NeedsClerk means the task failed, but a clerk can still carry it out in
	// Schleupen.CS. Sending it again could apply it twice.
	NeedsClerk Outcome = "needs clerk"
	// Unrecognised means the vendor gave a code that the manual does not list.
	Unrecognised Outcome = "unrecognised"
)

// TaskCode is a task's processing status. Codes not listed here are passed on.
type TaskCode string

// The codes. Those ending in Unnotified add that the vendor could not tell the
// business process to which the task belongs.
const (
	TaskImporting            TaskCode = "IS"
	TaskWaiting              TaskCode = "IW"
	TaskRunning              TaskCode = "VW"
	TaskSucceeded            TaskCode = "VI"
	TaskFailed               TaskCode = "VE"
	TaskNeedsClerk           TaskCode = "VM"
	TaskSucceededUnnotified  TaskCode = "GI"
	TaskFailedUnnotified     TaskCode = "GE"
	TaskNeedsClerkUnnotified TaskCode = "GM"
)

// Task is the status of a Vorgang: a change that the vendor processes in the background.
type Task struct {
	ID          string   `json:"id"`                   // Id
	Code        TaskCode `json:"code"`                 // Status
	Description string   `json:"description,omitzero"` // Statusbezeichnung
	Problem     string   `json:"problem,omitzero"`     // Fehler
}

// Outcome returns what the task's code means.
func (t Task) Outcome() Outcome {
	switch TaskCode(strings.ToUpper(strings.TrimSpace(string(t.Code)))) {
	case TaskImporting, TaskWaiting, TaskRunning:
		return Pending
	case TaskSucceeded, TaskSucceededUnnotified:
		return Succeeded
	case TaskFailed, TaskFailedUnnotified:
		return Failed
	case TaskNeedsClerk, TaskNeedsClerkUnnotified:
		return NeedsClerk
	default:
		return Unrecognised
	}
}

// Task returns a task's status (GET Vorgangsstatus/{id}). No error, not even
// ErrNoStatus, says anything about the write that the id belongs to.
func (c *Client) Task(ctx context.Context, id string) (Task, error) {
	b := new(builder)
	var task Task
	err := c.send(ctx, call{op: "Task", method: http.MethodGet, path: "/Vorgangsstatus/" + b.segment("Id", id), builder: b},
		func(response *connectors.Response) (err error) {
			task, err = readTask(response.Body)
			return err
		})
	return task, err
}

func readTask(body []byte) (Task, error) {
	var answer struct {
		ID          scalar `json:"Id"`
		Code        scalar `json:"Status"`
		Description scalar `json:"Statusbezeichnung"`
		Problem     scalar `json:"Fehler"`
	}
	if decode(body, &answer) != nil || answer.ID == "" || answer.Code == "" {
		return Task{}, errUnreadable
	}
	return Task{
		ID: string(answer.ID), Code: TaskCode(answer.Code),
		Description: string(answer.Description), Problem: plainText(answer.Problem),
	}, nil
}
