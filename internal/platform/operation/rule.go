package operation

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Ruling collects a rule's answer to a customer's request. An error in its Check refuses
// the request, AskStaff makes it wait, and otherwise it is allowed.
type Ruling struct {
	value.Check
	// DB is the recording transaction.
	DB     db.Reader
	Caller auth.Caller
	// Day is the one on which the customer asked, also when staff approve later.
	Day value.Date

	reasons []task.Reason
	// held is the reason that approval cannot override, if any.
	held *task.Reason
	// waited is the task of a request that staff are approving.
	waited *task.Task
}

// AskStaff makes the request wait for staff. The message becomes the task's text,
// which the customer never sees.
func (r *Ruling) AskStaff(message value.Message, args ...string) {
	if reason := (task.Reason{Key: message, Args: args}); !slices.ContainsFunc(r.reasons, reason.Equal) {
		r.reasons = append(r.reasons, reason)
	}
}

// Hold is AskStaff for a reason that approval cannot override: the request waits for
// as long as the rule gives it.
func (r *Ruling) Hold(message value.Message, args ...string) {
	r.AskStaff(message, args...)
	r.held = &task.Reason{Key: message, Args: args}
}

// Rule decides whether a customer may ask for something. It runs just before the plan, so it sees
// the data as it was before the request, and an unchecked input. If the plan refuses too, the
// plan's error is returned. The rule runs again when staff approve.
type Rule[In any] func(*Ruling, In) error

// Allow is the rule of a mutation for which owning its object is enough.
func Allow[In any](*Ruling, In) error { return nil }

// Mutation is a service's method that calls Submit with its input, which must
// survive encoding/json.
type Mutation[In any] func(ctx context.Context, caller auth.Caller, in In, key string) (*Operation, error)

// Admit opens a mutation to customers, under a rule. The engine calls it again, as
// the customer, when staff approve a request.
func Admit[In any](e *Engine, name string, mutation Mutation[In], rule Rule[In]) {
	AdmitAfter(e, name, mutation, func(context.Context, auth.Caller, In) (Rule[In], error) { return rule, nil })
}

// AdmitAfter is Admit for a rule that needs to know something from a vendor. loadRule
// runs outside any transaction, must check the caller's right to what it reads, and
// returns the rule.
func AdmitAfter[In any](e *Engine, name string, mutation Mutation[In], loadRule func(context.Context, auth.Caller, In) (Rule[In], error)) {
	if _, taken := e.admitted[name]; taken {
		panic("operation: the mutation " + name + " has two rules")
	}
	e.admitted[name] = admission{
		loadRule: func(ctx context.Context, request Request) (boundRule, error) {
			in, ok := request.Input.(In)
			if !ok {
				return nil, fmt.Errorf("the rule of %s does not take a %T", name, request.Input)
			}
			rule, err := loadRule(ctx, request.Caller, in)
			return func(r *Ruling) error { return rule(r, in) }, err
		},
		replay: func(ctx context.Context, caller auth.Caller, input json.RawMessage, key string) error {
			var in In
			if err := json.Unmarshal(input, &in); err != nil {
				return fmt.Errorf("read the request for %s: %w", name, err)
			}
			_, err := mutation(ctx, caller, in, key)
			return err
		},
	}
}

// admission is what Admit registers, with the input's type hidden.
type admission struct {
	loadRule func(context.Context, Request) (boundRule, error)
	replay   func(ctx context.Context, caller auth.Caller, input json.RawMessage, key string) error
}

type boundRule func(*Ruling) error

// GeneralRule judges every request of a customer, after its plan has run.
type GeneralRule func(r *Ruling, mutation string, plan Plan) error

// AddRule registers a general rule. Call it before Run.
func (e *Engine) AddRule(rule GeneralRule) { e.generalRules = append(e.generalRules, rule) }

// HasRule reports whether a mutation is open to customers. The rule for cancelOperation is part of Cancel.
func (e *Engine) HasRule(mutation string) bool {
	_, admitted := e.admitted[mutation]
	return admitted || mutation == "cancelOperation"
}

// ruleFor loads the request's rule. It returns nil for staff, to whom no rules apply.
func (e *Engine) ruleFor(ctx context.Context, request Request) (boundRule, error) {
	if request.Caller.IsStaff() {
		return nil, nil
	}
	admitted, ok := e.admitted[request.Mutation]
	if !ok {
		return nil, fmt.Errorf("the mutation %s has no rule for customers", request.Mutation)
	}
	return admitted.loadRule(ctx, request)
}

// withRules wraps a planner. The result fails with the rules' refusal, or with a
// *referral if they give a reason that staff have not approved.
func (e *Engine) withRules(request Request, rule boundRule, approved *approval, makePlan planner) planner {
	if rule == nil {
		return makePlan
	}
	return func(tx *event.Tx) (Plan, error) {
		ruling := &Ruling{Check: value.NewCheck(), DB: tx, Caller: request.Caller, Day: value.Today(tx.Now)}
		var seen []task.Reason
		if approved != nil {
			ruling.Day, ruling.waited, seen = value.Today(approved.task.CreatedAt), approved.task, approved.seen
		}
		if err := ruling.Adopt(rule(ruling)); err != nil {
			return Plan{}, err
		}
		plan, err := makePlan(tx)
		for _, general := range e.generalRules {
			if err == nil {
				err = general(ruling, request.Mutation, plan)
			}
		}
		if err := cmp.Or(err, ruling.Err()); err != nil {
			return Plan{}, err
		}
		if ruling.held != nil || slices.ContainsFunc(ruling.reasons, func(r task.Reason) bool { return !slices.ContainsFunc(seen, r.Equal) }) {
			if approved == nil {
				err = checkWaitingLimits(tx, request)
			}
			return Plan{}, cmp.Or[error](err, &referral{plan, ruling.reasons, ruling.held})
		}
		return plan, nil
	}
}
