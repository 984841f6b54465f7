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

// Concern is a person.Concern.
func Concern(r db.Reader, debtor value.ID) ([]task.Reason, error) {
	if running, err := InCollection(r, debtor); !running {
		return nil, err
	}
	return task.Because(msgHasDebtInCollection), nil
}

// MirrorPerson is mediaFinanz's person.Mirror. No function changes a debtor, so
// the clerks get a message on each open claim.
func (s *Service) MirrorPerson(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	text := describe(p, change)
	if text == "" || s.client == nil {
		return nil, nil
	}
	open, err := openOf(tx, p.ID)
	var steps []operation.Step
	for _, c := range open {
		steps = append(steps, planOf(c, staffOnly(s.message.Step(textInput{text}))).Steps...)
	}
	return steps, err
}

// describe puts a change in German, or returns "" for one that the clerks need not know.
func describe(p *person.Person, change person.Change) string {
	switch change := change.(type) {
	case person.AddressChanged:
		a := change.Address
		return "Neue Anschrift des Schuldners: " + strings.TrimPrefix(fmt.Sprintf("%s, %s %s, %s", a.Line(), a.PostalCode, a.City, a.Country), ", ")
	case person.BankAccountChanged:
		return "Neue Bankverbindung des Schuldners: " + change.Account.MaskedIBAN()
	case person.Updated:
		var news []string
		now, before := p.Identity(), change.Previous
		if now.FullName() != before.FullName() {
			news = append(news, fmt.Sprintf("Neuer Name des Schuldners: %s (bisher %s)", now.FullName(), before.FullName()))
		}
		if born := value.OrZero(now.DateOfBirth); !born.IsZero() && born != value.OrZero(before.DateOfBirth) {
			news = append(news, "Berichtigtes Geburtsdatum des Schuldners: "+born.String())
		}
		return strings.Join(news, "\n")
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
