//go:build unix

package notice_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/test/rig"
)

// importBills runs the command on rows of customer number, bill number, amount and what is open.
func (w town) importBills(rows ...string) {
	w.t.Helper()
	file := filepath.Join(w.t.TempDir(), "bills.csv")
	rig.Must(w.t, os.WriteFile(file, []byte("customer_number;bill_number;amount;open\n"+strings.Join(rows, "\n")), 0o600))
	var printed strings.Builder
	process := cli.Process{Stdout: &printed, Stderr: &printed}
	for name, setting := range w.Settings {
		process.Environment = append(process.Environment, name+"="+setting)
	}
	if cli.Run(w.t.Context(), []string{"import", "bills", file}, process) != 0 {
		w.t.Fatal(printed.String())
	}
}

func TestAYearAsAnExistingCustomer(t *testing.T) {
	const household, person, oldAddress, newAddress = "10002", "per_demo10002", "kunde10002@example.org", "neu@example.org"
	w := start(t, rig.Options{})
	me, bank := w.visitor(), w.Micropayment.Test()
	me.Header.Set("Accept-Language", "de")
	read := 0
	// gets checks all the mail since its last call, and returns the newest body.
	gets := func(want ...string) string {
		t.Helper()
		mails := w.mailed()
		rig.Equal(t, envelopes(mails[read:]), slices.Sorted(slices.Values(want)))
		if read = len(mails); len(want) == 0 {
			return ""
		}
		return mails[read-1].Body
	}
	months := func(count int) {
		w.Advance(time.Duration(count) * 31 * 24 * time.Hour)
		w.AvoidMidnight()
	}

	// The portal goes live, and the customer gets in without an agent.
	const oldBill = household + ";R-1;980,00;0,00"
	w.importBills(oldBill)
	gets()
	me.Succeed("requestActivationCode", vars{"customerNumber": household}, "")
	code := codeForm.FindString(gets(oldAddress + ": Ihr Aktivierungscode"))
	me.Succeed("redeemActivationCode", vars{"customerNumber": household, "code": code}, "")
	gets(oldAddress + ": Der Zugang zu Ihrem Kundenkonto wurde geändert")

	months(1)
	for range 2 {
		w.importBills(oldBill, household+";R-2;1034,17;54,17")
	}
	rig.Contains(t, gets(oldAddress+": Ihre neue Rechnung R-2"), "1034,17 EUR")

	// The mail server is down over a payment, a new account and a restart.
	months(2)
	w.Mail.SetDown(true)
	me.Succeed("changeBankAccount", vars{"personId": person, "bankAccount": vars{"iban": iban}, "mandate": vars{"signedOn": w.Today()}}, "")
	session := me.Succeed("payInvoice", vars{"invoiceId": "pin_pkc_demo10002.4"}, "debitSession { id reference }").Get("debitSession")
	w.Restart()
	w.noticed()
	w.Advance(2 * time.Hour)
	rig.Equal(t, w.awaitUnsent().Get("subject.kind").String(), "DEBIT_ANNOUNCED")
	w.Mail.SetDown(false)
	w.Advance(time.Hour)
	gets(oldAddress+": Ihre Bankverbindung wurde geändert", oldAddress+": Vorabankündigung einer Lastschrift über 65,00 EUR")
	rig.Equal(t, len(w.unsent()), 0)
	w.awaitDebit(session, "CHARGED")

	months(1)
	rig.Must(t, bank.Return(session.Get("reference").String(), "Widerspruch"))
	w.awaitDebit(session, "REVERSED")
	gets(oldAddress + ": Ihre Bank hat eine Lastschrift über 65,00 EUR zurückgegeben")

	// A wedding brings a new name and a new address.
	months(4)
	w.Agent().Approve(me.Mutate("updatePerson", vars{"personId": person, "name": "Neumann"}, ""))
	gets(oldAddress + ": Freigegeben: Änderung der Kundendaten")
	me.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": newAddress}, "")
	gets(oldAddress+": Ihre E-Mail-Adresse wurde geändert", newAddress+": Ihre E-Mail-Adresse wurde geändert")

	months(4)
	terminate(me, vars{"contractId": "utc_demo10002"})
	w.Restart()
	rig.Contains(t, gets(newAddress+": Ihre Kündigung ist eingegangen"), "Neumann", "Liefervertrag V-10002")

	kept := me.Query(`{ me { bills(first: 2) { nodes { number } } notices { nodes { kind mailedAt } } } }`, nil).Get("me")
	rig.Equal(t, kept.Get("bills.nodes").Strings("number"), []string{"R-2", "R-1"})
	rig.Equal(t, kept.Get("notices.nodes").Strings("kind"), []string{
		"TERMINATION_RECEIVED", "EMAIL_CHANGED", "REQUEST_APPROVED", "DEBIT_RETURNED", "DEBIT_ANNOUNCED", "BANK_ACCOUNT_CHANGED", "BILL_ISSUED", "ACCESS_CHANGED",
	})
	rig.Equal(t, slices.Contains(kept.Get("notices.nodes").Strings("mailedAt"), "null"), false)
}
