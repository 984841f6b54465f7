//go:build unix

package notice_test

import (
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

var codeForm = regexp.MustCompile(`(?m)^\w{4}(-\w{4}){3}$`)

// visitor is a login with no person, whose token outlasts a year on the moved clock.
func (w town) visitor() *rig.Client {
	return w.As(auth.Caller{Role: auth.Customer, Subject: "visitor", Expires: w.Now().AddDate(2, 0, 0)})
}

func TestRequestsDuringAnOutageGetOneCodeThatWorks(t *testing.T) {
	w := start(t, rig.Options{})
	w.Mail.SetDown(true)
	for range 2 {
		w.visitor().Succeed("requestActivationCode", vars{"customerNumber": number}, "")
	}
	w.until("the mail waits", func() bool { return w.count(`SELECT COUNT(*) FROM mails`) > 0 })
	w.Advance(30 * time.Hour) // Longer than a code lasts.
	w.Mail.SetDown(false)
	mail := w.onlyMail()
	rig.Equal(t, mail.To, onFile)
	rig.Equal(t, len(w.notices().List()), 0)
	w.visitor().Succeed("redeemActivationCode", vars{"customerNumber": number, "code": codeForm.FindString(mail.Body)}, "")
	rig.Equal(t, w.notices().Strings("kind"), []string{"ACCESS_CHANGED"})
}

func TestACodeThatCannotBeMailedIsATaskForALetter(t *testing.T) {
	w := start(t, rig.Options{})
	w.Mail.Reject(onFile, 550)
	w.visitor().Succeed("requestActivationCode", vars{"customerNumber": number}, "")
	w.Agent().Eventually(`{ tasks(filter: {kind: [ACTIVATION_LETTER]}) { nodes { person { id } } } }`, nil, "tasks.nodes.0.person.id", personID)
}

func TestSomeoneWhoSignedUpHearsTheDecisionAndNothingBefore(t *testing.T) {
	w := start(t, rig.Options{})
	id := w.visitor().Mutate("registerMe", vars{
		"kind": "NATURAL", "name": "Neuling", "firstName": "Nora",
		"address": vars{"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"},
	}, "person { id }").Get("person.id")
	w.visitor().Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": "nora@example.org"}, "")
	tasks := w.Agent().Query(`{ tasks(filter: {kind: [SIGN_UP]}) { nodes { id } } }`, nil).Get("tasks.nodes").Strings("id")
	w.Agent().Succeed("decideTasks", vars{"taskIds": tasks, "decision": "APPROVE"}, "")
	rig.Equal(t, envelopes(w.mailed()), []string{"nora@example.org: Freigegeben: Anmeldung"})
}

func TestNoCodeGoesToAnAddressFromALoginWhoseAccessHasEnded(t *testing.T) {
	w := start(t, rig.Options{})
	const carers = "carer@example.org"
	link := vars{"personId": personID, "issuer": "stadttor", "subject": "visitor"}
	contacts := w.Customer(number).Query(`{ me { contacts { id value } } }`, nil).Get("me.contacts")
	contact := contacts.Strings("id")[slices.Index(contacts.Strings("value"), onFile)]
	ask := func() (recipients []string) {
		before := len(w.mailed())
		w.visitor().Succeed("requestActivationCode", vars{"customerNumber": number}, "")
		for _, m := range w.mailed()[before:] {
			recipients = append(recipients, m.To)
		}
		return recipients
	}
	w.Agent().Succeed("linkLogin", link, "")
	w.visitor().Mutate("updateContact", vars{"contactId": contact, "value": carers}, "").Get("userErrors").Is(`[]`)
	rig.Equal(t, ask(), []string{carers})

	w.Customer(number).Succeed("unlinkLogin", link, "")
	rig.Equal(t, ask(), nil)
	w.Agent().Query(`{ tasks(filter: {kind: [ACTIVATION_LETTER]}) { totalCount } }`, nil).Get("tasks.totalCount").Is(`1`)

	w.Customer(number).Mutate("addContact", vars{"personId": personID, "kind": "EMAIL", "value": onFile}, "")
	rig.Equal(t, ask(), []string{onFile})
}
