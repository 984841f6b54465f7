package operation

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Verdict is what a vendor's answer says about a write.
type Verdict int

const (
	// Undecided leaves the write to a person.
	Undecided Verdict = iota
	// Done means the vendor has applied the write.
	Done
	// Pending means the vendor has the write and is working on it.
	Pending
	// NotFound means that a look-up did not find the write. The vendor may still have applied it.
	NotFound
)

// Write is an operation with its typed input and output. Both are stored as
// JSON, so their fields' names are part of the database's format, and a
// graphql.Omittable needs the tag omitzero.
type Write[In, Out any] struct {
	// Op is read-only, except for its Progress, which is stored like Out.
	Op *Operation
	In In
	// Out is what the vendor has told us. It is stored with each verdict.
	Out Out
}

// Kind declares one kind of write. Only Name, Vendor and Send are required.
//
// Its functions report a vendor's failure by returning the connector's error,
// and a refusal in the caller's terms by returning value.UserErrors. Any other
// error counts as an unknown outcome.
type Kind[In, Out any] struct {
	// Name is stored with each operation, so a released one never changes.
	Name   string
	Vendor value.Vendor

	// Precondition runs first in each attempt, since hours can have passed since the
	// write was accepted. value.UserErrors cancel the write with that reason, and any
	// other error but ErrMayBeApplied makes it wait.
	Precondition func(context.Context, *Write[In, Out]) error
	// Prepare makes the checks and harmless calls that come before Send, and can
	// leave what it learns in Out. Whatever fails here, the write was not sent.
	Prepare func(context.Context, *Write[In, Out]) error
	// Send makes the one call that has the effect.
	Send func(context.Context, *Write[In, Out]) (Verdict, error)
	// Follow asks how a Pending write stands. It returns value.UserErrors if the
	// vendor's work has failed.
	Follow func(context.Context, *Write[In, Out]) (Verdict, error)

	// LookUp searches for the effect of a write whose answer was lost. Out may
	// be empty then. Without LookUp the vendor cannot be asked, and the write is
	// NotFound.
	LookUp func(context.Context, *Write[In, Out]) (Verdict, error)
	// Repeatable sends a NotFound write again instead of leaving it to a person.
	// Set it only where a repeat is harmless, or the vendor refuses our own id a
	// second time.
	Repeatable bool
	// VendorKey names the key that a person must give to settle the write as
	// applied, and Adopt checks that key and puts it in Out.
	VendorKey string
	Adopt     func(tx *event.Tx, w *Write[In, Out], key string) (Verdict, error)
	// NeverExpires keeps the write queued for as long as the vendor is down.
	NeverExpires bool

	// Apply stores the confirmed write's data and emits its events, in the
	// transaction that makes it SUCCEEDED. Writes that were Pending can get here
	// out of order; Op.Sequence gives the true one.
	Apply func(*event.Tx, *Write[In, Out]) error
	// Abandon cleans up what the plan created as pending, in the transaction that makes the
	// write FAILED or CANCELLED. A step of such a kind cannot be retried.
	Abandon func(*event.Tx, *Write[In, Out]) error
}

// ErrMayBeApplied is a precondition's way to put a write in review without sending it.
var ErrMayBeApplied = errors.New("the vendor may have this write already")

// Precondition is Kind.Precondition for every write, whatever its kind.
type Precondition func(context.Context, *Operation) error

// AddPrecondition registers a precondition for all writes. Call it before Run.
func (e *Engine) AddPrecondition(p Precondition) { e.preconditions = append(e.preconditions, p) }

// Step is one write of a Plan.
type Step struct {
	// SubjectID is what it changes. The default is the plan's subject.
	SubjectID value.ID
	// Lane groups the writes that go to their vendor in order. The default is the subject.
	Lane value.ID
	// Tags name the cache entries that each attempt invalidates.
	Tags []string
	// StaffOnly hides this step from the customer.
	StaffOnly bool
	// PassesOn marks a step that only forwards a change which the gateway has stored already. A customer cannot cancel it.
	PassesOn bool

	writeName string
	input     any
	// reasons is set in a Referral.
	reasons []task.Reason
}

// Step returns a write of this kind, to be put in a Plan.
func (k *Kind[In, Out]) Step(in In, tags ...string) Step {
	return Step{Tags: tags, writeName: k.Name, input: in}
}

// Decode returns the input and output of an operation, or nil if it is of another kind.
func (k *Kind[In, Out]) Decode(op *Operation) (*Write[In, Out], error) {
	if op.writeName != k.Name {
		return nil, nil
	}
	w := &Write[In, Out]{Op: op}
	if err := json.Unmarshal(op.input, &w.In); err != nil {
		return nil, fmt.Errorf("read the input of %s: %w", op.ID, err)
	}
	if err := json.Unmarshal(op.output, &w.Out); err != nil {
		return nil, fmt.Errorf("read the output of %s: %w", op.ID, err)
	}
	return w, nil
}

// Register makes the engine run a kind of write, and returns it. Call it before Run, and do not change k afterwards.
func Register[In, Out any](e *Engine, k *Kind[In, Out]) *Kind[In, Out] {
	if e.kinds[k.Name] != nil || strings.Contains(k.Name, " ") || k.Send == nil || (k.VendorKey == "") != (k.Adopt == nil) {
		panic("operation: the kind " + k.Name + " is misnamed, incomplete or registered twice")
	}
	e.add(k.Name, hideTypes(k))
	return k
}

// Declaration describes a registered kind.
type Declaration struct {
	Name                     string
	Vendor                   value.Vendor
	VendorKey                string
	Repeatable, NeverExpires bool
	Input, Output            reflect.Type
}
