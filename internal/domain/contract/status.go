package contract

import (
	"fmt"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Status is a contract's stage in its life cycle.
type Status string

// The statuses.
const (
	Pending  Status = "PENDING"
	Active   Status = "ACTIVE"
	Blocked  Status = "BLOCKED"
	Ending   Status = "ENDING"
	Ended    Status = "ENDED"
	Rejected Status = "REJECTED"
)

// Standing is a contract's status and validity, as the vendor reported them.
type Standing struct {
	Status     Status      `json:"status"`
	ValidFrom  *value.Date `json:"validFrom,omitzero"`
	ValidUntil *value.Date `json:"validUntil,omitzero"`
}

// On returns the status on a day. Contracts begin and end by date, without any write.
func (s Standing) On(day value.Date) Status {
	switch {
	case s.Status == Pending || s.Status == Rejected:
		return s.Status
	case s.ValidUntil != nil && day.After(*s.ValidUntil):
		return Ended
	case s.Status == Active && s.ValidFrom != nil && day.Before(*s.ValidFrom):
		return Pending
	default:
		return s.Status
	}
}

// statusOn is Standing.On as an SQL expression.
func statusOn(day value.Date) string {
	return fmt.Sprintf(`CASE
		WHEN status IN ('PENDING', 'REJECTED') THEN status
		WHEN valid_until < '%[1]s' THEN 'ENDED'
		WHEN status = 'ACTIVE' AND valid_from > '%[1]s' THEN 'PENDING'
		ELSE status END`, day)
}
