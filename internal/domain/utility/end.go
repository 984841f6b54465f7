package utility

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// moveReason is the UTILMD transaction reason of a move.
const moveReason = "E01"

// EndWrite names the write that ends a contract.
const EndWrite = "schleupen.endContract"

var msgEndUnderWay = value.NewMessage("utility.endUnderWay", "The contract is already being ended as of {0}.", "Der Vertrag wird bereits zum {0} beendet.")

// EndContractInput ends a contract in Schleupen.
type EndContractInput struct {
	ContractID        value.ID
	LastDay           value.Date
	TransactionReason *string
}

type ending struct {
	contractKey
	LastDay           value.Date `json:"lastDay"`
	TransactionReason string     `json:"transactionReason,omitzero"`
}

// EndContract ends a contract in Schleupen. It is for staff only, because it ignores notice periods.
func (s *Service) EndContract(ctx context.Context, caller auth.Caller, in EndContractInput, key string) (*operation.Operation, error) {
	return submit(ctx, s, mutation{"endUtilityContract", key, caller, true}, in, func(tx *event.Tx, check value.Check) (operation.Plan, error) {
		record, err := contract.Named(tx, caller, value.Schleupen, in.ContractID, "contractId")
		if err != nil {
			return operation.Plan{}, err
		}
		check.OptionalText("transactionReason", in.TransactionReason, schleupen.MaxTransactionReason)
		step, err := s.endStep(tx, check, caller, record, ending{LastDay: in.LastDay, TransactionReason: cmp.Or(value.OrZero(in.TransactionReason), s.codes.Termination)})
		return planOf(record.PersonID, record.ID, step), err
	})
}

// EndStep returns the write that ends a supply contract after its last day. It
// stores nothing, and checks neither the caller nor a notice period. The write
// never expires, and makes the contract ENDING once Schleupen has confirmed it.
//
// The error is value.UserErrors where the contract has no number yet, has not
// begun by that day, or ends by then anyway.
func (s *Service) EndStep(tx *event.Tx, record *contract.Record, lastDay value.Date) (operation.Step, error) {
	return s.endStep(tx, value.NewCheck(), auth.Gateway, record, ending{LastDay: lastDay, TransactionReason: s.codes.Termination})
}

// MoveOutStep is EndStep for a holder who moves house.
func (s *Service) MoveOutStep(tx *event.Tx, caller auth.Caller, record *contract.Record, lastDay value.Date) (operation.Step, error) {
	return s.endStep(tx, value.NewCheck(), caller, record, ending{LastDay: lastDay, TransactionReason: moveReason})
}

// HasAgreedEnd reports whether an end of the contract has been sent through the gateway, or is queued.
func (s *Service) HasAgreedEnd(r db.Reader, a Agreement) (bool, error) {
	unfinished, err := s.endContract.Unfinished(r, a.Record.ID)
	return len(unfinished) > 0 || a.Record.LastSeen.ValidUntil != nil && a.Terms.ConfirmedAt != nil, err
}

// ExpectedLastDay returns a contract's last day once its unfinished ends have succeeded, or nil if it has none.
func (s *Service) ExpectedLastDay(r db.Reader, record *contract.Record) (*value.Date, error) {
	last := record.LastSeen.ValidUntil
	unfinished, err := s.endContract.Unfinished(r, record.ID)
	for _, end := range unfinished {
		if last == nil || end.In.LastDay.Before(*last) {
			last = &end.In.LastDay
		}
	}
	return last, err
}

func (s *Service) endStep(tx *event.Tx, check value.Check, caller auth.Caller, record *contract.Record, end ending) (step operation.Step, err error) {
	t, err := terms.Get(tx, record.ID)
	if err != nil {
		return step, err
	}
	end.LastDay = s.supplyDay(check, caller, t.Division, "lastDay", end.LastDay)
	end.contractKey = t.checkChangeable(check, record, "lastDay", end.LastDay, s.Today())
	check.That(end.LastDay != value.OrZero(record.LastSeen.ValidUntil), "lastDay", msgAfterContract, end.LastDay.String())
	unfinished, err := s.endContract.Unfinished(tx, record.ID)
	if err != nil {
		return step, err
	}
	for _, earlier := range unfinished {
		if !earlier.In.LastDay.After(end.LastDay) {
			check.Fail(value.Conflict, "lastDay", msgEndUnderWay, earlier.In.LastDay.String())
		}
	}
	step = s.endContract.Step(end)
	step.SubjectID = record.ID
	return step, check.Err()
}

func (s *Service) registerEnding() {
	s.endContract = operation.Register(s.engine, &operation.Kind[ending, writeResult]{
		Name:   EndWrite,
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *operation.Write[ending, writeResult]) (operation.Verdict, error) {
			return w.Out.record(s.client.TerminateContract(ctx, schleupen.Termination{
				Contract: w.In.wire(), End: schleupen.Date(w.In.LastDay), TransactionReason: w.In.TransactionReason, Origin: s.origin,
			}))
		},
		Follow:       followStatus[ending](s),
		NeverExpires: true,
		Apply: func(tx *event.Tx, w *operation.Write[ending, writeResult]) error {
			return changeContract(tx, w.Op.SubjectID, func(record *contract.Record, t *Terms) {
				// An end only ever moves to an earlier day, whichever was confirmed first.
				if last := record.LastSeen.ValidUntil; last == nil || last.After(w.In.LastDay) {
					record.LastSeen.ValidUntil = &w.In.LastDay
				}
				record.LastSeen.Status, t.ConfirmedAt = contract.Ending, &tx.Now
			})
		},
	})
}
