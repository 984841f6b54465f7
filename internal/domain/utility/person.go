package utility

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNotAPIN  = value.NewMessage("utility.notAPIN", "A PIN is a positive whole number.", "Eine PIN ist eine positive ganze Zahl.")
	msgPINTaken = value.NewMessage("utility.pinTaken", "This PIN belongs to another person.", "Diese PIN gehört zu einer anderen Person.")
)

type newPerson struct {
	person.Identity
	Address person.AddressInput `json:"address"`
}

func personOf(who person.Identity) schleupen.Person {
	kind := schleupen.Natural
	if who.Kind == person.Legal {
		kind = schleupen.Legal
	}
	part := func(text *string) string { return cut(value.OrZero(text), schleupen.MaxName) }
	return schleupen.Person{
		Kind: kind, Name: part(&who.Name), FirstName: part(who.FirstName), Name2: part(who.SecondName),
		Addition1: part(who.NameAddition1), Addition2: part(who.NameAddition2),
		Salutation: value.OrZero(who.Salutation), Title: value.OrZero(who.Title), BirthDate: dateOf(who.DateOfBirth),
	}
}

func (s *Service) registerPersons() {
	s.createPerson = operation.Register(s.engine, s.createPersonKind())
	s.updatePerson = operation.Register(s.engine, &operation.Kind[person.Patch, writeResult]{
		Name:    "schleupen.updatePerson",
		Vendor:  value.Schleupen,
		Prepare: withPIN[person.Patch](s, nil),
		Send: func(ctx context.Context, w *operation.Write[person.Patch, writeResult]) (operation.Verdict, error) {
			change := schleupen.PersonChange{
				Name: w.In.Name, FirstName: w.In.FirstName, Name2: w.In.SecondName, Addition1: w.In.NameAddition1, Addition2: w.In.NameAddition2,
				Salutation: w.In.Salutation, Title: w.In.Title, BirthDate: (*schleupen.Date)(w.In.DateOfBirth),
			}
			if clerk := w.In.Clerk; clerk != nil {
				change.Clerk = &schleupen.Clerk{ID: int64(value.OrZero(clerk.Number)), Code: value.OrZero(clerk.Code), Email: value.OrZero(clerk.Email)}
			}
			return w.Out.record(s.client.UpdatePerson(ctx, w.Out.Keys.PIN, change))
		},
		Follow:     followStatus[person.Patch](s),
		Repeatable: true,
		Apply: func(tx *event.Tx, w *operation.Write[person.Patch, writeResult]) error {
			return person.Confirm(tx, w.Op.PersonID)
		},
	})
}

// createPersonKind declares the write that creates a person. It has no look-up, since
// Schleupen cannot be asked for a person.
func (s *Service) createPersonKind() *operation.Kind[newPerson, schleupen.Reference] {
	type write = operation.Write[newPerson, schleupen.Reference]
	return &operation.Kind[newPerson, schleupen.Reference]{
		Name:   "schleupen.createPerson",
		Vendor: value.Schleupen,
		Send: func(ctx context.Context, w *write) (verdict operation.Verdict, err error) {
			w.Out, err = s.client.CreatePerson(ctx, schleupen.NewPerson{
				Person:    personOf(w.In.Identity),
				Addresses: []schleupen.Address{personAddressOf(w.In.Address)},
			})
			// Without a PIN the person exists, but staff must look the PIN up.
			if w.Out.PIN == 0 {
				return operation.Undecided, err
			}
			return operation.Done, err
		},
		VendorKey: "PIN",
		Adopt: func(tx *event.Tx, w *write, key string) (operation.Verdict, error) {
			pin, err := strconv.ParseInt(key, 10, 64)
			if err != nil || pin <= 0 {
				return operation.Undecided, value.Refuse(value.Invalid, "vendorKey", msgNotAPIN)
			}
			w.Out = schleupen.Reference{State: schleupen.Done, PIN: pin}
			holder, err := person.WithKey(tx, value.Schleupen, strconv.FormatInt(pin, 10))
			if holder != "" && holder != w.Op.PersonID {
				return operation.Undecided, value.Refuse(value.Conflict, "vendorKey", msgPINTaken)
			}
			return operation.Done, err
		},
		Apply: func(tx *event.Tx, w *write) error {
			link := person.Link{Vendor: value.Schleupen, Key: strconv.FormatInt(w.Out.PIN, 10), PersonID: w.Op.PersonID}
			if _, err := person.AddLink(tx, link); err != nil {
				return err
			}
			if holder, err := person.WithKey(tx, link.Vendor, link.Key); holder != link.PersonID {
				return cmp.Or(err, fmt.Errorf("the new PIN of %s clashes with a stored link", link.PersonID))
			}
			person.Changed(tx, link.PersonID)
			return nil
		},
	}
}
