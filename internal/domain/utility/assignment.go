package utility

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Direction says which way money moves through an account.
type Direction string

// Purpose says what an account pays.
type Purpose string

// Schleupen's defaults.
const (
	DebitsAndRefunds       Direction = "DEBITS_AND_REFUNDS"
	InstalmentsAndInvoices Purpose   = "INSTALMENTS_AND_INVOICES"
)

// Refunds is the direction that needs no mandate.
const Refunds Direction = "REFUNDS"

var (
	directions = map[Direction]schleupen.Direction{
		DebitsAndRefunds: schleupen.DebitsAndRefunds, "DEBITS": schleupen.DebitsOnly, Refunds: schleupen.RefundsOnly,
	}
	purposes = map[Purpose]schleupen.Purpose{
		InstalmentsAndInvoices: schleupen.InstalmentsAndInvoices, "INSTALMENTS": schleupen.InstalmentsOnly, "INVOICES": schleupen.InvoicesOnly,
	}
)

// Assignment is an account's use for a billing unit.
type Assignment struct {
	BankAccountID value.ID    `json:"bankAccountId"`
	ValidFrom     value.Date  `json:"validFrom"`
	ValidUntil    *value.Date `json:"validUntil,omitzero"`
	Direction     Direction   `json:"direction,omitzero"`
	Purpose       Purpose     `json:"purpose,omitzero"`
	// EndedByStaff is set if staff ended it. The customer then needs approval to assign the account again.
	EndedByStaff bool `json:"endedByStaff,omitzero"`
	// Revoked is set where it ended with its mandate, so that a new mandate resumes it.
	Revoked bool `json:"revoked,omitzero"`
}

func (a Assignment) withDefaults() Assignment {
	a.Direction, a.Purpose = cmp.Or(a.Direction, DebitsAndRefunds), cmp.Or(a.Purpose, InstalmentsAndInvoices)
	return a
}

func (a *Assignment) endBy(day value.Date) {
	if a.ValidUntil == nil || a.ValidUntil.After(day) {
		a.ValidUntil = &day
	}
}

// covers reports whether a includes the direction and purpose of other.
func (a *Assignment) covers(other Assignment) bool {
	return (a.Direction == DebitsAndRefunds || a.Direction == other.Direction) && (a.Purpose == InstalmentsAndInvoices || a.Purpose == other.Purpose)
}

// assignments holds each account's latest assignment, with the sequence of the operation that made it.
type assignments []sequencedAssignment

type sequencedAssignment struct {
	Assignment
	Sequence int64 `json:"sequence"`
}

func (list *assignments) indexOf(account value.ID) int {
	return slices.IndexFunc(*list, func(a sequencedAssignment) bool { return a.BankAccountID == account })
}

// put keeps the later of an account's two assignments, whichever Schleupen confirmed first.
func (list *assignments) put(a Assignment, sequence int64) {
	if i := list.indexOf(a.BankAccountID); i >= 0 {
		if (*list)[i].Sequence > sequence {
			return
		}
		*list = slices.Delete(*list, i, i+1)
	}
	*list = append(*list, sequencedAssignment{a.withDefaults(), sequence})
}

// Assignments returns the assignments that are in force on a day or later, ordered by first day.
func (u *BillingUnit) Assignments(day value.Date) (live []*Assignment) {
	for _, a := range u.assignments {
		if last := a.ValidUntil; last == nil || !last.Before(day) && !last.Before(a.ValidFrom) {
			live = append(live, &a.Assignment)
		}
	}
	slices.SortStableFunc(live, func(a, b *Assignment) int { return a.ValidFrom.Compare(b.ValidFrom) })
	return live
}
