package person

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// ManualChangeTask is the task for a change that no vendor call can make.
var ManualChangeTask = task.NewKind("MANUAL_CHANGE", task.Done)

var (
	msgNotCarried = value.NewMessage("manualChange.notCarried", "A change has not reached {0}.", "Eine Änderung hat {0} nicht erreicht.")
	msgEnterIt    = value.NewMessage("manualChange.enterIt", "Make it there by hand.", "Bitte dort von Hand nachtragen.")
	msgField      = value.NewMessage("manualChange.field", "Field {0}:", "Feld {0}:")

	msgNewPerson      = value.NewMessage("manualChange.newPerson", "New customer, at {0}.", "Neuer Kunde, Anschrift {0}.")
	msgNewAddress     = value.NewMessage("manualChange.newAddress", "New main address: {0}.", "Neue Hauptanschrift: {0}.")
	msgFurtherAddress = value.NewMessage("manualChange.furtherAddress", "Further address: {0}.", "Weitere Anschrift: {0}.")
	msgNewIdentity    = value.NewMessage("manualChange.newIdentity", "New name, date of birth or clerk of {0}.", "Name, Geburtsdatum oder Sachbearbeiter von {0} geändert.")
	msgNewContact     = value.NewMessage("manualChange.newContact", "New contact: {0}.", "Neue Kontaktangabe: {0}.")
	msgGoneContact    = value.NewMessage("manualChange.goneContact", "No longer valid: {0}.", "Nicht mehr gültig: {0}.")
	msgFurtherAccount = value.NewMessage("manualChange.furtherAccount", "Further bank account: {0}.", "Weitere Bankverbindung: {0}.")
	msgGoneAccount    = value.NewMessage("manualChange.goneAccount", "The account {0} ends on {1}.", "Das Konto {0} endet am {1}.")
	msgNewMandate     = value.NewMessage("manualChange.newMandate", "Debit the account {0} under the mandate {1}.", "Das Konto {0} ist unter dem Mandat {1} zu belasten.")
	msgGoneMandate    = value.NewMessage("manualChange.goneMandate", "The mandate {1} for the account {0} is revoked.", "Das Mandat {1} für das Konto {0} ist widerrufen.")
)

// ManualChange is a change that staff must make at a vendor by hand.
type ManualChange struct {
	Vendor   value.Vendor
	PersonID value.ID
	// SubjectID is where to make it, such as a contract. The default is the person.
	SubjectID value.ID
	// Topic, if set, names the value, so that a later change to it can close the
	// task. It contains no blank and no personal data.
	Topic string
}

func (c ManualChange) subject() value.ID {
	if c.SubjectID == "" {
		return c.PersonID
	}
	return c.SubjectID
}

func (c ManualChange) causePrefix() string {
	return strings.Join([]string{string(c.subject()), c.Topic, string(c.Vendor)}, " ")
}

// Open opens the task, replacing an open one on the same topic. The reasons say what has
// changed, and why the vendor does not have it.
func (c ManualChange) Open(tx *event.Tx, reasons ...task.Reason) error {
	if err := c.Close(tx); err != nil {
		return err
	}
	return task.Open(tx, task.Task{
		Kind: ManualChangeTask, Cause: c.causePrefix() + " " + task.Prefix.New().Unique(), PersonID: c.PersonID, SubjectID: c.subject(),
		Reasons: slices.Concat(task.Because(msgNotCarried, c.Vendor.Name()), reasons, task.Because(msgEnterIt)),
	})
}

// Close closes the open task on the topic, after a later change has made it obsolete.
// Without a Vendor, it closes the tasks of all vendors.
func (c ManualChange) Close(tx *event.Tx) error {
	if c.Topic == "" {
		return nil
	}
	open, err := task.OpenOn(tx, []value.ID{c.subject()})
	if err != nil {
		return err
	}
	for _, t := range open[c.subject()] {
		if t.Kind == ManualChangeTask && strings.HasPrefix(t.Cause, c.causePrefix()) {
			if err := task.Close(tx, t.Kind, t.Cause); err != nil {
				return err
			}
		}
	}
	return nil
}

