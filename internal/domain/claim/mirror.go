package claim

import (
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgHasDebtInCollection = value.NewMessage("claim.concern", "The customer has a debt in collection.", "Gegen den Kunden läuft ein Inkasso.")

var contactNames = map[person.ContactKind]string{
	person.Email: "E-Mail-Adresse", person.Phone: "Telefonnummer", person.Mobile: "Mobilnummer", person.Fax: "Faxnummer",
}

// Concern is the person.Concern of a debt in collection.
func Concern(r db.Reader, debtor value.ID) ([]task.Reason, error) {
	if running, err := InCollection(r, debtor); !running {
		return nil, err
	}
	return task.Because(msgHasDebtInCollection), nil
}

// MirrorPerson is mediaFinanz's person.Mirror. The interface cannot change a debtor, so the
// clerks get a message on each open claim.
func (s *Service) MirrorPerson(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	text := describe(p, change)
	if text == "" || s.client == nil {
		return nil, nil
	}
	open, err := openClaimsOf(tx, p.ID)
	var steps []operation.Step
	for _, c := range open {
		steps = append(steps, planOf(c, staffOnly(s.message.Step(textInput{text}))).Steps...)
	}
	return steps, err
}

// describe returns a change as German text, or "" if the clerks need not know it.
func describe(p *person.Person, change person.Change) string {
	switch change := change.(type) {
	case person.AddressChanged:
		a := change.Address
		return "Neue Anschrift des Schuldners: " + strings.TrimPrefix(fmt.Sprintf("%s, %s %s, %s", a.Line(), a.PostalCode, a.City, a.Country), ", ")
	case person.BankAccountChanged:
		return "Neue Bankverbindung des Schuldners: " + change.Account.MaskedIBAN()
	case person.Updated:
		var lines []string
		now, before := p.Identity(), change.Previous
		if now.FullName() != before.FullName() {
			lines = append(lines, fmt.Sprintf("Neuer Name des Schuldners: %s (bisher %s)", now.FullName(), before.FullName()))
		}
		if born := value.OrZero(now.DateOfBirth); !born.IsZero() && born != value.OrZero(before.DateOfBirth) {
			lines = append(lines, "Berichtigtes Geburtsdatum des Schuldners: "+born.String())
		}
		return strings.Join(lines, "\n")
	case person.ContactSaved:
		if name := contactNames[change.Contact.Kind]; name != "" && change.Contact.Value != change.Previous {
			return "Neue " + name + " des Schuldners: " + change.Contact.Value
		}
	case person.ContactRemoved:
		if name := contactNames[change.Contact.Kind]; name != "" {
			return "Diese " + name + " des Schuldners gilt nicht mehr: " + change.Contact.Value
		}
	}
	return ""
}
