package person

import (
	"context"
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// OwnNumberPrefix starts the customer numbers that the gateway assigns.
	OwnNumberPrefix = "ST-"

	maxCustomerNumber = 40
)

var (
	msgNumberTaken = value.NewMessage("person.numberTaken", "Another person has this customer number.", "Diese Kundennummer ist schon vergeben.")
	msgOwnPrefix   = value.NewMessage("person.ownPrefix", "Numbers that start with {0} are assigned by the gateway.", "Nummern, die mit {0} beginnen, vergibt das Gateway.")
	msgNumberBlank = value.NewMessage("person.numberBlank", "A customer number does not start or end with a blank.", "Eine Kundennummer beginnt und endet nicht mit einem Leerzeichen.")
)

// CreateInput is a new customer.
type CreateInput struct {
	CustomerNumber *string
	Kind           Kind
	Name           string
	FirstName      *string
	NameDetails
	DateOfBirth *value.Date
	Address     AddressInput
}

// Create stores a person at once, and passes them on to the vendors that mirror persons.
func (s *Service) Create(ctx context.Context, caller auth.Caller, in CreateInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "createPerson", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) { return s.planCreation(tx, in, "") })
}

func (s *Service) planCreation(tx *event.Tx, in CreateInput, unverified Verification) (operation.Plan, error) {
	check := value.NewCheck()
	in.checkNumber(check)
	who := Identity{in.Kind, in.Name, in.FirstName, in.NameDetails, in.DateOfBirth}.Checked(check, value.Today(tx.Now))
	address := in.Address.Checked(check.At("address"))
	if err := check.Err(); err != nil {
		return operation.Plan{}, err
	}
	number, err := takeCustomerNumber(tx, in.CustomerNumber)
	if err != nil {
		return operation.Plan{}, err
	}
	p := &Person{
		ID: Prefix.New(), CustomerNumber: number, Kind: &in.Kind, Name: in.Name, unverified: unverified,
		FirstName: who.FirstName, NameDetails: who.NameDetails, DateOfBirth: in.DateOfBirth, ConfirmedAt: &tx.Now, CreatedAt: tx.Now,
	}
	if err := Insert(tx, p); err != nil {
		return operation.Plan{}, err
	}
	if err := InsertAddress(tx, &Address{ID: AddressPrefix.New(), PersonID: p.ID, AddressInput: address, ConfirmedAt: &tx.Now}); err != nil {
		return operation.Plan{}, err
	}
	return s.plan(tx, p, Created{Address: address})
}

func (in CreateInput) checkNumber(check value.Check) {
	if number := in.CustomerNumber; number != nil {
		check.Text("customerNumber", *number, maxCustomerNumber)
		check.That(*number == strings.TrimSpace(*number), "customerNumber", msgNumberBlank)
		check.That(!strings.HasPrefix(*number, OwnNumberPrefix), "customerNumber", msgOwnPrefix, OwnNumberPrefix)
	}
}

// takeCustomerNumber returns the wanted number if it is free, or else assigns one.
func takeCustomerNumber(tx *event.Tx, wanted *string) (string, error) {
	if wanted != nil {
		holder, err := persons.Find(tx, db.Eq("customer_number", *wanted))
		if holder != nil {
			return "", value.Refuse(value.Conflict, "customerNumber", msgNumberTaken)
		}
		if err != nil {
			return "", err
		}
		retired, err := findRetired(tx, []string{*wanted})
		if retired[*wanted] {
			return "", value.Refuse(value.Conflict, "customerNumber", msgNumberRetired)
		}
		return *wanted, err
	}
	// A single statement increments the counter, so that two transactions cannot get the same number.
	const counter = "last customer number"
	err := tx.Exec(`INSERT INTO facts (name, value) VALUES (?, '1')
		ON CONFLICT (name) DO UPDATE SET value = CAST(CAST(facts.value AS BIGINT) + 1 AS TEXT)`, counter)
	if err != nil {
		return "", err
	}
	taken, err := db.Metadata(tx, counter)
	return fmt.Sprintf("%s%06s", OwnNumberPrefix, taken), err
}
