package parking

import (
	"errors"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func day(year int) *value.Date { return &value.Date{Year: year, Month: 1, Day: 1} }

// decision returns "allow", or the key of the message that refuses or asks staff.
func (r *consumerCheck) decision() value.Message {
	if refusal, refused := errors.AsType[value.UserErrors](r.refusal); refused {
		return refusal[0].Key
	}
	if len(r.forStaff) > 0 {
		return r.forStaff[0].Key
	}
	return "allow"
}

func TestACustomerUndoesOnlyTheirOwnLimitsOnACard(t *testing.T) {
	blocked := func(status entervo.Status) ConsumerData {
		return ConsumerData{Blocked: true, StatusCode: int(status), LicencePlates: []string{"L-X 1"}}
	}
	change := func(c consumerChange) consumerRequest { return consumerRequest{consumerChange: c} }
	unblock, unmark := consumerRequest{blocked: new(false)}, change(consumerChange{MarkedForDeletion: new(false)})
	running := ConsumerData{ValidFrom: day(2020), ValidUntil: day(2032)}
	shortened := origin{lastDay: &customerDay{Day: *day(2032), Limit: day(2035)}}
	for name, test := range map[string]struct {
		card    ConsumerData
		origin  origin
		request consumerRequest
		want    value.Message
	}{
		"their own block":            {blocked(entervo.StatusBlocked), origin{blockedBy: byCustomer}, unblock, "allow"},
		"staff's block":              {blocked(entervo.StatusBlocked), origin{blockedBy: byStaff}, unblock, msgBlockedByStaff},
		"a block of unknown origin":  {blocked(entervo.StatusBlocked), origin{}, unblock, msgBlockedByStaff},
		"status 6 over their own":    {blocked(6), origin{blockedBy: byCustomer}, unblock, msgBlockedByStaff},
		"the plate of a blocked one": {blocked(6), origin{}, change(consumerChange{Plates: &[maxPlates]string{}}), msgBlockedByStaff},
		"the same plate, respelled":  {blocked(6), origin{}, change(consumerChange{Plates: &[maxPlates]string{"LX1"}}), "allow"},
		"their own mark":             {ConsumerData{MarkedForDeletion: true}, origin{markedBy: byCustomer}, unmark, "allow"},
		"a mark of unknown origin":   {ConsumerData{MarkedForDeletion: true}, origin{}, unmark, msgMarkedByStaff},
		"an earlier end":             {running, origin{}, change(consumerChange{ValidUntil: day(2031)}), "allow"},
		"a later end":                {running, origin{}, change(consumerChange{ValidUntil: day(2033)}), msgBeyondStaffLimit},
		"back to staff's end":        {running, shortened, change(consumerChange{ValidUntil: day(2035)}), "allow"},
		"beyond staff's end":         {running, shortened, change(consumerChange{ValidUntil: day(2036)}), msgBeyondStaffLimit},
		"the start of a running one": {running, origin{}, change(consumerChange{ValidFrom: day(2031)}), msgHasBegun},
	} {
		checker := consumerCheck{contract: &Contract{&contract.Record{}}, day: *day(2030), request: test.request}
		checker.checkFlags(test.card, &test.origin)
		checker.checkDays(test.card, &test.origin)
		if got := checker.decision(); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}
