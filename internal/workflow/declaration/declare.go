package declaration

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	maxText  = 4000
	maxField = 300
	// withdrawalDays is the statutory period. It is counted from the contract's
	// first day, since the gateway may not know when it was concluded.
	withdrawalDays = 14
)

var (
	msgDateNotWanted = value.NewMessage("declaration.dateNotWanted",
		"A termination for the earliest date takes no date.", "Eine Kündigung zum nächstmöglichen Termin hat kein Datum.")
	msgUnmatched = value.NewMessage("declaration.unmatched",
		"No single contract matches the numbers and the name.", "Zu den Nummern und dem Namen passt kein eindeutiger Vertrag.")
	msgExtraordinary = value.NewMessage("declaration.extraordinary",
		"Staff decide on an extraordinary termination.", "Über eine außerordentliche Kündigung entscheidet der Kundenservice.")
	msgLateWithdrawal = value.NewMessage("declaration.lateWithdrawal",
		"Staff check whether the withdrawal came in time.", "Der Kundenservice prüft, ob der Widerruf fristgerecht kam.")
	msgNoConsumer = value.NewMessage("declaration.noConsumer",
		"Staff check whether a business may withdraw.", "Der Kundenservice prüft, ob einem Unternehmen ein Widerruf zusteht.")
	msgVendorOff = value.NewMessage("declaration.vendorOff",
		"The gateway is not connected to {0}.", "Das Gateway ist nicht mit {0} verbunden.")
)

// WithdrawalInput withdraws from a contract.
type WithdrawalInput struct {
	ContractID *value.ID
	Declarant  *Declarant
	Reason     *string
}

// TerminationInput terminates a contract.
type TerminationInput struct {
	ContractID *value.ID
	Declarant  *Declarant
	Timing     Timing
	Date       *value.Date
	Reason     *string
}

// Terminate records a termination, and ends its contract if it can.
func (s *Service) Terminate(ctx context.Context, caller auth.Caller, in TerminationInput, key string) (*operation.Operation, error) {
	check := value.NewCheck()
	check.Require(in.Timing != OnDate || in.Date != nil, "date")
	check.That(in.Timing != Earliest || in.Date == nil, "date", msgDateNotWanted)
	check.Require(in.Timing != Extraordinary || strings.TrimSpace(value.OrZero(in.Reason)) != "", "reason")
	d := Declaration{Kind: Termination, Timing: &in.Timing, RequestedDate: in.Date, Reason: in.Reason, Declarant: in.Declarant}
	return s.declare(ctx, operation.Request{Caller: caller, Mutation: "declareTermination", Key: key, Input: in}, check, d, in.ContractID)
}

// Withdraw records a withdrawal, and ends its contract at once if it came in time.
func (s *Service) Withdraw(ctx context.Context, caller auth.Caller, in WithdrawalInput, key string) (*operation.Operation, error) {
	d := Declaration{Kind: Withdrawal, Reason: in.Reason, Declarant: in.Declarant}
	return s.declare(ctx, operation.Request{Caller: caller, Mutation: "declareWithdrawal", Key: key, Input: in}, value.NewCheck(), d, in.ContractID)
}

func (s *Service) declare(ctx context.Context, request operation.Request, check value.Check, declared Declaration, contractID *value.ID) (*operation.Operation, error) {
	if err := request.Caller.Require(auth.Customer, auth.Agent); err != nil {
		return nil, err
	}
	check.OptionalText("reason", declared.Reason, maxText)
	check.Require(contractID != nil || declared.Declarant != nil, "declarant")
	declared.Declarant.check(check.At("declarant"))
	subject := cmp.Or(request.Caller.PersonID, value.OrZero(contractID))
	return s.record(ctx, request, subject, func(tx *event.Tx) (*Declaration, []operation.Step, error) {
		d := new(declared)
		record, err := match(tx, request.Caller, contractID, d.Declarant)
		if err == nil {
			err = check.Err()
		}
		if err != nil {
			return nil, nil, err
		}
		d.ID, d.ReceivedAt, d.PersonID = Prefix.New(), tx.Now, request.Caller.PersonID
		if d.PersonID == "" && !request.Caller.IsStaff() {
			d.declaredBy = request.Caller.Login()
		}
		steps, err := s.carryOutNew(tx, d, record)
		if obstacles, ok := errors.AsType[value.UserErrors](err); ok {
			d.LastDay, d.withStaff = nil, true
			for _, obstacle := range obstacles {
				obstacle.Field = nil // It is not the input that is wrong.
				d.obstacles = append(d.obstacles, obstacle)
			}
			return d, nil, nil
		}
		return d, steps, err
	})
}

func (who *Declarant) check(check value.Check) {
	if who == nil {
		return
	}
	check.Text("name", who.Name, maxField)
	check.OptionalText("email", who.Email, maxField)
	check.OptionalText("address", who.Address, maxField)
	check.OptionalText("customerNumber", who.CustomerNumber, maxField)
	check.OptionalText("contractNumber", who.ContractNumber, maxField)
}

// carryOutNew plans what a new declaration asks for. It returns value.UserErrors if staff must do it, with the reason.
func (s *Service) carryOutNew(tx *event.Tx, d *Declaration, record *contract.Record) ([]operation.Step, error) {
	if record == nil {
		return nil, value.Refuse(value.NotFound, "", msgUnmatched)
	}
	d.PersonID, d.ContractID = record.PersonID, record.ID
	today := value.Today(tx.Now)
	holder, err := person.Named(tx, auth.Gateway, record.PersonID, "")
	if err != nil {
		return nil, err
	}
	earliest, err := s.earliestLastDay(tx, record, holder, today)
	if err != nil {
		return nil, err
	}
	switch firstDay := record.LastSeen.ValidFrom; {
	case d.Kind == Withdrawal && holder.IsCompany():
		return nil, value.Refuse(value.Conflict, "", msgNoConsumer)
	case d.Kind == Withdrawal && (firstDay == nil || firstDay.AddDays(withdrawalDays).Before(today)):
		return nil, value.Refuse(value.Conflict, "", msgLateWithdrawal)
	case d.Kind == Withdrawal:
		return s.endContract(tx, d, record, today)
	case *d.Timing == Extraordinary:
		return nil, value.Refuse(value.Conflict, "", msgExtraordinary)
	case *d.Timing == OnDate && d.RequestedDate.After(earliest):
		return s.endContract(tx, d, record, *d.RequestedDate)
	default: // A date that is too early counts as the earliest.
		return s.endContract(tx, d, record, earliest)
	}
}

// endContract sets the declaration's last day, and returns the write that ends the contract, if one is needed.
func (s *Service) endContract(tx *event.Tx, d *Declaration, record *contract.Record, lastDay value.Date) ([]operation.Step, error) {
	d.LastDay = &lastDay
	// No declaration prolongs a contract, so its receipt must not say so.
	if seen := record.LastSeen; seen.ValidUntil != nil && !seen.ValidUntil.After(lastDay) {
		if d.LastDay = seen.ValidUntil; seen.Status == contract.Ending {
			return nil, nil
		}
	}
	ending, on := s.endings[record.Vendor]
	if !on {
		return nil, value.Refuse(value.Conflict, "", msgVendorOff, record.Vendor.Name())
	}
	step, err := ending(tx, record, lastDay)
	return []operation.Step{step}, err
}
