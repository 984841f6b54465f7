package operation

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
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
	msgKeyOld = value.NewMessage("operation.keyOld",
		"This idempotency key was used long ago, and its operation is no longer kept. Use a new key for each new request.",
		"Dieser Idempotenzschlüssel wurde vor langer Zeit benutzt; sein Vorgang ist nicht mehr gespeichert. Jede neue Anfrage braucht einen neuen.")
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
	// fresh read from a vendor. A request that is a repeat skips it.
	Before func(context.Context) error
	// Locks are ids to lock in addition to the defaults: a customer's person, or for staff the owners of the ids in Input.
	Locks []value.ID
}

// Plan is the work that a mutation needs. With one step, the operation is that write. With
// several, it is their parent. With none, it has succeeded already.
type Plan struct {
	// PersonID is whom it concerns, if anyone.
	PersonID value.ID
	// SubjectID is the object that the mutation answers with.
	SubjectID value.ID
	// StaffOnly hides the operation and its events from the customer.
	StaffOnly bool
	Steps     []Step
	// Managed keeps an operation without steps RUNNING, until its workflow ends it with Report.
	Managed bool

	// retries is the failed step that Retry records again.
	retries *Operation
	// partialErrors make a plan without steps PARTIALLY_SUCCEEDED, and say what failed.
	partialErrors value.UserErrors
}

type planner = func(*event.Tx) (Plan, error)

// Submit records a mutation, starts it, and returns it when it has ended or
// after Options.Wait. The same request again returns the same operation.
//
// plan runs in the recording transaction, and again if that needs more locks. It checks the input and the caller's
// right to its objects, and stores what exists at once. If it returns an error,
// such as value.UserErrors, nothing is recorded. A customer's request is also
// subject to the mutation's Rule.
func (e *Engine) Submit(ctx context.Context, request Request, plan func(*event.Tx) (Plan, error)) (*Operation, error) {
	if err := request.Caller.Require(auth.Customer, auth.Agent); err != nil {
		return nil, err
	}
	// The write goes on if the client disconnects.
	detached := context.WithoutCancel(ctx)
	approved := approvalOf(ctx)
	s := &submission{e: e, request: request, mayClaim: true}
	err := s.commit(detached, approved, e.prepare(detached, request, approved, plan))
	if errors.Is(err, errKeyOfOtherAccount) {
		request.Key = accountKey(request.Caller, request.Key)
		return e.Submit(ctx, request, plan)
	}
	if referred, ok := errors.AsType[*referral](err); ok && approved == nil {
		err = s.commit(detached, nil, func(*event.Tx) (Plan, error) { return referred.waitingPlan(request), nil })
	}
	if err != nil {
		return nil, err
	}
	id := s.op.ID
	if s.job != nil {
		recorded := make(chan *Operation, 1)
		go func() { recorded <- e.work(s.job, s.op) }()
		return e.await(ctx, id, recorded)
	}
	if e.wakeQueues(s.steps...); approved != nil || s.earlier == nil && len(s.steps) == 0 {
		return s.op, nil
	}
	return e.await(ctx, id, nil)
}

// prepare runs what must precede the transaction, and returns the planner with its rules. The planner returns any
// error of prepare, so that a concurrent request with the same key that was recorded meanwhile still wins.
func (e *Engine) prepare(ctx context.Context, request Request, approved *approval, plan planner) planner {
	err := checkKey(request.Key)
	if err == nil && request.Before != nil {
		var repeats int
		if approved == nil {
			repeats, err = e.countUses(ctx, request)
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
	return e.withRules(request, rule, approved, plan)
}

// countUses returns how many operations, stored or removed, have the request's key.
func (e *Engine) countUses(ctx context.Context, request Request) (int, error) {
	key := byKey(request.Caller, request.Key)
	return db.Value[int](e.db.Read(ctx), `SELECT (SELECT COUNT(*) FROM operations WHERE `+key.SQL()+`) + (SELECT COUNT(*) FROM used_keys WHERE digest = ?)`,
		append(key.Args(), keyDigest(request.Caller.Login(), request.Key))...)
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
	if err := checkKey(request.Key); err != nil {
		return nil, err
	}
	s := &submission{e: e, request: request}
	s.queueKeyLookUp(tx.Tx)
	if err := tx.Flush(); err != nil {
		return nil, err
	}
	if err := s.accept(tx, plan); errors.Is(err, errKeyOfOtherAccount) {
		request.Key = accountKey(request.Caller, request.Key)
		return e.Enqueue(tx, request, plan)
	} else if err != nil {
		return nil, err
	}
	tx.AfterCommit(func() { e.wakeQueues(s.steps...) })
	return s.op, nil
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

// operationsOf builds a plan's operations. rows are all that must be stored, the
// top-level one first; steps are the writes among them.
func (e *Engine) operationsOf(tx *event.Tx, request Request, plan Plan, id value.ID) (rows, steps []*Operation, err error) {
	if err := lockPlan(tx, plan); err != nil {
		return nil, nil, err
	}
	parent := e.newOperation(tx, request, plan)
	parent.ID = id
	steps = make([]*Operation, len(plan.Steps))
	for i, step := range plan.Steps {
		if steps[i], err = e.newStep(tx, request.Caller, parent, step); err != nil {
			return nil, nil, err
		}
	}

	rows = append([]*Operation{&parent}, steps...)
	switch {
	case plan.partialErrors != nil:
		parent.phase, parent.Status, parent.Errors = phaseDone, PartiallySucceeded, plan.partialErrors
	case plan.Managed:
		parent.phase, parent.Status = phaseManaged, Running
	case len(steps) == 0:
		parent.phase, parent.Status = phaseDone, Succeeded
	case len(steps) == 1 && steps[0].SubjectID == parent.SubjectID && steps[0].staffOnly == parent.staffOnly:
		steps[0].ParentID, rows = "", steps
	default:
		parent.aggregate(steps)
	}
	return rows, steps, nil
}

func (e *Engine) newStep(tx *event.Tx, caller auth.Caller, op Operation, step Step) (*Operation, error) {
	input, err := json.Marshal(step.input)
	if err != nil {
		return nil, fmt.Errorf("encode %s: %w", step.writeName, err)
	}
	op.ID, op.ParentID, op.SubjectID = Prefix.New(), op.ID, cmp.Or(step.SubjectID, op.SubjectID)
	op.staffOnly, op.passesOn = op.staffOnly || step.StaffOnly, step.PassesOn
	op.writeName, op.input, op.output, op.tags = step.writeName, input, json.RawMessage("null"), step.Tags
	if step.reasons != nil {
		return &op, op.awaitStaff(caller, step.reasons)
	}
	vendor := e.kinds[step.writeName].Vendor
	q, configured := e.queues[vendor]
	if !configured {
		return nil, value.NotConfigured(vendor)
	}
	op.address = q.Address
	op.Vendor, op.lane = &vendor, string(vendor)+" "+string(cmp.Or(step.Lane, op.SubjectID, op.ID))
	op.phase, op.Status, op.dueAt = phaseSend, Queued, &tx.Now
	return &op, nil
}
