package debit

import "time"

const (
	day = 24 * time.Hour
	// objectionWindow covers the eight weeks in which a payer needs no reason for a return.
	objectionWindow = 70 * day
	// ReturnWindow covers the 13 months in which a debit without a mandate can be returned.
	ReturnWindow = 400 * day
)

// checkAges are the times after its last transaction at which a collected debit is checked. Most
// returns come in the first days. sessionList cannot replace this: it returns ids, but no status.
var checkAges = []time.Duration{day, 3 * day, 7 * day, 14 * day, 28 * day, 42 * day, 56 * day, objectionWindow, 200 * day, ReturnWindow}

// nextCheck returns when to ask about a session in case a notification was lost, or nil for never.
func nextCheck(session *Session, now time.Time, sweep time.Duration) *time.Time {
	lastChange := session.CreatedAt
	if session.approvedAt.After(lastChange) {
		lastChange = session.approvedAt
	}
	for _, t := range session.Transactions {
		if t.At.After(lastChange) {
			lastChange = t.At
		}
	}
	switch idle := now.Sub(lastChange); {
	case session.Status.Void():
		return nil
	case session.key == "":
		return session.ApproveBy
	case session.Status == AwaitingApproval || session.Status == Approved:
		return new(now.Add(max(sweep, min(idle, day))))
	case session.Status == Reversed:
		return new(now.Add(max(sweep, min(idle/2, 7*day))))
	default:
		for _, age := range checkAges {
			if idle < age {
				return new(now.Add(max(sweep, age-idle)))
			}
		}
		return nil
	}
}
