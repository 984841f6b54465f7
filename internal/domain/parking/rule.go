package parking

import (
	"errors"
	"slices"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgContractBlocked = value.NewMessage("parking.contractBlocked",
		"The customer has a parking contract that is blocked.", "Der Kunde hat einen gesperrten Parkvertrag.")
	msgCardBlocked = value.NewMessage("parking.cardBlocked",
		"The customer has a parking card that staff have blocked.", "Der Kunde hat eine Parkkarte, die Mitarbeitende gesperrt haben.")
)

// Allowance is how much a customer may have before staff are asked.
type Allowance struct {
	Contracts int
	// Consumers counts those of one contract.
	Consumers int
}

func (s *Service) allowanceOf(holder *person.Person) Allowance {
	if holder.IsCompany() {
		return s.fleet
	}
	return s.household
}

func (s *Service) registerRules() {
	operation.AdmitAfter(s.engine, "createParkingContract", s.CreateContract, s.newContractRule)
	operation.Admit(s.engine, "updateParkingContract", s.UpdateContract, s.changedContractRule)
	admitConsumerWrite(s, "createParkingConsumer", s.CreateConsumer)
	admitConsumerWrite(s, "updateParkingConsumer", s.UpdateConsumer)
	admitConsumerWrite(s, "setParkingConsumerBlocked", s.SetBlocked)
	admitConsumerWrite(s, "setParkingConsumerMarkedForDeletion", s.MarkConsumer)
}

// Blocks is the person.Concern of the contracts and cards that staff have blocked.
func Blocks(r db.Reader, personID value.ID) (reasons []task.Reason, err error) {
	const running = `FROM contracts WHERE person_id = ? AND vendor = 'ENTERVO' AND status NOT IN ('ENDED', 'REJECTED')`
	contracts, err := db.Value[int](r, `SELECT COUNT(*) `+running+` AND status = ?`, personID, contract.Blocked)
	if err != nil {
		return nil, err
	}
	if contracts > 0 {
		reasons = task.Because(msgContractBlocked)
	}
	cards, err := origins.Count(r, db.Where(`blocked_by = ? AND contract_id IN (SELECT id `+running+`)`, byStaff, personID))
	if cards > 0 {
		reasons = append(reasons, task.Reason{Key: msgCardBlocked})
	}
	return reasons, err
}

// requireMandate asks staff unless the holder's invoices can be debited.
func requireMandate(r *operation.Ruling, holder *person.Person) error {
	account, err := person.LatestMandated(r.DB, holder.ID)
	if account == nil || !account.MandateHolds(r.Day) {
		r.AskStaff(msgWithoutMandate)
	}
	return err
}

// ignoreUserErrors drops a user error, because the plan reports it.
func ignoreUserErrors(err error) error {
	if _, refused := errors.AsType[value.UserErrors](err); refused {
		return nil
	}
	return err
}

// countUnfinished counts a person's writes to a subject that have not ended, of one kind or, with "", of any.
func countUnfinished(r db.Reader, personID, subject value.ID, writeName string) (int, error) {
	writes, err := operation.UnderWay(r, []value.ID{personID})
	return len(slices.DeleteFunc(writes[personID], func(op *operation.Operation) bool {
		return op.SubjectID != subject || writeName != "" && op.WriteName() != writeName
	})), err
}
