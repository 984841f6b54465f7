// Package limits bounds what one request and one caller may ask for.
//
// It is not part of the module's Go API.
package limits

import "fmt"

// Limits holds the bounds. Each is a setting; see docs/limits.md.
type Limits struct {
	BodyBytes, JSONValues             int
	Tokens, NameLength                int
	Selections, Overlaps              int
	Depth, IntrospectionDepth         int
	Aliases, Mutations                int
	PageSize, DecimalDigits           int
	Cost, StaffCost                   int
	Subscriptions, StaffSubscriptions int
}

// Error is shown as LIMIT_EXCEEDED.
type Error struct {
	What, Setting string
	Max           int
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s exceeds the limit of %d (%s)", e.What, e.Max, e.Setting)
}

// Check fails if an amount is over the limit that the named setting gives.
func Check(amount, limit int, setting, what string) error {
	if amount <= limit {
		return nil
	}
	return &Error{what, "STADTTOR_" + setting, limit}
}
