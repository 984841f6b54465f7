package moving

import (
	"slices"

	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgSamePlace = value.NewMessage("move.samePlace",
		"A move must be to another address. For one within the building, please contact customer service.",
		"Ein Umzug führt an eine andere Anschrift. Bei einem Umzug im selben Haus bitte den Kundenservice ansprechen.")
	msgOvertaken = value.NewMessage("move.overtaken", "A later move has taken this one's place.", "Ein später gemeldeter Umzug hat diesen ersetzt.")

	msgAskShortNotice = value.NewMessage("move.ask.shortNotice",
		"The customer moves out and wants supply to end on {0}. With due notice it could end on {1}.",
		"Der Kunde zieht aus und wünscht das Lieferende zum {0}. Fristgerecht wäre es zum {1} möglich.")
	msgAskEarlierEnd = value.NewMessage("move.ask.earlierEnd",
		"The customer moves out and wants supply to end on {0}, before the end that has been agreed.",
		"Der Kunde zieht aus und wünscht das Lieferende zum {0}, vor dem bereits vereinbarten Ende.")
)

// moveRule checks the days and the address. It does not hold the whole move for a contract that needs
// staff: the plan does that for each contract, so that the address still changes.
func (s *Service) moveRule(r *operation.Ruling, in MoveInput) error {
	utility.CheckDay(r.Check, "lastDay", in.LastDay, r.Day)
	for i, supply := range in.NewSupply {
		if supply.ValidFrom != nil {
			utility.CheckDay(r.Item("newSupply", i), "validFrom", *supply.ValidFrom, r.Day)
		}
	}
	return s.options.Persons.AskStaffIfOutOfReach(r, in.Address)
}

func (s *Service) moveOutRule(r *operation.Ruling, in moveOutInput) error {
	m, err := s.options.loadMoveOut(r.DB, value.NewCheck(), r.Caller, in, r.Day)
	if err != nil {
		return err
	}
	_, reasons, err := m.contractsNeedingStaff(r.DB, r.Day)
	utility.AskStaff(r, reasons)
	return err
}

// contractsNeedingStaff returns the contracts whose end needs staff, and why.
func (m *moveOut) contractsNeedingStaff(r db.Reader, asked value.Date) (waiting map[value.ID]bool, reasons []task.Reason, err error) {
	waiting = map[value.ID]bool{}
	ask := func(id value.ID, why []task.Reason) {
		for _, reason := range why {
			if waiting[id] = true; !slices.ContainsFunc(reasons, reason.Equal) {
				reasons = append(reasons, reason)
			}
		}
	}
	for _, record := range m.leaving {
		if m.endsByLastDay(record) {
			continue
		}
		agreement, err := utility.AgreementOf(r, record, m.mover)
		if err != nil {
			return nil, nil, err
		}
		if earliest := m.Utility.EarliestMoveOut(agreement, asked); m.in.LastDay.Before(earliest) {
			ask(record.ID, task.Because(msgAskShortNotice, m.in.LastDay.String(), earliest.String()))
		}
		agreed, err := m.Utility.HasAgreedEnd(r, agreement)
		if err != nil {
			return nil, nil, err
		}
		if agreed {
			ask(record.ID, task.Because(msgAskEarlierEnd, m.in.LastDay.String()))
		}
	}
	for _, reading := range m.readings {
		if reading.Contract != nil {
			ask(reading.Contract.ID, reading.Reasons)
		}
	}
	return waiting, reasons, nil
}

// referral returns the step in which some of the contracts wait for staff.
func (m *moveOut) referral(waiting map[value.ID]bool, reasons []task.Reason) operation.Step {
	in := moveOutInput{PersonID: m.in.PersonID, LastDay: m.in.LastDay, ReadAt: m.in.ReadAt}
	for _, record := range m.leaving {
		if waiting[record.ID] {
			in.ContractIDs = append(in.ContractIDs, record.ID)
		}
	}
	for i, reading := range m.readings {
		if waiting[reading.Contract.ID] {
			in.FinalReadings = append(in.FinalReadings, m.in.FinalReadings[i])
		}
	}
	step := operation.Referral(moveOutMutation, in, reasons)
	step.SubjectID = in.ContractIDs[0]
	return step
}

// cancelEarlierRequests cancels earlier move-outs that wait for staff, so that they
// cannot approve a day that the customer has since corrected.
func (m *moveOut) cancelEarlierRequests(tx *event.Tx) error {
	requests, err := operation.Waiting(tx, m.mover.ID)
	if err != nil {
		return err
	}
	leaving := setOf(m.in.ContractIDs)
	for _, op := range requests {
		if op.WriteName() == moveOutMutation && leaving[op.SubjectID] {
			if err := m.Engine.Withdraw(tx, op, value.Refuse(value.Conflict, "", msgOvertaken)); err != nil {
				return err
			}
		}
	}
	return nil
}
