package operation

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const maxKeyLength = 255

var (
	msgKeyReused = value.NewMessage("operation.keyReused",
		"This idempotency key was used for another request. Use a new key for each new request.",
		"Dieser Idempotenzschlüssel wurde schon für eine andere Anfrage benutzt. Jede neue Anfrage braucht einen neuen.")
	msgKeyInvalid = value.NewMessage("operation.keyInvalid",
		"An idempotency key has 1 to 255 characters.",
		"Ein Idempotenzschlüssel hat 1 bis 255 Zeichen.")
)

// Request is a mutation as its caller made it.
type Request struct {
	Caller auth.Caller
	// Mutation is its name in the schema.
	Mutation string
	Key      string
	// Input is compared, as JSON, with that of an earlier request with the key.
	// A field added after a release needs the tag omitzero to keep them equal.
	Input any
	// Before, if set, runs ahead of the plan and outside any transaction, for a
	// fresh look at a vendor. A request that is a repeat skips it.
	Before func(context.Context) error
}

// Plan is what a mutation comes to. With one step the operation is that write;
// with several it sums them up; with none it has succeeded already.
type Plan struct {
	// PersonID is whom it concerns, if anyone.
	PersonID value.ID
	// SubjectID is the object that the mutation answers with.
	SubjectID value.ID
	// StaffOnly hides the operation and its events from the customer.
	StaffOnly bool
	Steps     []Step

	// retries is the failed step that Retry records again.
	retries *Operation
	// shortfall is what a plan without steps could not do.
	shortfall value.UserErrors
}

type planner = func(*event.Tx) (Plan, error)

// Submit records a mutation, starts it, and returns it when it has ended or
// after Options.Wait. The same request again returns the same operation.
//
// plan runs in the recording transaction. It checks the input and the caller's
// right to its objects, and stores what exists at once. If it returns an error,
// such as value.UserErrors, nothing is recorded. A customer's request is also
// subject to the mutation's Rule.
func (e *Engine) Submit(ctx context.Context, request Request, plan func(*event.Tx) (Plan, error)) (*Operation, error) {
	if err := request.Caller.Require(auth.Customer, auth.Agent); err != nil {
		return nil, err
	}
	// The client's hanging up changes nothing.
	steady := context.WithoutCancel(ctx)
	approved := approvalOf(ctx)
	plan = e.prepare(steady, request, approved, plan)
	var op *Operation
	var steps []*Operation
	record := func(tx *event.Tx) (err error) {
		if approved != nil {
			op, steps, err = e.recordApproved(tx, request, approved, plan)
		} else {
			op, steps, err = e.accept(tx, request, plan)
		}
		return err
	}
	err := e.log.Update(steady, record)
	if referred, ok := errors.AsType[*referral](err); ok && approved == nil {
		plan = func(*event.Tx) (Plan, error) { return referred.standIn(request), nil }
		err = e.log.Update(steady, record)
	}
	if err != nil {
		return nil, err
	}
	if e.hurry(steps...); approved != nil {
		return op, nil
	}
	return e.await(ctx, op.ID)
}

// prepare does what comes before the transaction, and returns the plan under its rules.
// A failure becomes the plan's, so that a twin that was recorded meanwhile still wins.
func (e *Engine) prepare(ctx context.Context, request Request, approved *approval, plan planner) planner {
	err := checkKey(request.Key)
	if err == nil && request.Before != nil {
		var repeats int
		if approved == nil {
			repeats, err = operations.Count(e.db.Read(ctx), byKey(request.Caller, request.Key))
		}
		if err == nil && repeats == 0 {
			err = request.Before(ctx)
		}
	}
	var rule boundRule
	if err == nil {
		rule, err = e.ruleFor(ctx, request)
	}
	if err != nil {
		return func(*event.Tx) (Plan, error) { return Plan{}, err }
	}
	return e.judged(request, rule, approved, plan)
}

func checkKey(key string) error {
	if strings.TrimSpace(key) == "" || len([]rune(key)) > maxKeyLength {
		return refuseKey(value.Invalid, msgKeyInvalid)
	}
	return nil
}

// Enqueue is Submit inside a transaction of the caller's, for writes that the
// gateway starts by itself. It does not wait.
func (e *Engine) Enqueue(tx *event.Tx, request Request, plan func(*event.Tx) (Plan, error)) (*Operation, error) {
	op, _, err := e.accept(tx, request, plan)
	return op, err
}

