//go:build unix

package notice_test

import (
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// rename makes a request that waits for staff.
func (w town) rename(name string) rig.JSON {
	return w.Customer(number).Mutate("updatePerson", vars{"personId": personID, "name": name}, "")
}

func TestACustomerHearsWhatStaffDecided(t *testing.T) {
	w := start(t, rig.Options{})
	declined := w.Agent().TaskOf(w.rename("Anders GmbH"))
	rig.Equal(t, len(w.mailed()), 0)
	w.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{declined.Get("id")}, "decision": "DECLINE", "note": "Bitte Urkunde senden."}, "")
	mail := w.onlyMail()
	rig.Equal(t, mail.Subject, "Abgelehnt: Änderung der Kundendaten")
	rig.Contains(t, mail.Body, "Grund: Bitte Urkunde senden.")

	w.Agent().Approve(w.rename("Neu GmbH"))
	rig.Equal(t, w.notices().Strings("kind"), []string{"REQUEST_APPROVED", "REQUEST_DECLINED"})
}

func TestAFailureIsToldOnlyAfterTheCustomerHasLeft(t *testing.T) {
	w := start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "1m"}})
	w.Micropayment.SetIgnoreAmount(true)
	atOnce := w.Customer("10002").Mutate("payInvoice", vars{"invoiceId": "pin_pkc_demo10002.4"}, "")
	rig.Equal(t, len(atOnce.Get("userErrors").List()) > 0 && !atOnce.Get("operation").IsNull(), true)
	rig.Equal(t, len(w.mailed()), 0)

	customer := w.Customer(number)
	approval := vars{"debitSessionId": "dbt_demo10001open", "expectedAmount": rig.Euros("84.50")}
	w.StopVendor(value.Micropayment)
	queued := customer.Mutate("approveDebitSession", approval, "")
	rig.Equal(t, queued.Get("operation.status").String(), "QUEUED")
	w.Advance(25 * time.Hour)
	w.until("the request has a notice", func() bool { return len(w.notices().List()) > 0 })
	mail := w.onlyMail()
	rig.Equal(t, mail.Subject, "Nicht ausgeführt: Freigabe einer Lastschrift")
	rig.Contains(t, mail.Body, "Grund: ")
}
