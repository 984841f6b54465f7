package parking

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// NewContractInput is a contract to create, alone or in a batch.
type NewContractInput struct {
	PersonID              value.ID
	Number                *string
	ValidFrom, ValidUntil value.Date
	ContractFields
}

// CreateContractInput is a single new contract.
type CreateContractInput struct {
	NewContractInput
	TemplateNumber *int
}

// newContract is the stored input for one pending contract.
type newContract struct {
	ContractID value.ID `json:"contractId"`
	// Number is 0 where entervo picks one.
	Number int `json:"number,omitzero"`
	contractChange
}

// fromTemplate is a new record with the template that fills in the rest.
type fromTemplate[T any] struct {
	Record   T    `json:"record"`
	Template *int `json:"template,omitzero"`
}

// createResult is the output of a write that creates a record.
type createResult struct {
	// Before lists the numbers of existing records that a look-up could mistake for the new one.
	// It is nil if a crash lost them.
	Before []int `json:"before"`
	Number int   `json:"number,omitzero"`
	// ByInvoice is as in contractResult.
	ByInvoice bool `json:"byInvoice,omitzero"`
}

// pick takes the new record's number if there is exactly one candidate.
func (c *createResult) pick(candidates []int, err error) (operation.Verdict, error) {
	if err != nil || c.Before == nil || len(candidates) != 1 {
		return operation.NotFound, err
	}
	c.Number = candidates[0]
	return operation.Done, nil
}

// CreateContract creates a contract in entervo. The gateway stores it at once, as pending.
func (s *Service) CreateContract(ctx context.Context, caller auth.Caller, in CreateContractInput, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, selfService...); err != nil {
		return nil, err
	}
	return s.engine.Submit(ctx, requestOf(caller, "createParkingContract", in, key), func(tx *event.Tx) (operation.Plan, error) {
		f := s.newForm(tx, caller)
		created, err := in.storePending(f)
		step := s.createContract.Step(fromTemplate[newContract]{created, f.template(in.TemplateNumber)}, contractTag(created.ContractID))
		return operation.Plan{PersonID: in.PersonID, SubjectID: created.ContractID, Steps: []operation.Step{step}}, cmp.Or(err, f.Err())
	})
}

func (f inputForm) template(number *int) *int {
	f.staffOnly(givenField{"templateNumber", number != nil})
	return checkRange(f.Check, "templateNumber", number, 0, maxCode)
}

// storePending checks the input, and stores the contract as pending.
func (in NewContractInput) storePending(f inputForm) (created newContract, err error) {
	f.creating = true
	holder, err := person.Named(f.tx, f.caller, in.PersonID, "personId")
	if _, unknown := errors.AsType[value.UserErrors](err); unknown {
		f.missing("personId")
		return created, nil
	} else if err != nil {
		return created, err
	}
	if created.contractChange, err = in.checked(f, holder); err != nil {
		return created, err
	}
	created.ContractID, created.ValidFrom, created.ValidUntil = contract.ParkingPrefix.New(), &in.ValidFrom, &in.ValidUntil
	if err := created.fillFrom(f, holder); err != nil {
		return created, err
	}
	checkValidity(f.Check, "validUntil", &in.ValidFrom, &in.ValidUntil)
	if f.staffOnly(givenField{"number", in.Number != nil}); in.Number != nil {
		created.Number = contractNumber(f.Check, "number", *in.Number)
	}
	return created, contract.Save(f.tx, &contract.Record{
		ID: created.ContractID, Vendor: value.Entervo, PersonID: holder.ID, CreatedAt: f.tx.Now,
		LastSeen: contract.Standing{Status: contract.Pending, ValidFrom: &in.ValidFrom, ValidUntil: &in.ValidUntil},
	})
}

// fillFrom takes the holder's name and address where the input has none.
func (n *newContract) fillFrom(f inputForm, holder *person.Person) error {
	own := addresseeOf(holder.Identity())
	if n.Title = &own.Title; n.Name == nil {
		n.Name, n.SecondLine = &own.Name, cmp.Or(n.SecondLine, &own.SecondLine)
		if own.Cut {
			if err := reportCutName(f.tx, holder, n.ContractID); err != nil {
				return err
			}
		}
	}
	if n.Address != nil {
		return nil
	}
	main, err := holder.MainAddress(f.tx)
	if f.Require(main != nil, "address"); main == nil {
		return err
	}
	n.Address = addressOf(main.AddressInput)
	return reportCutAddress(f.tx, holder.ID, n.ContractID, main.AddressInput)
}

