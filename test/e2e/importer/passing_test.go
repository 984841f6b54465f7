//go:build unix

package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	entervo "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	parkingContract = 3
	byInvoice       = 1
	sepaCore        = 10
)

func (o *office) count(query string) int {
	count, err := db.Value[int](o.App.DB.Read(o.t.Context()), query)
	rig.Must(o.t, err)
	return count
}

// passedOn waits until the vendors have all that was imported, and returns how many operations that has taken so far.
func (o *office) passedOn() int {
	servers.Until(o.t, "the import is passed on", func() bool {
		return o.count(`SELECT (SELECT COUNT(*) FROM imported_changes) + (SELECT COUNT(*) FROM operations WHERE status IN ('QUEUED', 'RUNNING'))`) == 0
	})
	return o.count(`SELECT COUNT(*) FROM operations WHERE kind = 'passOnImportedChange' AND parent_id IS NULL`)
}

func (o *office) parking() entervo.Contract {
	c, _ := o.Entervo.Contract(parkingContract)
	return c
}

func (o *office) manualChanges() []string {
	return o.Agent().Query(`{ tasks(filter: {kind: [MANUAL_CHANGE]}) { nodes { text } } }`, nil).Get("tasks.nodes").Strings("text")
}

func TestAnImportedChangeReachesTheOtherVendors(t *testing.T) {
	o := start(t)
	o.Agent().Await(o.Agent().Mutate("submitClaim", vars{
		"personId": "per_demo10002", "invoiceNumber": "W-1", "reason": "Strom", "principal": rig.Euros("50"),
		"serviceDate": o.Today().AddDays(-60), "lastReminderDate": o.Today().AddDays(-20),
	}, ""), "SUCCEEDED")
	file := func(name string) string {
		return lines("Kundennummer;Name;Straße;Hausnummer;PLZ;Ort;E-Mail",
			"10002;"+name+";Neuer Weg;3;04997;Probenhöhe;neu@example.org", "7;"+name+";Am Wall;1;04997;Probenhöhe;")
	}
	o.imports("persons", file("Neumann"), "1 added, 1 changed", "--dry-run")
	rig.Equal(t, o.passedOn(), 0)

	o.imports("persons", file("Neumann"), "1 added, 1 changed")
	rig.Equal(t, o.passedOn(), 1)
	parking := o.parking()
	rig.Equal(t, []string{parking.Name, parking.Street, parking.Email}, []string{"Käthe Neumann", "Neuer Weg 3", "neu@example.org"})
	payer, _ := o.Micropayment.Test().Customer("kunde10002")
	rig.Equal(t, []string{payer.Address.Surname, payer.Address.Street, payer.Email}, []string{"Neumann", "Neuer Weg 3", "neu@example.org"})
	rig.Contains(t, fmt.Sprint(o.MediaFinanz.ClaimsByInvoice("W-1")[0].Messages), "Käthe Neumann", "Neuer Weg 3", "neu@example.org")
	rig.Equal(t, o.count(`SELECT COUNT(*) FROM operations WHERE vendor = 'SCHLEUPEN'`), 0)
	rig.Equal(t, len(o.manualChanges()), 0)

	o.imports("persons", file("Neumann"), "2 unchanged")
	o.imports("persons", lines("Kundennummer;Name", "7;Allein"), "1 changed")
	rig.Equal(t, o.passedOn(), 1)
}

func TestEntervoFollowsAnImportedMandate(t *testing.T) {
	o := start(t)
	old := o.person("10002", "bankAccounts { iban mandate { reference signedOn } }").Get("bankAccounts.0")
	rig.Must(t, o.Entervo.ChangeContract(parkingContract, func(c *entervo.Contract) {
		c.PaymentType, c.IBAN = sepaCore, old.Get("iban").String()
		c.MandateReference, c.MandateDate = old.Get("mandate.reference").String(), old.Get("mandate.signedOn").String()
	}))
	paying := func(account string) string {
		o.imports("persons", lines("Kundennummer;Name;IBAN;Mandatsreferenz;Mandatsdatum", "10002;Müller;"+account), "1 changed")
		o.passedOn()
		return fmt.Sprint(o.parking().PaymentType, " ", o.parking().IBAN, " ", o.parking().MandateReference)
	}
	rig.Equal(t, paying(ibanB+";A;01.01.2026"), fmt.Sprint(sepaCore, " ", ibanB, " A"))
	rig.Equal(t, paying(ibanA+";A;01.01.2026"), fmt.Sprint(sepaCore, " ", ibanA, " A"))
	rig.Equal(t, paying(ibanA+";B;02.01.2026"), fmt.Sprint(sepaCore, " ", ibanA, " B"))
	rig.Equal(t, paying(ibanA+";;"), fmt.Sprint(byInvoice, " ", ibanA, " "))

	rig.Equal(t, paying(ibanA+";C;03.01.2026"), fmt.Sprint(byInvoice, " ", ibanA, " C"))
	rig.Must(t, o.Entervo.ChangeContract(parkingContract, func(c *entervo.Contract) { c.PaymentType = sepaCore }))
	rig.Equal(t, paying(ibanB+";;"), fmt.Sprint(byInvoice, " ", ibanA, " "))
}

func TestImportsWhileNoGatewayRunsArriveAsOneChange(t *testing.T) {
	t.Parallel()
	o := &office{rig.Start(t, rig.Options{}), t}
	o.Shutdown()
	for _, name := range []string{"Zwischen", "Neumann"} {
		o.imports("persons", lines("Kundennummer;Name", "10002;"+name), "1 changed")
	}
	o.Gateway = o.StartGateway()
	rig.Equal(t, o.passedOn(), 1)
	rig.Equal(t, o.parking().Name, "Käthe Neumann")
}

func TestAnImportedValueThatAVendorCannotTakeIsATask(t *testing.T) {
	o := start(t)
	long := strings.Repeat("1", 26)
	o.imports("persons", lines("Kundennummer;Name;Telefon", "10002;Müller;0"+long), "1 changed")
	o.passedOn()
	rig.Contains(t, strings.Join(o.manualChanges(), ""), "entervo", long)
}

func TestAnImportedChangeThatCannotBeDeliveredIsATask(t *testing.T) {
	o := start(t)
	o.StopVendor(value.Micropayment)
	o.imports("persons", lines("Kundennummer;Name", "10002;Neumann"), "1 changed")
	servers.Until(t, "the writes are queued", func() bool { return o.count(`SELECT COUNT(*) FROM imported_changes`) == 0 })
	servers.Until(t, "the write expires", func() bool {
		o.Advance(24 * time.Hour)
		return len(o.manualChanges()) > 0
	})
	rig.Contains(t, strings.Join(o.manualChanges(), ""), "Micropayment", "An import has changed")
}

func TestAnImportKeepsWhatStaffHaveYetToEnterInSchleupen(t *testing.T) {
	o := start(t)
	long := strings.Repeat("ä", 41)
	moved := o.Agent().Mutate("changeAddress", vars{"personId": "per_demo10002", "address": vars{"street": long, "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}, "")
	o.Agent().Await(moved, "SUCCEEDED")
	o.imports("persons", lines("Kundennummer;Name;Straße", "10002;Müller;Altweg"), "In 1 of them", asOf(time.Now()))
	rig.Equal(t, o.person("10002", "addresses { street }").Get("addresses.0.street").String(), long)
}
