package claim

import (
	"slices"

	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Phase is what a status code means.
type Phase string

// The phases.
const (
	Submitting     Phase = "SUBMITTING"
	PhaseNew       Phase = "NEW"
	InProgress     Phase = "IN_PROGRESS"
	PaymentAgreed  Phase = "PAYMENT_AGREED"
	DecisionNeeded Phase = "DECISION_NEEDED"
	LegalAction    Phase = "LEGAL_ACTION"
	Observation    Phase = "OBSERVATION"
	Paid           Phase = "PAID"
	Closed         Phase = "CLOSED"
	Rejected       Phase = "REJECTED"
	Unknown        Phase = "UNKNOWN"
)

// openPhases are those in which collection has not ended.
var openPhases = []Phase{Submitting, PhaseNew, InProgress, PaymentAgreed, DecisionNeeded, LegalAction, Observation, Unknown}

// endedPhases are all others.
var endedPhases = []Phase{Paid, Closed, Rejected}

// Open reports whether collection has not ended.
func (p Phase) Open() bool { return slices.Contains(openPhases, p) }

// Status is a claim's status at mediaFinanz.
type Status struct {
	Phase         Phase
	Code          *int
	Text          *string
	ClosingReason *ClosingReason
}

// ClosingReason is why mediaFinanz ended collection.
type ClosingReason struct {
	Code        *int    `json:"code,omitzero"`
	Explanation *string `json:"explanation,omitzero"`
	Note        *string `json:"note,omitzero"`
}

func (s Status) has(code mediafinanz.StatusCode) bool { return s.Code != nil && *s.Code == int(code) }

var phases = func() map[mediafinanz.StatusCode]Phase {
	byCode := map[mediafinanz.StatusCode]Phase{}
	for phase, codes := range map[Phase][]mediafinanz.StatusCode{
		PhaseNew: {10201, 10214, 10246},
		InProgress: {
			10202, 10204, 10205, 10207, 10213, 10215, 10216, 10218, 10220, 10221, 10224,
			10226, 10227, 10228, 10229, 10230, 10231, 10238, 10242, 10243, 10245,
		},
		PaymentAgreed:  {10206, 10219, 10241},
		DecisionNeeded: {10223},
		LegalAction:    {10211, 10244},
		Observation:    {10225, 10234},
		Paid:           {10209, 10217},
		Closed:         {10203, 10208, 10210, 10212, 10222, 10235, 10239, 10240},
	} {
		for _, code := range codes {
			byCode[code] = phase
		}
	}
	return byCode
}()

// StatusOf returns the status for a vendor's code, with its phase.
func StatusOf(code mediafinanz.StatusCode, text string) Status {
	phase, known := phases[code]
	if !known {
		phase = Unknown
	}
	return Status{Phase: phase, Code: new(int(code)), Text: value.OrNil(text)}
}
