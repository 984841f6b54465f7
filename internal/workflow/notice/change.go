package notice

import (
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Mirror is a person.Mirror. It tells a person about each change with which an intruder could take
// their account or their money, and about the decision on their sign-up. It runs in the change's
// own transaction, since the log does not hold the old address.
func (s *Service) Mirror(tx *event.Tx, _ value.Check, p *person.Person, change person.Change) ([]operation.Step, error) {
	if decided, ok := change.(person.SignUpDecided); ok {
		return nil, s.store(tx, signUpDraft(p, decided), s.options.Log.Epoch())
	}
	w := warningOf(change)
	// Anyone can sign up, and name any address.
	if w.kind == "" || !p.Verified() {
		return nil, nil
	}
	d := draft{kind: w.kind, cause: rand.Text(), personID: p.ID, subjectID: p.ID, alsoTo: w.oldAddress}
	d.fields = func(l value.Language) fields {
		return fields{"change": strings.ReplaceAll(w.words[l], "{0}", w.detail), "changed_at": formatTime(l, tx.Now)}
	}
	return nil, s.store(tx, d, s.options.Log.Epoch())
}

type warning struct {
	kind Kind
	// words has {0} where the detail goes.
	words              phrase
	detail, oldAddress string
}

// warningOf returns the zero value for a harmless change.
func warningOf(change person.Change) warning {
	switch c := change.(type) {
	case person.BankAccountChanged:
		return accountWarning(c.Account, phrase{"We now collect payments from the account {0}.", "Wir buchen ab jetzt vom Konto {0} ab."})
	case person.BankAccountAdded:
		return accountWarning(c.Account, phrase{"The account {0} was added.", "Das Konto {0} wurde hinzugefügt."})
	case person.BankAccountEnded:
		return accountWarning(c.Account, phrase{"The account {0} was given a last day.", "Das Konto {0} wurde beendet."})
	case person.MandateRecorded:
		return accountWarning(c.Account, phrase{"The account {0} has a new SEPA mandate.", "Für das Konto {0} wurde ein neues SEPA-Mandat erteilt."})
	case person.MandateEnded:
		return accountWarning(c.Account, phrase{"The SEPA mandate for the account {0} was revoked.", "Das SEPA-Mandat für das Konto {0} wurde widerrufen."})
	case person.ContactSaved:
		if c.Previous == "" {
			return emailWarning(c.Contact, "", phrase{"The address {0} was added.", "Die Adresse {0} wurde hinzugefügt."})
		} else if c.Previous != c.Contact.Value {
			return emailWarning(c.Contact, c.Previous, phrase{"Your address is now {0}.", "Ihre Adresse lautet jetzt {0}."})
		}
	case person.AccessChanged:
		if c.Granted {
			return warning{kind: AccessChanged, words: phrase{"A login was given access to your customer account.", "Für Ihr Kundenkonto wurde ein Zugang freigeschaltet."}}
		}
		return warning{kind: AccessChanged, words: phrase{"A login no longer has access to your customer account.", "Ein Zugang zu Ihrem Kundenkonto wurde beendet."}}
	case person.ContactRemoved:
		return emailWarning(c.Contact, c.Contact.Value, phrase{"The address {0} was removed.", "Die Adresse {0} wurde entfernt."})
	}
	return warning{}
}

func accountWarning(account *person.BankAccount, words phrase) warning {
	return warning{kind: BankAccountChanged, words: words, detail: account.MaskedIBAN()}
}

// emailWarning shows only a part of the address, since the old one may be a stranger's by now.
func emailWarning(contact *person.Contact, old string, words phrase) warning {
	if contact.Kind != person.Email {
		return warning{}
	}
	name, domain, _ := strings.Cut(contact.Value, "@")
	return warning{kind: EmailChanged, words: words, detail: fmt.Sprintf("%.1s***@%s", name, domain), oldAddress: old}
}
