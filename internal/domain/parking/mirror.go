package parking

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgCutOff = value.NewMessage("parking.cutOff",
	"\"{0}\" is too long for entervo, which got \"{1}\". Choose a short form that can be delivered.",
	"„{0}“ ist für entervo zu lang; dort steht „{1}“. Bitte eine zustellbare Kurzform wählen.")

// MirrorPerson is entervo's person.Mirror. Each contract there has an addressee and
// an account of its own, and one that has ended can still be invoiced.
func (s *Service) MirrorPerson(tx *event.Tx, check value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if s.client == nil {
		return nil, nil
	}
	held, err := contract.HeldBy(tx, p.ID, value.Entervo)
	if held = slices.DeleteFunc(held, isGone); len(held) == 0 {
		return nil, err
	}
	switch change := change.(type) {
	case person.AddressChanged:
		return s.addressSteps(tx, p, held, change)
	case person.BankAccountChanged:
		account := debitedAccountOf(change.Account)
		account.Shared = len(held) > 1
		return stepsOf(s.mirrorAccount, held, contractChange{Account: account}), nil
	}
	mirrored, err := holderChangeOf(tx, check, p, change)
	if err != nil || mirrored == (holderChange{}) {
		return nil, err
	}
	if mirrored.Email != nil {
		if err := s.leaveEmailToStaff(tx, check, p, change); err != nil {
			return nil, err
		}
	}
	if mirrored.Recorded != nil {
		mirrored.Recorded.Shared = len(held) > 1
	}
	own, others, err := splitByRecipient(tx, held, "other_name")
	if err != nil {
		return nil, err
	}
	steps := stepsOf(s.mirrorHolder, own, mirrored)
	switch {
	case mirrored.Name != nil:
		return steps, cmp.Or(reportCutName(tx, p, p.ID), reportKept(tx, others, "name", change))
	case mirrored.Title != nil:
		return steps, nil
	}
	mirrored.Email, mirrored.Phone = mirrored.Email.onlyReplacing(), mirrored.Phone.onlyReplacing()
	return append(steps, stepsOf(s.mirrorHolder, others, mirrored)...), nil
}

func (s *Service) addressSteps(tx *event.Tx, p *person.Person, held []*contract.Record, change person.AddressChanged) ([]operation.Step, error) {
	own, others, err := splitByRecipient(tx, held, "other_address")
	if err != nil {
		return nil, err
	}
	steps := stepsOf(s.mirrorAddress, own, contractChange{Address: addressOf(change.Address)})
	return steps, cmp.Or(reportCutAddress(tx, p.ID, p.ID, change.Address), reportKept(tx, others, "address", change))
}

func stepsOf[T, Out any](k *operation.Kind[targetedInput[T], Out], held []*contract.Record, what T) []operation.Step {
	return convert(held, func(record *contract.Record) operation.Step { return stepOf(k, target{ContractID: record.ID}, what) })
}

func reportCutAddress(tx *event.Tx, personID, subject value.ID, address person.AddressInput) error {
	manual := person.ManualChange{Vendor: value.Entervo, PersonID: personID, SubjectID: subject, Topic: "short-address"}
	if fitted, whole := addressOf(address).fitted(); !whole {
		return manual.Open(tx, task.Because(msgCutOff, address.String(), fitted.Street+", "+fitted.PostalCode+" "+fitted.City)...)
	}
	return manual.Close(tx)
}

func reportCutName(tx *event.Tx, p *person.Person, subject value.ID) error {
	manual := person.ManualChange{Vendor: value.Entervo, PersonID: p.ID, SubjectID: subject, Topic: "short-name"}
	if to := addresseeOf(p.Identity()); to.Cut {
		return manual.Open(tx, task.Because(msgCutOff, p.DisplayName(), to.Name+" "+to.SecondLine)...)
	}
	return manual.Close(tx)
}

// holderChange is a change to a person whose effect depends on what a contract has in entervo.
type holderChange struct {
	Name *addressee `json:"name,omitzero"`
	// Title is set where only the salutation has changed. It applies to a contract in that name.
	Title *addressee `json:"title,omitzero"`
	// PreviousSecondLine tells a second line that came from the name from one that is the contract's own.
	PreviousSecondLine string          `json:"previousSecondLine,omitzero"`
	Email              *contactChange  `json:"email,omitzero"`
	Phone              *contactChange  `json:"phone,omitzero"`
	Recorded           *debitedAccount `json:"recorded,omitzero"`
	Ended              *debitedAccount `json:"ended,omitzero"`
}

// contactChange replaces a contact in the contracts that have it, or in all if it is the person's main one.
type contactChange struct {
	Value    string `json:"value"`
	Previous string `json:"previous,omitzero"`
	Main     bool   `json:"main,omitzero"`
}

