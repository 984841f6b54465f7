package utility

import (
	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotInForce     = value.NewMessage("utility.notInForce", "The contract has not come about, or has ended.", "Der Vertrag ist nicht zustande gekommen oder beendet.")
	msgAfterContract  = value.NewMessage("utility.afterEnd", "The contract ends on {0}.", "Der Vertrag endet am {0}.")
	msgBeforeContract = value.NewMessage("utility.beforeStart", "The contract begins on {0}.", "Der Vertrag beginnt am {0}.")
)

// contractKey names a contract in Schleupen.
type contractKey struct {
	ContractNumber string `json:"contractNumber"`
	Division       string `json:"division"`
}

func (k contractKey) wire() schleupen.ContractKey {
	return schleupen.ContractKey{Number: k.ContractNumber, Division: k.Division}
}

// checkChangeable returns a contract's key, and reports an error unless it can be changed from a day.
func checkChangeable(tx *event.Tx, check value.Check, record *contract.Record, field string, day value.Date) (contractKey, error) {
	t, err := terms.Get(tx, record.ID)
	if err != nil {
		return contractKey{}, err
	}
	return t.checkChangeable(check, record, field, day, value.Today(tx.Now)), nil
}

func (t *Terms) checkChangeable(check value.Check, record *contract.Record, field string, day, today value.Date) contractKey {
	if status := record.LastSeen.On(today); record.Number == nil || status == contract.Ended || status == contract.Rejected {
		check.Fail(value.Conflict, "contractId", msgNotInForce)
	}
	checkWithin(check, record.LastSeen, field, day)
	return contractKey{value.OrZero(record.Number), t.Division}
}

func checkWithin(check value.Check, standing contract.Standing, field string, day value.Date) {
	if first := standing.ValidFrom; first != nil {
		check.That(!day.Before(*first), field, msgBeforeContract, first.String())
	}
	if last := standing.ValidUntil; last != nil {
		check.That(!day.After(*last), field, msgAfterContract, last.String())
	}
}

// changeContract stores what Schleupen has confirmed about a contract.
func changeContract(tx *event.Tx, id value.ID, change func(*contract.Record, *Terms)) error {
	record, err := contract.Get(tx, id)
	if err != nil {
		return err
	}
	t, err := terms.Get(tx, id)
	if err != nil {
		return err
	}
	change(record, t)
	if err := terms.Update(tx.Tx, t); err != nil {
		return err
	}
	return contract.Save(tx, record)
}