// LeaveToStaff opens the task for a change that a vendor cannot take. The next change to the same value closes it.
func LeaveToStaff(tx *event.Tx, vendor value.Vendor, id value.ID, change Change, userErrors value.UserErrors) error {
	return ManualChange{Vendor: vendor, PersonID: id, Topic: topicOf(change)}.Open(tx, slices.Concat(Describe(change), ReasonsOf(userErrors))...)
}

// ReportFailures returns an observer that opens a task for each failed write of a
// request that the gateway makes by itself, since no caller waits for the result.
func ReportFailures(request string, text value.Message) operation.Observer {
	return func(tx *event.Tx, op *operation.Operation) error {
		if op.Kind != request || op.Vendor == nil || op.Status != operation.Failed {
			return nil
		}
		manual := ManualChange{Vendor: *op.Vendor, PersonID: op.PersonID, SubjectID: op.SubjectID}
		return manual.Open(tx, append(task.Because(text), ReasonsOf(op.Errors)...)...)
	}
}

// isManualChangeAt reports whether a task asks staff to enter data at a vendor that is part of its export of persons.
func isManualChangeAt(vendor value.Vendor, t *task.Task) bool {
	parts := strings.Split(t.Cause, " ")
	return t.Kind == ManualChangeTask && len(parts) > 2 && parts[1] != consentTopic && parts[2] == string(vendor)
}

const consentTopic = "marketing-consent"

// topicOf names the value that a change replaces as a whole, or returns "".
func topicOf(change Change) string {
	switch change := change.(type) {
	case AddressChanged:
		return "main-address"
	case BankAccountChanged:
		return "paying-account"
	case ContactSaved:
		return string(change.Contact.ID)
	default:
		return ""
	}
}

// Describe returns a change as a task's text, or nil if it concerns no vendor.
func Describe(change Change) []task.Reason {
	switch c := change.(type) {
	case Created:
		return task.Because(msgNewPerson, c.Address.String())
	case AddressChanged:
		return task.Because(msgNewAddress, c.Address.String())
	case AddressAdded:
		return task.Because(msgFurtherAddress, c.Address.String())
	case Updated:
		return task.Because(msgNewIdentity, c.Previous.DisplayName())
	case ContactSaved:
		if c.Previous != "" {
			return slices.Concat(task.Because(msgNewContact, c.Contact.Value), task.Because(msgGoneContact, c.Previous))
		}
		return task.Because(msgNewContact, c.Contact.Value)
	case ContactRemoved:
		return task.Because(msgGoneContact, c.Contact.Value)
	case BankAccountAdded:
		return task.Because(msgFurtherAccount, c.Account.MaskedIBAN())
	case BankAccountEnded:
		return task.Because(msgGoneAccount, c.Account.MaskedIBAN(), c.Account.ValidUntil.String())
	case BankAccountChanged:
		return task.Because(msgNewMandate, c.Account.MaskedIBAN(), c.Account.Mandate.Reference)
	case MandateRecorded:
		return task.Because(msgNewMandate, c.Account.MaskedIBAN(), c.Account.Mandate.Reference)
	case MandateEnded:
		return task.Because(msgGoneMandate, c.Account.MaskedIBAN(), c.Mandate.Reference)
	default:
		return nil
	}
}

// ReasonsOf turns validation errors into a task's text.
func ReasonsOf(userErrors value.UserErrors) (reasons []task.Reason) {
	for _, userError := range userErrors {
		if n := len(userError.Field); n > 0 {
			reasons = append(reasons, task.Because(msgField, userError.Field[n-1])...)
		}
		reasons = append(reasons, task.Because(userError.Key, userError.Args...)...)
	}
	return reasons
}
