// Package operation is the journal of writes. Each is recorded before it is sent,
// sent at most once unless a repeat is safe, and followed to its end. The table
// is also the queue. docs/guarantees.md has the state diagram.
package operation

import (
	"encoding/json"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/telemetry/trail"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks operations' ids.
const Prefix value.Prefix = "op"

// Status is the state of an operation, as clients see it.
type Status string

// The statuses.
const (
	Queued             Status = "QUEUED"
	Running            Status = "RUNNING"
	Succeeded          Status = "SUCCEEDED"
	PartiallySucceeded Status = "PARTIALLY_SUCCEEDED"
	Failed             Status = "FAILED"
	Cancelled          Status = "CANCELLED"
	NeedsReview        Status = "NEEDS_REVIEW"
	AwaitingStaff      Status = "AWAITING_STAFF"
)

// Finished reports whether the status is final.
func (s Status) Finished() bool {
	return s != Queued && s != Running && s != NeedsReview && s != AwaitingStaff
}

// phase is what the engine does next with an operation.
type phase string

const (
	phaseSend     phase = "send"     // waits for its turn
	phaseSending  phase = "sending"  // claimed; its due time is the send deadline
	phaseLookUp   phase = "look-up"  // the answer was lost; ask the vendor
	phaseFollow   phase = "follow"   // the vendor is working on it
	phaseReview   phase = "review"   // waits for a person
	phaseApproval phase = "approval" // waits for staff, and has no plan yet
	phaseSteps    phase = "steps"    // its status follows from its steps
	phaseDone     phase = "done"
)

// blocksLane matches the operations that later ones in their lane must wait for: all that may
// still reach the vendor. It is the condition of the index operations_in_lane.
const blocksLane = `phase IN ('send', 'sending', 'look-up', 'review')`

// Operation is one write, or the parent of several steps.
type Operation struct {
	ID value.ID
	// Sequence is the order in which operations were accepted.
	Sequence int64
	ParentID value.ID
	// RetriedAsID is the step that took this failed one's place, if any.
	RetriedAsID value.ID
	// Kind is the mutation's name.
	Kind      string
	Status    Status
	Vendor    *value.Vendor
	PersonID  value.ID
	SubjectID value.ID
	Errors    []value.UserError
	Progress  *Progress
	// RequestedBy is the caller's login, and RequestedAs their role.
	RequestedBy string
	RequestedAs auth.Role
	// AttemptCount is how often it was claimed for sending.
	AttemptCount         int
	Settlements          []Settlement
	CreatedAt, UpdatedAt time.Time

	staffOnly      bool
	idempotencyKey string
	inputHash      string
	origin         trail.Origin

	writeName     string
	input, output json.RawMessage
	tags          []string
	lane          string
	// address is the vendor's when the write was accepted.
	address string
	phase   phase
	// revision grows with every change, so that a poll's result can tell
	// whether it is out of date.
	revision int64
	// passesOn is Step.PassesOn.
	passesOn bool
	// uncertain is set once an attempt's outcome was unknown, and is never cleared.
	uncertain bool
	// announced is the status in the operation's latest event.
	announced Status
	dueAt     *time.Time
	// waitingSince is when the present run of retries or polls began.
	waitingSince time.Time
	expiresAt    time.Time
	// claimedAt is when the present job began. It is not stored.
	claimedAt time.Time
	// reasons are for the task of a new request that waits for staff. They are not stored.
	reasons []task.Reason
}

// Progress is what the vendor reports about long-running work.
type Progress struct {
	Code     string   `json:"code,omitempty"`
	Text     *string  `json:"text,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// IsNode marks Operation as a value.Node.
func (*Operation) IsNode() {}

// WriteName is the name of the write's Kind, or of the mutation that waits for staff.
func (op *Operation) WriteName() string { return op.writeName }

// Request returns, as JSON, what the write sends to its vendor.
func (op *Operation) Request() *string {
	if op.writeName == "" || op.purged() {
		return nil
	}
	return new(string(op.input))
}

// purged reports whether a write's input has been removed, for its age or with its person.
func (op *Operation) purged() bool { return op.phase == phaseDone && string(op.input) == "null" }

var operations = db.NewTable("operations", func(op *Operation) []db.Column {
	return []db.Column{
		db.Col("id", &op.ID),
		db.Col("sequence", &op.Sequence).Fixed(),
		db.Blank("parent_id", &op.ParentID).Fixed(),
		db.Blank("retried_as", &op.RetriedAsID),
		db.Col("kind", &op.Kind).Fixed(),
		db.Col("status", &op.Status),
		db.Col("vendor", &op.Vendor).Fixed(),
		db.Blank("person_id", &op.PersonID).Fixed(),
		db.Blank("subject_id", &op.SubjectID).Fixed(),
		db.Col("staff_only", &op.staffOnly),
		db.Col("passes_on", &op.passesOn).Fixed(),
		db.Col("caller", &op.RequestedBy).Fixed(),
		db.Col("caller_role", &op.RequestedAs),
		db.Blank("idempotency_key", &op.idempotencyKey).Fixed(),
		db.Col("input_hash", &op.inputHash),
		db.JSON("errors", &op.Errors),
		db.JSON("progress", &op.Progress),
		db.JSON("settlements", &op.Settlements),
		db.Col("created_at", &op.CreatedAt),
		db.Col("updated_at", &op.UpdatedAt),
		db.Col("write_name", &op.writeName),
		db.JSON("input", &op.input),
		db.JSON("output", &op.output),
		db.JSON("tags", &op.tags),
		db.Col("lane", &op.lane).Fixed(),
		db.Col("address", &op.address).Fixed(),
		db.Col("phase", &op.phase),
		db.Col("attempt", &op.AttemptCount),
		db.Col("revision", &op.revision),
		db.Col("uncertain", &op.uncertain),
		db.Col("announced", &op.announced),
		db.Col("due_at", &op.dueAt),
		db.Col("waiting_since", &op.waitingSince),
		db.Col("expires_at", &op.expiresAt),
		db.Col("request_id", &op.origin.RequestID),
		db.Col("trace_parent", &op.origin.TraceParent),
	}
})