// matches reports whether a contract in entervo could be this one.
func (n newContract) matches(listed entervo.Contract) bool {
	return strings.TrimSpace(*n.Name) == listed.Name && wireDay(n.ValidFrom) == listed.ValidFrom && wireDay(n.ValidUntil) == listed.ValidUntil
}

func (s *Service) contractCreation() *operation.Kind[fromTemplate[newContract], createResult] {
	type write = operation.Write[fromTemplate[newContract], createResult]
	return &operation.Kind[fromTemplate[newContract], createResult]{
		Name: "entervo.createContract", Vendor: value.Entervo,
		Prepare: func(ctx context.Context, w *write) error {
			alike, err := s.matchingContracts(ctx, w.In.Record)
			if err == nil {
				w.Out.Before = alike
			}
			return err
		},
		Send: func(ctx context.Context, w *write) (operation.Verdict, error) {
			wanted := w.In.Record
			byInvoice, err := s.sendContract(ctx, wanted.ContractID, wanted.contractChange, func(change contractChange) error {
				detail, err := s.client.CreateContract(ctx, entervo.NewContract{ID: wanted.Number, ContractInput: change.wireNew()}, entervo.CreateOptions{TemplateID: w.In.Template})
				if err == nil {
					w.Out.Number = detail.ID
				}
				return err
			})
			w.Out.ByInvoice = byInvoice
			return operation.Done, toUserError(target{}, err)
		},
		LookUp: func(ctx context.Context, w *write) (operation.Verdict, error) {
			return w.Out.pick(s.contractsCreated(ctx, w.In.Record, w.Out.Before))
		},
		VendorKey: "contract number",
		Adopt: func(tx *event.Tx, w *write, key string) (operation.Verdict, error) {
			check := value.NewCheck()
			w.Out.Number = contractNumber(check, "vendorKey", key)
			taken, err := withNumber(tx, w.Out.Number)
			if taken != nil {
				check.Fail(value.Conflict, "vendorKey", msgLinkedElsewhere)
			}
			return operation.Done, cmp.Or(err, check.Err())
		},
		Apply:   func(tx *event.Tx, w *write) error { return w.In.Record.finishCreation(tx, w.Out) },
		Abandon: func(tx *event.Tx, w *write) error { return w.In.Record.finishCreation(tx, createResult{}) },
	}
}

func (s *Service) matchingContracts(ctx context.Context, wanted newContract) ([]int, error) {
	found, err := s.client.ListContracts(ctx, entervo.ContractFilter{MinID: wanted.Number, MaxID: wanted.Number, Name: strings.TrimSpace(*wanted.Name)})
	found = slices.DeleteFunc(found, func(listed entervo.Contract) bool { return !wanted.matches(listed) })
	return mapSlice(found, func(listed entervo.Contract) int { return listed.ID }), err
}

// contractsCreated returns the new contracts that belong to nobody and have the wanted name, dates and address.
func (s *Service) contractsCreated(ctx context.Context, wanted newContract, before []int) (created []int, err error) {
	alike, err := s.matchingContracts(ctx, wanted)
	if err != nil {
		return nil, err
	}
	owned, err := linkedContracts(s.db.Read(ctx), alike, func(number int) int { return number })
	if err != nil {
		return nil, err
	}
	for _, number := range alike {
		if slices.Contains(before, number) || owned[number] != nil {
			continue
		}
		details, err := s.fetchDetails(ctx, key{number: number})
		if err != nil {
			return nil, err
		}
		if address, _ := wanted.Address.fitted(); details.Address.Line() == address.Street && details.Address.PostalCode == address.PostalCode {
			created = append(created, number)
		}
	}
	return created, nil
}

// finishCreation gives the pending contract its number, or rejects it if it has none.
func (n newContract) finishCreation(tx *event.Tx, created createResult) error {
	number := created.Number
	c, err := target{ContractID: n.ContractID}.contract(tx)
	if c == nil || err != nil {
		return err
	}
	if number == 0 {
		c.LastSeen.Status = contract.Rejected
		return contract.Save(tx, c.Record)
	}
	// entervo reuses the numbers of deleted contracts.
	former, err := withNumber(tx, number)
	if former != nil {
		err = markDeleted(tx, former)
	}
	if err != nil {
		return err
	}
	c.Number, c.LastSeen.Status = new(strconv.Itoa(number)), contract.Active
	if err := contract.Save(tx, c.Record); err != nil || !created.ByInvoice {
		return err
	}
	return reportPaymentByInvoice(tx, c)
}
