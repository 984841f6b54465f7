package moving

import (
	"cmp"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// returnDays is how long after a move a return to the old address suggests that there was none.
const returnDays = 90

var msgAskStaying = value.NewMessage("move.ask.staying",
	"The supply contract {0} has been ended because of a move, but the customer would live at its address after that. Check whether it should go on.",
	"Der Liefervertrag {0} wurde wegen Umzugs beendet, der Kunde würde danach aber an dessen Anschrift wohnen. Bitte prüfen, ob er weiterlaufen soll.")

// stayingRule is an operation.GeneralRule. It asks staff when a customer would live at the address of a contract that
// their move has ended. A move ends a contract whatever its term, so it must not simply be undone.
func stayingRule(r *operation.Ruling, mutation string, plan operation.Plan) error {
	if mutation != addressMutation && mutation != moveMutation {
		return nil
	}
	left, err := contractsEndedByMoves(r.DB, plan.PersonID, r.Day)
	if len(left) == 0 {
		return err
	}
	home, err := nextAddress(r.DB, plan.PersonID)
	for _, supply := range left {
		if samePlace(home, supply.address) {
			r.AskStaff(msgAskStaying, value.OrZero(supply.Number))
		}
	}
	return err
}

// reportUnnamedEnds calls reportEarlyEnds for the contracts at the old address
// that an earlier move has ended and this one does not name.
func (m *move) reportUnnamedEnds(named []value.ID) error {
	left, err := contractsEndedByMoves(m.tx, m.mover.ID, m.today)
	if err != nil {
		return err
	}
	var unnamed []*contract.Record
	for _, supply := range left {
		if samePlace(m.oldAddress, supply.address) && !slices.Contains(named, supply.ID) {
			unnamed = append(unnamed, supply.Record)
		}
	}
	_, err = m.reportEarlyEnds(unnamed)
	return err
}

// endedSupply is a contract that a move has ended, with the address that it supplies.
type endedSupply struct {
	*contract.Record
	address person.AddressInput
}

// contractsEndedByMoves returns the contracts that a person's moves are ending, or ended shortly before a day.
func contractsEndedByMoves(r db.Reader, personID value.ID, day value.Date) (left []endedSupply, err error) {
	writes, err := operation.AcceptedAfter(r, []value.ID{personID}, time.Time{}, moveMutation, moveOutMutation)
	for _, op := range writes[personID] {
		if op.WriteName() != utility.EndWrite || op.Status == operation.Failed || op.Status == operation.Cancelled {
			continue
		}
		record, recordErr := contract.Get(r, op.SubjectID)
		supplied, addressErr := utility.SupplyAddress(r, op.SubjectID)
		if err := cmp.Or(recordErr, addressErr); err != nil {
			return nil, err
		}
		if supplied != nil && record.LastSeen.On(day.AddDays(-returnDays)) != contract.Ended {
			left = append(left, endedSupply{record, *supplied})
		}
	}
	return left, err
}

// undoPlannedAddress drops the planned address of a cancelled move. If an earlier move has ended the supply
// at the main address, that move still applies, and the plan goes back to its day.
func undoPlannedAddress(tx *event.Tx, cancelled *operation.Operation) error {
	planned, err := plannedAddresses.Find(tx, db.Eq("person_id", cancelled.PersonID), db.Eq("operation_id", cancelled.ID))
	if planned == nil {
		return err
	}
	mover := person.Person{ID: cancelled.PersonID}
	main, addressErr := mover.MainAddress(tx)
	left, err := contractsEndedByMoves(tx, mover.ID, value.Today(tx.Now))
	if err := cmp.Or(addressErr, err); err != nil {
		return err
	}
	for _, supply := range left {
		if main != nil && samePlace(&main.AddressInput, supply.address) {
			planned.ValidFrom = *cmp.Or(supply.LastSeen.ValidUntil, &planned.ValidFrom)
			return plannedAddresses.Put(tx.Tx, planned)
		}
	}
	return plannedAddresses.Delete(tx.Tx, db.Eq("person_id", mover.ID))
}

// nextAddress returns a person's planned address, or else their main one, or nil.
func nextAddress(r db.Reader, personID value.ID) (*person.AddressInput, error) {
	if planned, err := plannedAddresses.Find(r, db.Eq("person_id", personID)); err != nil {
		return nil, err
	} else if planned != nil {
		return &planned.Address, nil
	}
	holder := person.Person{ID: personID}
	main, err := holder.MainAddress(r)
	if main == nil {
		return nil, err
	}
	return &main.AddressInput, nil
}
