package timeline

import (
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// All picks every event.
var All db.Cond

// Lines picks, from the table of events, one for each thing that happened.
var Lines = db.Where(`CASE
	WHEN kind = 'NOTICE_CREATED' THEN FALSE
	WHEN kind = 'OPERATION_UPDATED' THEN ` + isLatest + ` AND NOT ` + isStep + `
	WHEN kind IN ` + ownLines + ` THEN TRUE
	WHEN kind = 'TASK_UPDATED' THEN ` + isLatest + ` AND NOT ` + isEcho + `
	WHEN status = 'APPROVED' AND ` + wasApprovedHere + ` THEN FALSE
	ELSE (status IS NULL OR status <> ` + previousStatus + `) AND NOT ` + isEcho + `
END`)

const (
	// ownLines are the kinds that each stand for one thing.
	ownLines = `('BILL_ISSUED', 'PARKING_INVOICE_ISSUED')`

	isLatest = `NOT EXISTS (SELECT 1 FROM events AS later WHERE later.subject_id = events.subject_id AND later.position > events.position)`

	isStep = `EXISTS (SELECT 1 FROM operations WHERE operations.id = events.subject_id AND operations.parent_id IS NOT NULL)`

	// The approval's operation has the line, also where Micropayment's notification overtook its answer.
	wasApprovedHere = `EXISTS (SELECT 1 FROM operations WHERE operations.subject_id = events.subject_id AND operations.write_name = '` + debit.ApproveWrite + `')`

	// A contract that has had no event is taken to have been active.
	previousStatus = `COALESCE((SELECT earlier.status FROM events AS earlier
		WHERE earlier.subject_id = events.subject_id AND earlier.position < events.position AND earlier.kind = events.kind
		ORDER BY earlier.position DESC LIMIT 1), 'ACTIVE')`

	// isEcho is true if the same transaction has an event that describes the change better.
	// The events of a transaction have the same time and adjacent positions.
	isEcho = `EXISTS (SELECT 1 FROM events AS cause
		WHERE cause.person_id = events.person_id AND cause.position BETWEEN events.position - 500 AND events.position + 500
		AND cause.at = events.at AND (cause.kind = 'OPERATION_UPDATED' OR cause.kind IN ` + ownLines + `))`
)
