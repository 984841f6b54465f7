package moving

import (
	"slices"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgEndsTooEarly = value.NewMessage("move.endsTooEarly",
		"The customer has postponed their move to {0}, but this contract ends on {1}.",
		"Der Kunde hat seinen Umzug auf den {0} verschoben; dieser Vertrag endet aber am {1}.")
	msgStartsElsewhere = value.NewMessage("move.startsElsewhere",
		"The customer now moves to {0} on {1}. This contract begins on {2}, as their earlier move had it.",
		"Der Kunde zieht nun am {1} nach {0}. Dieser Vertrag beginnt am {2}, wie beim zuvor gemeldeten Umzug.")
)

func (m *move) findReplacedPlan() (err error) {
	m.replaced, err = plannedAddresses.Find(m.tx, db.Eq("person_id", m.mover.ID))
	return err
}

func (m *move) manualChange(record *contract.Record) person.ManualChange {
	return person.ManualChange{Vendor: value.Schleupen, PersonID: m.mover.ID, SubjectID: record.ID, Topic: "move"}
}

// reportEarlyEnds opens a task for each contract that ends before a postponed move, since
// no call to Schleupen can take an end back. It returns the other contracts.
func (m *move) reportEarlyEnds(leaving []*contract.Record) (rest []*contract.Record, err error) {
	if m.replaced == nil {
		return leaving, nil
	}
	for _, record := range leaving {
		last, err := m.Utility.ExpectedLastDay(m.tx, record)
		if err != nil {
			return nil, err
		}
		if last != nil && last.After(m.today) && last.Before(m.in.LastDay) {
			err = m.manualChange(record).Open(m.tx, task.Because(msgEndsTooEarly, m.in.LastDay.String(), last.String())...)
		} else {
			rest, err = append(rest, record), m.manualChange(record).Close(m.tx)
		}
		if err != nil {
			return nil, err
		}
	}
	return rest, nil
}

// reportOutdatedStarts opens a task for each contract that is yet to begin at the replaced
// plan's address, if the day or the place has changed. No call can change an application.
func (m *move) reportOutdatedStarts() error {
	if m.replaced == nil {
		return nil
	}
	sameAddress := samePlace(&m.replaced.Address, m.in.Address)
	if sameAddress && m.replaced.ValidFrom == m.in.LastDay {
		return nil
	}
	held, err := contract.HeldBy(m.tx, m.mover.ID, value.Schleupen)
	upcoming := slices.DeleteFunc(held, func(r *contract.Record) bool {
		return r.LastSeen.Status == contract.Rejected || !value.OrZero(r.LastSeen.ValidFrom).After(m.today)
	})
	for _, record := range upcoming {
		supplied, err := utility.SupplyAddress(m.tx, record.ID)
		switch first := *record.LastSeen.ValidFrom; {
		case !samePlace(supplied, m.replaced.Address):
		case sameAddress && first == m.in.LastDay.AddDays(1):
			err = m.manualChange(record).Close(m.tx)
		default:
			err = m.manualChange(record).Open(m.tx, task.Because(msgStartsElsewhere, m.in.Address.String(), m.in.LastDay.String(), first.String())...)
		}
		if err != nil {
			return err
		}
	}
	return err
}
