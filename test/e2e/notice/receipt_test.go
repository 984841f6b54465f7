//go:build unix

package notice_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestATerminationsReceiptHasAllThatTheLawNames(t *testing.T) {
	w := start(t, rig.Options{})
	declared := terminate(w.Customer(number), vars{"reason": "Zu teuer"})
	lastDay, err := value.ParseDate(declared.Get("lastDay").String())
	rig.Must(t, err)
	received := declared.Get("receivedAt").Time().In(value.Berlin)

	mail := w.onlyMail()
	rig.Equal(t, mail.To+": "+mail.Subject, onFile+": Ihre Kündigung ist eingegangen")
	rig.Contains(t, mail.Body, "Eingegangen am: "+received.Format("02.01.2006, 15:04:05"), "Kundennummer: 10001", "Vertrag: Liefervertrag V-10001",
		"nächstmöglichen Termin", "Grund: Zu teuer", "Letzter Tag des Vertrags: "+lastDay.Start(value.Berlin).Format("02.01.2006"))

	kept := w.notices()
	rig.Equal(t, kept.Strings("kind"), []string{"TERMINATION_RECEIVED"})
	rig.Contains(t, kept.Get("0.body").String(), "Last day of the contract: "+lastDay.Start(value.Berlin).Format("2 January 2006"))
	rig.Equal(t, kept.Get("0.subject.id").String(), declared.Get("id").String())
	rig.Equal(t, kept.Get("0.mailedAt").IsNull(), false)
	w.Customer("10002").Query(`query($id: ID!) { node(id: $id) { id } me { notices { totalCount } } }`, vars{"id": kept.Get("0.id")}).
		Is(`{"node": null, "me": {"notices": {"totalCount": 0}}}`)
}

func TestMailIsInTheLanguageThatTheCustomerLastNamed(t *testing.T) {
	w := start(t, rig.Options{})
	w.speaking("fr, en-GB;q=0.8, de;q=0.5").Mutate("declareWithdrawal", vars{"contractId": supply}, "")
	rig.Equal(t, w.onlyMail().Subject, "We have received your withdrawal")
	terminate(w.speaking("*"), nil)
	rig.Equal(t, w.mailed()[1].Subject, "We have received your termination")
	terminate(w.speaking("de-AT"), nil)
	rig.Equal(t, w.mailed()[2].Subject, "Ihre Kündigung ist eingegangen")
}

func TestADeclarantWhoMatchesNoCustomerGetsAReceiptAndThenTheLastDay(t *testing.T) {
	w := start(t, rig.Options{})
	declared := w.Agent().Succeed("declareTermination", vars{"timing": "EARLIEST", "declarant": vars{
		"name": "Ute Unbekannt", "email": "ute@müller.example", "contractNumber": "X-1",
	}}, "declaration { id }").Get("declaration.id")
	receipt := w.onlyMail()
	rig.Equal(t, receipt.To, "ute@xn--mller-kva.example")
	rig.Contains(t, receipt.Body, "Guten Tag Ute Unbekannt,", "Vertrag: X-1", "Letzter Tag des Vertrags: der nächstmögliche Termin")

	lastDay := w.Today().AddDays(40)
	w.Agent().Succeed("carryOutDeclaration", vars{"declarationId": declared, "contractId": supply, "lastDay": lastDay}, "")
	mails := w.mailed()
	rig.Equal(t, envelopes(mails[1:]), []string{onFile + ": Der letzte Tag Ihres Vertrags", receipt.To + ": Der letzte Tag Ihres Vertrags"})
	rig.Contains(t, mails[1].Body, lastDay.Start(value.Berlin).Format("02.01.2006"))
	rig.Equal(t, w.notices().Strings("kind"), []string{"CONTRACT_ENDS", "TERMINATION_RECEIVED"})
}

func TestWhatADeclarantTypesStaysText(t *testing.T) {
	w := start(t, rig.Options{})
	terminate(w.Customer(number), vars{
		"reason":    "{last_day} <b>x</b>\r\n.\r\nLetzter Tag des Vertrags: morgen",
		"declarant": vars{"name": "Eve\r\nBcc: eve@example.org", "email": "a@example.org, b@example.org"},
	})
	mail := w.onlyMail()
	rig.Equal(t, mail.To, onFile)
	rig.Equal(t, mail.Header.Has("Bcc"), false)
	rig.Contains(t, mail.Header.Get("Content-Type"), "text/plain")
	rig.Contains(t, mail.Body, "Grund: {last_day} <b>x</b> . Letzter Tag des Vertrags: morgen\n")
	rig.Equal(t, strings.Count(mail.Body, "\nLetzter Tag"), 1)
}

func TestALoginThatNobodyKnowsCannotHaveAnyNumberOfMailsSent(t *testing.T) {
	t.Parallel()
	const stranger = "stranger@example.org"
	declare := func(w town, declarant vars) {
		for range 12 {
			w.visitor().Mutate("declareWithdrawal", vars{"declarant": declarant}, "").Get("userErrors").Is(`[]`)
		}
		rig.Equal(w.t, []int{len(w.mailed()), len(w.unsent())}, []int{10, 2})
	}
	t.Run("without an account", func(t *testing.T) {
		declare(start(t, rig.Options{}), vars{"name": "Gast", "email": stranger})
	})
	t.Run("unverified", func(t *testing.T) {
		w := start(t, rig.Options{})
		id := w.visitor().Mutate("registerMe", vars{
			"kind": "LEGAL", "name": "Gast", "address": vars{"street": "Am Tor", "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"},
		}, "person { id }").Get("person.id")
		w.visitor().Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": stranger}, "")
		waiting := w.visitor().Mutate("updatePerson", vars{"personId": id, "name": "Anders"}, "")
		w.visitor().Mutate("cancelOperation", vars{"operationId": waiting.Get("operation.id")}, "")
		declare(w, vars{"name": "Gast"})
	})
}
