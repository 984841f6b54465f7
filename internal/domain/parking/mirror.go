package parking

import (
	"cmp"
	"slices"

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

// MirrorPerson is entervo's person.Mirror. It covers each contract, since each has its own addressee
// and account. That includes expired ones, which can still be invoiced.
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
		moved := addressChange{contractChange: contractChange{Address: addressOf(change.Address)}}
		if change.Previous != nil {
			moved.Previous = addressOf(*change.Previous)
		}
		return stepsOf(s.mirrorAddress, held, moved), reportCutAddress(tx, p.ID, p.ID, change.Address)
	case person.BankAccountChanged:
		account := debitedAccountOf(change.Account)
		account.Shared = len(held) > 1
		return stepsOf(s.mirrorAccount, held, accountChange{contractChange{Account: account}}), nil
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
	if mirrored.Holder = addresseeOf(p.Identity()); mirrored.Name != nil {
		err = reportCutName(tx, p, p.ID)
	}
	return stepsOf(s.mirrorHolder, held, mirrored), err
}

func stepsOf[T, Out any](k *operation.Kind[targetedInput[T], Out], held []*contract.Record, payload T) []operation.Step {
	return mapSlice(held, func(record *contract.Record) operation.Step { return stepOf(k, target{ContractID: record.ID}, payload) })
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

// holderChange is a change to a person's name, contacts or mandates.
type holderChange struct {
	// Holder is the person's current name.
	Holder addressee   `json:"holder"`
	Name   *nameChange `json:"name,omitzero"`
	// NewTitle is set where only the salutation has changed.
	NewTitle bool            `json:"newTitle,omitzero"`
	Email    *contactChange  `json:"email,omitzero"`
	Phone    *contactChange  `json:"phone,omitzero"`
	Recorded *debitedAccount `json:"recorded,omitzero"`
	Ended    *debitedAccount `json:"ended,omitzero"`
}

func holderChangeOf(r db.Reader, check value.Check, p *person.Person, change person.Change) (mirrored holderChange, err error) {
	switch change := change.(type) {
	case person.Updated:
		if now, before := addresseeOf(p.Identity()), addresseeOf(change.Previous); now.Name != before.Name || now.SecondLine != before.SecondLine || now.Cut != before.Cut {
			mirrored.Name = &nameChange{To: now, From: before}
		} else {
			mirrored.NewTitle = now.Title != before.Title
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

// contactChangeOf builds the change for a saved or removed contact. For a removed one, saved
// is "" and the main contact replaces it.
func contactChangeOf(r db.Reader, check value.Check, p *person.Person, kind person.ContactKind, saved, previous string) (holderChange, error) {
	mainContacts, err := p.MainContacts(r)
	main, limit := mainContacts[person.Email], entervo.MaxEmailLength
	if kind != person.Email {
		main, limit = cmp.Or(mainContacts[person.Phone], mainContacts[person.Mobile]), entervo.MaxPhoneLength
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

func (h holderChange) describe() (topic, newValue string) {
	switch {
	case h.Name != nil:
		return "name", h.Name.To.text()
	case h.Email != nil:
		return "email", h.Email.Value
	case h.Phone != nil:
		return "phone", h.Phone.Value
	default:
		return "", ""
	}
}

func (h holderChange) changeFor(current *entervo.ContractDetail) (change contractChange, kept string) {
	inOwnName, _ := h.Holder.matches(current)
	switch {
	case h.Name != nil:
		change, kept = h.Name.changeFor(current)
	case h.Email != nil:
		change.Email, kept = h.Email.replacement(current.Person.Email1, inOwnName, sameText)
	case h.Phone != nil:
		change.Phone, kept = h.Phone.replacement(current.Person.Phone1, inOwnName, person.SamePhone)
	case h.NewTitle && inOwnName:
		change.Title = &h.Holder.Title
	}
	payment := paymentOf(current)
	if h.Recorded.matches(payment.BankAccount) {
		change.Account = h.Recorded
	}
	if h.Ended.matches(payment.BankAccount) {
		if change.EndMandate, change.PaymentType = true, payment.Type; debitsAnAccount(value.OrZero(payment.Type)) {
			change.PaymentType = new(entervo.PaymentTransfer)
		}
	}
	return change, kept
}
