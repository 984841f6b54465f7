package timeline

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// All matches every event.
var All db.Cond

// Lines matches the events that a timeline shows: one for each thing that happened.
var Lines = db.Where(`CASE
	WHEN kind = 'NOTICE_CREATED' THEN FALSE
	WHEN kind = 'OPERATION_UPDATED' THEN ` + isLatest + ` AND NOT ` + isStep + `
	WHEN kind IN ` + standaloneKinds + ` THEN TRUE
	WHEN kind = 'TASK_UPDATED' THEN ` + isLatest + ` AND NOT ` + isSideEffect + `
	WHEN status = 'APPROVED' AND ` + hasApprovalOperation + ` THEN FALSE
	ELSE (status IS NULL OR status <> ` + previousStatus + `) AND NOT ` + isSideEffect + `
END`)

const (
	// standaloneKinds are the kinds of event that always get a line.
	standaloneKinds = `('BILL_ISSUED', 'PARKING_INVOICE_ISSUED')`

	isLatest = `NOT EXISTS (SELECT 1 FROM events AS later WHERE later.subject_id = events.subject_id AND later.position > events.position)`

	isStep = `EXISTS (SELECT 1 FROM operations WHERE operations.id = events.subject_id AND operations.parent_id IS NOT NULL)`

	// hasApprovalOperation is true for a debit that was approved through the gateway, whose operation has the line.
	// isSideEffect misses it if Micropayment's notification came before its answer, in a transaction of its own.
	hasApprovalOperation = `EXISTS (SELECT 1 FROM operations WHERE operations.subject_id = events.subject_id AND operations.write_name = '` + debit.ApproveWrite + `')`

	// previousStatus is the status in the subject's previous event. A contract without one counts as active.
	previousStatus = `COALESCE((SELECT earlier.status FROM events AS earlier
		WHERE earlier.subject_id = events.subject_id AND earlier.position < events.position AND earlier.kind = events.kind
		ORDER BY earlier.position DESC LIMIT 1), 'ACTIVE')`

	// isSideEffect is true if the same transaction has an event that describes the change better.
	// The events of a transaction have the same time and adjacent positions.
	isSideEffect = `EXISTS (SELECT 1 FROM events AS cause
		WHERE cause.person_id = events.person_id AND cause.position BETWEEN events.position - 500 AND events.position + 500
		AND cause.at = events.at AND (cause.kind = 'OPERATION_UPDATED' OR cause.kind IN ` + standaloneKinds + `))`
)