func holderChangeOf(r db.Reader, check value.Check, p *person.Person, change person.Change) (mirrored holderChange, err error) {
	switch change := change.(type) {
	case person.Updated:
		if now, before := addresseeOf(p.Identity()), addresseeOf(change.Previous); now.Name != before.Name || now.SecondLine != before.SecondLine || now.Cut != before.Cut {
			mirrored.Name, mirrored.PreviousSecondLine = &now, before.SecondLine
		} else if now.Title != before.Title {
			mirrored.Title = &now
		}
	case person.ContactSaved:
		return contactChangeOf(r, check, p, change.Contact.Kind, change.Contact.Value, change.Previous)
	case person.ContactRemoved:
		return contactChangeOf(r, check, p, change.Contact.Kind, "", change.Contact.Value)
	case person.MandateRecorded:
		mirrored.Recorded = debitedAccountOf(change.Account)
	case person.MandateEnded:
		mirrored.Ended = &debitedAccount{IBAN: change.Account.IBAN, Mandate: change.Mandate}
	case person.BankAccountEnded:
		mirrored.Ended = &debitedAccount{IBAN: change.Account.IBAN, Mandate: value.OrZero(change.Mandate)}
	}
	return mirrored, nil
}

// contactChangeOf puts the person's main contact in the place of one that is removed, for which saved is "".
func contactChangeOf(r db.Reader, check value.Check, p *person.Person, kind person.ContactKind, saved, previous string) (holderChange, error) {
	reach, err := p.Reach(r)
	main, limit := reach[person.Email], entervo.MaxEmailLength
	if kind != person.Email {
		main, limit = cmp.Or(reach[person.Phone], reach[person.Mobile]), entervo.MaxPhoneLength
	}
	change := &contactChange{Value: cmp.Or(saved, main), Previous: previous, Main: saved != "" && saved == main}
	if err != nil || kind == person.Fax || !change.Main && previous == "" {
		return holderChange{}, err
	}
	if check.OptionalText("value", &change.Value, limit); kind == person.Email {
		return holderChange{Email: change}, nil
	}
	return holderChange{Phone: change}, nil
}

// onlyReplacing keeps a change from overwriting the contact of another recipient.
func (c *contactChange) onlyReplacing() *contactChange {
	if c == nil {
		return nil
	}
	return &contactChange{Value: c.Value, Previous: c.Previous}
}

func (c *contactChange) replacing(present string) *string {
	if c == nil || c.Value == present || !c.Main && !sameText(present, c.Previous) {
		return nil
	}
	return &c.Value
}

// within returns what the change comes to in a contract, which can be nothing.
func (h holderChange) within(present *entervo.ContractDetail) contractChange {
	change := contractChange{Email: h.Email.replacing(present.Person.Email1), Phone: h.Phone.replacing(present.Person.Phone1)}
	if to := h.Name; to != nil {
		change.Name, change.Title = &to.Name, &to.Title
		if to.SecondLine != "" || present.Person.Surname == h.PreviousSecondLine {
			change.SecondLine = &to.SecondLine
		}
	}
	if h.Title != nil && sameText(present.Name, h.Title.Name) {
		change.Title = &h.Title.Title
	}
	payment := paymentOf(present)
	if h.Recorded.isIn(payment.BankAccount) {
		change.Account = h.Recorded
	}
	if h.Ended.isIn(payment.BankAccount) {
		if change.EndMandate, change.PaymentType = true, payment.Type; debitsAnAccount(value.OrZero(payment.Type)) {
			change.PaymentType = new(entervo.PaymentTransfer)
		}
	}
	return change
}

// contractMirroring sends a holder's new address or bank account to one of their contracts.
func (s *Service) contractMirroring(name string) *operation.Kind[targetedInput[contractChange], contractResult] {
	return &operation.Kind[targetedInput[contractChange], contractResult]{
		Name:       name,
		Vendor:     value.Entervo,
		Repeatable: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[contractChange], contractResult]) (operation.Verdict, error) {
			return operation.Done, w.Out.endIfMissing(s.changeContract(ctx, w.In.Target.ContractID, at.ContractID, w.In.Payload, &w.Out))
		}),
		Apply: applyTo(applyResult[contractChange]),
	}
}

func (s *Service) holderMirroring() *operation.Kind[targetedInput[holderChange], contractResult] {
	return &operation.Kind[targetedInput[holderChange], contractResult]{
		Name:       "entervo.mirrorHolder",
		Vendor:     value.Entervo,
		Repeatable: true,
		// Otherwise entervo could go on debiting under a revoked mandate.
		NeverExpires: true,
		Send: sendTo(s, func(ctx context.Context, at entervo.ConsumerKey, w *operation.Write[targetedInput[holderChange], contractResult]) (operation.Verdict, error) {
			present, err := s.client.GetContractDetail(ctx, at.ContractID)
			if err != nil {
				return operation.Done, w.Out.endIfMissing(err)
			}
			if change := w.In.Payload.within(present); change != (contractChange{}) {
				err = s.changeContract(ctx, w.In.Target.ContractID, at.ContractID, change, &w.Out)
			}
			return operation.Done, w.Out.endIfMissing(err)
		}),
		Apply: applyTo(applyResult[holderChange]),
	}
}

// endIfMissing keeps a contract that entervo no longer has from failing a change to its holder.
func (r *contractResult) endIfMissing(err error) error {
	if errors.Is(err, connectors.ErrNotFound) {
		r.Status = contract.Ended
		return nil
	}
	return err
}