func (e *Engine) accept(tx *event.Tx, request Request, makePlan func(*event.Tx) (Plan, error)) (op *Operation, steps []*Operation, err error) {
	if err := checkKey(request.Key); err != nil {
		return nil, nil, err
	}
	input, err := json.Marshal(request.Input)
	if err != nil {
		return nil, nil, err
	}
	sum := sha256.Sum256(slices.Concat([]byte(request.Mutation), input))
	hash := hex.EncodeToString(sum[:])

	op, err = operations.Find(tx, byKey(request.Caller, request.Key))
	switch {
	case err != nil:
		return nil, nil, err
	case op == nil:
	case op.inputHash != hash:
		return nil, nil, refuseKey(value.KeyReused, msgKeyReused)
	default:
		// A key does not outlast its caller's right to the operation.
		if visible, err := operations.Find(tx, db.Eq("id", op.ID), visibleTo(request.Caller)); visible == nil {
			return nil, nil, cmp.Or(err, error(refuseKey(value.KeyReused, msgKeyReused)))
		}
		return op, nil, nil
	}

	plan, err := makePlan(tx)
	if err != nil {
		return nil, nil, err
	}
	if plan.retries != nil {
		op, err = e.insertRetry(tx, request, hash, plan.retries)
		return op, []*Operation{op}, err
	}
	rows, steps, err := e.rowsOf(tx, request, plan, Prefix.New())
	if err != nil {
		return nil, nil, err
	}
	rows[0].idempotencyKey, rows[0].inputHash = request.Key, hash
	return rows[0], steps, appendAll(tx, rows...)
}

func refuseKey(code value.UserErrorCode, message value.Message) value.UserErrors {
	return value.UserErrors{{Code: code, Key: message, Field: []string{"idempotencyKey"}}}
}

func (e *Engine) newOperation(tx *event.Tx, request Request, plan Plan) Operation {
	return Operation{
		Kind: request.Mutation, PersonID: plan.PersonID, SubjectID: plan.SubjectID,
		RequestedBy: request.Caller.Login(), RequestedAs: request.Caller.Role, CreatedAt: tx.Now, origin: trail.OriginOf(tx.Context()),
		staffOnly: plan.StaffOnly, phase: phaseSteps, waitingSince: tx.Now, expiresAt: tx.Now.Add(e.options.Expiry),
	}
}

// rowsOf returns the operations that a plan comes to, the whole first, and its steps among them.
func (e *Engine) rowsOf(tx *event.Tx, request Request, plan Plan, id value.ID) (rows, steps []*Operation, err error) {
	whole := e.newOperation(tx, request, plan)
	whole.ID = id
	steps = make([]*Operation, len(plan.Steps))
	for i, step := range plan.Steps {
		if steps[i], err = e.newStep(tx, request.Caller, whole, step); err != nil {
			return nil, nil, err
		}
	}

	rows = append([]*Operation{&whole}, steps...)
	switch {
	case plan.shortfall != nil:
		whole.phase, whole.Status, whole.Errors = phaseDone, PartiallySucceeded, plan.shortfall
	case len(steps) == 0:
		whole.phase, whole.Status = phaseDone, Succeeded
	case len(steps) == 1 && steps[0].SubjectID == whole.SubjectID && steps[0].staffOnly == whole.staffOnly:
		steps[0].ParentID, rows = "", steps
	default:
		whole.sumUp(steps)
	}
	return rows, steps, nil
}

// appendAll stores new operations after all that were accepted before.
func appendAll(tx *event.Tx, rows ...*Operation) error {
	last, err := db.Value[int64](tx, `SELECT COALESCE(MAX(sequence), 0) FROM operations`)
	if err != nil {
		return err
	}
	for i, row := range rows {
		row.Sequence = last + 1 + int64(i)
		announce(tx, row)
		store := operations.Insert
		if row.revision > 0 { // An approved request replaces the row in which it waited.
			store = operations.Put
		}
		if err := store(tx.Tx, row); err != nil {
			return err
		}
		if row.phase == phaseApproval {
			if err := openRequestTask(tx, row, row.reasons); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Engine) newStep(tx *event.Tx, caller auth.Caller, op Operation, step Step) (*Operation, error) {
	input, err := json.Marshal(step.input)
	if err != nil {
		return nil, fmt.Errorf("encode %s: %w", step.writeName, err)
	}
	op.ID, op.ParentID, op.SubjectID = Prefix.New(), op.ID, cmp.Or(step.SubjectID, op.SubjectID)
	op.staffOnly = op.staffOnly || step.StaffOnly
	op.writeName, op.input, op.tags = step.writeName, input, step.Tags
	if step.reasons != nil {
		return &op, op.awaitStaff(caller, step.reasons)
	}
	vendor := e.kinds[step.writeName].declaration().Vendor
	if _, configured := e.options.Vendors[vendor]; !configured {
		return nil, value.NotConfigured(vendor)
	}
	op.Vendor, op.lane = &vendor, string(vendor)+" "+string(cmp.Or(step.Lane, op.SubjectID, op.ID))
	op.phase, op.Status, op.dueAt = phaseSend, Queued, &tx.Now
	return &op, nil
}
