package person

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgConsentGiven = value.NewMessage("manualChange.consentGiven", "The customer agrees to advertising.", "Der Kunde willigt in Werbung ein.")
	msgNoConsent    = value.NewMessage("manualChange.noConsent", "The customer does not agree to advertising.", "Der Kunde willigt nicht in Werbung ein.")
)

// Consent is a person's latest decision on advertising.
type Consent struct {
	Given bool      `json:"given"`
	At    time.Time `json:"at"`
}

// setConsent records a decision, or clears it for nil. Schleupen stores the consent too,
// but has no call to change it, so a change becomes a task.
func (p *Person) setConsent(tx *event.Tx, given *bool) error {
	before := p.MarketingConsent
	if p.MarketingConsent = nil; given != nil {
		p.MarketingConsent = &Consent{Given: *given, At: tx.Now}
	}
	if before == nil && given == nil || before != nil && before.Given == value.OrZero(given) {
		return nil
	}
	if pin, err := KeyAt(tx, p.ID, value.Schleupen); pin == "" {
		return err
	}
	reason := msgNoConsent
	if value.OrZero(given) {
		reason = msgConsentGiven
	}
	return ManualChange{Vendor: value.Schleupen, PersonID: p.ID, Topic: consentTopic}.Open(tx, task.Because(reason)...)
}
