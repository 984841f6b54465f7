//go:build unix

package parking_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const newIBAN = "DE02120300000000202051"

func inEntervo(r *rig.Rig, number int) sim.Contract {
	c, _ := r.Entervo.Contract(number)
	return c
}

func manualChanges(r *rig.Rig) []string {
	return r.Agent().Query(`{ tasks(filter: {kind: [MANUAL_CHANGE]}) { nodes { text } } }`, nil).Get("tasks.nodes").Strings("text")
}

func debitedContract(customer string) vars {
	return rig.With(newContract(customer), vars{"paymentMethod": "SEPA_CORE", "bankAccountId": "bnk_demo" + customer})
}

func moveCompany(address vars) vars {
	return vars{"personId": "per_demo10001", "address": rig.With(vars{"postalCode": "04997", "city": "Probenhöhe"}, address)}
}

func TestANewAddressReachesEachOfThePersonsContracts(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("createParkingContract", newContract(company), "")
	customer := r.Customer(company)
	customer.Succeed("changeAddress", moveCompany(vars{"street": "Neuer Weg", "houseNumber": "3"}), `operation { steps { vendor } }`).
		Get("operation.steps").Is(`[{"vendor": "ENTERVO"}, {"vendor": "ENTERVO"}]`)
	for _, number := range []string{"2", "4"} {
		applied(r, sim.OpUpdateContract, number+" stdAddr/country=DE stdAddr/houseno= stdAddr/postbox=04997 stdAddr/street=Neuer Weg 3 stdAddr/town=Probenhöhe")
	}
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateContract), 2)

	rig.Must(t, r.Entervo.RemoveContract(nextKey))
	customer.Succeed("changeAddress", moveCompany(vars{"poBox": "1234"}), "")
	applied(r, sim.OpUpdateContract, "2 stdAddr/country=DE stdAddr/houseno= stdAddr/postbox=04997 stdAddr/street=Postfach 1234 stdAddr/town=Probenhöhe")
}

func TestAnAddressBeyondEntervosLimitsIsShortened(t *testing.T) {
	r := start(t)
	move := func(street, city string) []string {
		r.Customer(company).Succeed("changeAddress", moveCompany(vars{"street": street, "houseNumber": "112-114 a", "city": city}), "")
		return []string{inEntervo(r, companyKey).Street, inEntervo(r, companyKey).Town}
	}
	rig.Equal(t, move(strings.Repeat("ä", 40), strings.Repeat("ö", 40)), []string{strings.Repeat("ä", 21) + " 112-114 a", strings.Repeat("ö", 23)})
	rig.Contains(t, strings.Join(manualChanges(r), ""), strings.Repeat("ö", 40), "too long for entervo")
	r.Agent().Succeed("createParkingContract", newContract(company), "")
	rig.Equal(t, len(manualChanges(r)), 2)

	rig.Equal(t, move("Bürgermeister-Probst-Straße", "Rothenburg ob der Tauber"), []string{"Bgm.-Probst-Str. 112-114 a", "Rothenburg o.d. Tauber"})
	rig.Equal(t, len(manualChanges(r)), 1)
}

func TestAChangeToTheHolderLeavesARecipientThatStaffChose(t *testing.T) {
	r := start(t)
	me, who := r.Customer("10002"), vars{"personId": "per_demo10002"}
	address := func(street string) vars {
		return vars{"address": vars{"street": street, "houseNumber": "1", "postalCode": "04997", "city": "Probenhöhe"}}
	}
	recipient := func() []string {
		c := inEntervo(r, householdKey)
		return []string{c.Name, c.Street, c.Email}
	}
	employer := rig.With(address("Werkstraße"), vars{"contractId": "pkc_demo10002", "name": "Arbeitgeber AG", "email": "rechnung@example.com"})
	asked := me.Mutate("updateParkingContract", employer, "")
	me.Succeed("changeAddress", rig.With(who, address("Umweg")), "")
	rig.Equal(t, recipient()[1], "Umweg 1")
	r.Agent().Approve(asked)
	me.Await(asked, "SUCCEEDED")

	me.Succeed("updatePerson", rig.With(who, vars{"salutation": "Fr"}), "")
	me.Succeed("updateContact", vars{"contactId": "con_demo10002", "value": "neu@example.org"}, "")
	me.Succeed("changeAddress", rig.With(who, address("Neuer Weg")), "")
	r.Agent().Succeed("updatePerson", rig.With(who, vars{"name": "Neumann"}), "")
	rig.Equal(t, recipient(), []string{"Arbeitgeber AG", "Werkstraße 1", "rechnung@example.com"})
	rig.Equal(t, len(manualChanges(r)), 3)
	rig.Contains(t, strings.Join(manualChanges(r), ""), "Neuer Weg 1", "Käthe Neumann", "neu@example.org", "so it was kept")

	r.Agent().Succeed("updateParkingContract", rig.With(address("Neuer Weg"), vars{"contractId": "pkc_demo10002"}), "")
	me.Succeed("changeAddress", rig.With(who, address("Letzter Weg")), "")
	rig.Equal(t, recipient()[1], "Letzter Weg 1")
	rig.Equal(t, len(manualChanges(r)), 2)
}

func TestWhatEntervoHoldsWhenAChangeIsSentDecides(t *testing.T) {
	r := start(t)
	who := vars{"personId": "per_demo10002"}
	r.StopVendor(value.Entervo)
	queued := []rig.JSON{
		r.Agent().Mutate("changeAddress", rig.With(who, vars{"address": vars{"street": "Neuer Weg", "houseNumber": "1", "postalCode": "04997", "city": "Probenhöhe"}}), ""),
		r.Agent().Mutate("updatePerson", rig.With(who, vars{"name": "Neumann"}), ""),
		r.Agent().Mutate("updateContact", vars{"contactId": "con_demo10002", "value": "neu@example.org"}, ""),
		r.Agent().Mutate("changeBankAccount", rig.With(who, vars{"bankAccount": vars{"iban": newIBAN}, "mandate": vars{"signedOn": r.Today()}}), ""),
	}
	employers := value.NewIBAN("DE", "888888880000004711")
	rig.Must(t, r.Entervo.ChangeContract(householdKey, func(c *sim.Contract) {
		c.Name, c.Street, c.Email, c.IBAN = "Arbeitgeber AG", "Werkstraße 1", "rechnung@example.com", employers
	}))
	chosen := inEntervo(r, householdKey)
	r.StartVendor(value.Entervo)
	r.Advance(time.Minute)
	for _, write := range queued {
		r.Agent().Await(write, "SUCCEEDED")
	}
	rig.Equal(t, inEntervo(r, householdKey), chosen)
	rig.Equal(t, len(manualChanges(r)), 4)
	rig.Contains(t, strings.Join(manualChanges(r), ""), "Arbeitgeber AG", "Werkstraße 1", "rechnung@example.com", value.MaskIBAN(employers))
}

func TestTheHoldersOwnDataIsReplacedHoweverEntervoSpellsIt(t *testing.T) {
	r := start(t)
	who := vars{"personId": "per_demo10002"}
	move := func(street string) {
		r.Agent().Succeed("changeAddress", rig.With(who, vars{"address": vars{"street": street, "houseNumber": "1a", "postalCode": "04997", "city": "Probenhöhe"}}), "")
	}
	move("Lange Straße")
	rig.Must(t, r.Entervo.ChangeContract(householdKey, func(c *sim.Contract) {
		c.Name, c.SecondLine, c.Street, c.Town = "Mueller, Kaethe", "Hinterhaus", "Lange Str. 1 A", "PROBENHOEHE"
	}))
	move("Umweg")
	r.Agent().Succeed("updatePerson", rig.With(who, vars{"name": "Neumann"}), "")
	c := inEntervo(r, householdKey)
	rig.Equal(t, []string{c.Name, c.SecondLine, c.Street}, []string{"Käthe Neumann", "Hinterhaus", "Umweg 1a"})
	rig.Equal(t, len(manualChanges(r)), 0)
}

func TestASalutationArrivesAsAWordAndChangesNoName(t *testing.T) {
	r := start(t)
	salute := func(code, nameInEntervo string) {
		rig.Must(t, r.Entervo.ChangeContract(householdKey, func(c *sim.Contract) { c.Name = nameInEntervo }))
		r.Customer("10002").Succeed("updatePerson", vars{"personId": "per_demo10002", "salutation": code}, "")
	}
	salute("Fr", "Käthe Müller")
	applied(r, sim.OpUpdateContract, "3 person/title=Frau")
	salute("Hr", "Arbeitgeber AG")
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateContract), 1)
}

func TestANewNameAndNewContactsArrive(t *testing.T) {
	r := start(t)
	agent, who := r.Agent(), vars{"personId": "per_demo10002"}
	rename := func(name string) []string {
		agent.Succeed("updatePerson", rig.With(who, vars{"name": name}), "")
		return []string{inEntervo(r, householdKey).Name, inEntervo(r, householdKey).SecondLine}
	}
	rig.Equal(t, rename("Freifrau von Probenhöhe zu Beispielau"), []string{"Käthe Freifrau von Probenhöhe zu", "Beispielau"})
	rig.Equal(t, rename("Neumann"), []string{"Käthe Neumann", ""})

	contact := agent.Query(`{ person(id: "per_demo10002") { contacts { id kind } } }`, nil).Get("person.contacts").List()
	email := contact[slices.IndexFunc(contact, func(c rig.JSON) bool { return c.Get("kind").String() == "EMAIL" })].Get("id")
	agent.Succeed("updateContact", vars{"contactId": email, "value": "neu@example.org"}, "")
	agent.Succeed("addContact", rig.With(who, vars{"kind": "EMAIL", "value": "zweit@example.org"}), "")
	rig.Equal(t, inEntervo(r, householdKey).Email, "neu@example.org")
	agent.Succeed("removeContact", vars{"contactId": email}, "")
	rig.Equal(t, inEntervo(r, householdKey).Email, "zweit@example.org")
}

func TestANewAccountReachesEachContractAndLeavesHowItPays(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("createParkingContract", debitedContract(company), "")
	change := vars{"personId": "per_demo10001", "bankAccount": vars{"iban": "de02 1203 0000 0000 2020 51"}, "mandate": vars{"reference": "NEU-1", "signedOn": r.Today()}}
	r.Agent().Succeed("changeBankAccount", change, "")

	transfer, debit := inEntervo(r, companyKey), inEntervo(r, nextKey)
	rig.Equal(t, []string{transfer.IBAN, transfer.MandateReference}, []string{newIBAN, ""})
	rig.Equal(t, []string{debit.IBAN, debit.MandateReference, debit.MandateDate}, []string{newIBAN, "NEU-1", r.Today().String()})
	rig.Equal(t, []int{transfer.PaymentType, debit.PaymentType}, []int{1, 10})

	r.Agent().Succeed("changeBankAccount", change, "")
	rig.Equal(t, inEntervo(r, nextKey), debit)
	readContract(r.Analyst(), companyContract, `details { maskedIban }`).Get("details.maskedIban").Is(`"DE****************2051"`)
}

func TestEntervoGetsOnlyReferencesThatWereSigned(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("updateParkingContract", vars{"contractId": companyContract, "bankAccountId": "bnk_demo10001"}, "")
	rig.Equal(t, inEntervo(r, companyKey).MandateReference, "M-10001")

	// The contract that entervo debits takes the mandate from the one that it does not.
	r.Agent().Succeed("createParkingContract", rig.With(debitedContract(company), vars{"number": "4"}), "")
	rig.Equal(t, []string{inEntervo(r, companyKey).MandateReference, inEntervo(r, nextKey).MandateReference}, []string{"", "M-10001"})
	rig.Equal(t, len(manualChanges(r)), 0)

	r.Agent().Succeed("createParkingContract", debitedContract(company), ofContract(`details { paymentMethod mandateReference }`)).
		Get("contract.details").Is(`{"paymentMethod": "TRANSFER", "mandateReference": null}`)
	rig.Equal(t, inEntervo(r, nextKey).PaymentType, 10)
	rig.Contains(t, strings.Join(manualChanges(r), ""), "pays by invoice")
}

func TestEntervoStopsDebitingWhenTheMandateEnds(t *testing.T) {
	t.Parallel()
	for _, mutation := range []string{"revokeMandate", "endBankAccount"} {
		t.Run(mutation, func(t *testing.T) {
			r := start(t)
			r.Agent().Succeed("createParkingContract", debitedContract(company), "")
			rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) {
				c.PaymentType, c.IBAN, c.MandateReference, c.MandateDate = 10, newIBAN, "ANDERES-KONTO", "2024-01-01"
			}))
			other, input := inEntervo(r, companyKey), vars{"bankAccountId": "bnk_demo10001"}
			if mutation == "endBankAccount" {
				input["lastDay"] = r.Today().AddDays(20)
			}
			r.Customer(company).Succeed(mutation, input, "")
			rig.Equal(t, inEntervo(r, nextKey).PaymentType, 1)
			rig.Equal(t, inEntervo(r, nextKey).MandateReference, "")
			rig.Equal(t, inEntervo(r, companyKey), other)
		})
	}
}

func TestARecordedMandateReplacesTheOneInEntervo(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("createParkingContract", debitedContract(company), "")
	r.Agent().Succeed("recordMandate", vars{"bankAccountId": "bnk_demo10001", "mandate": vars{"reference": "NEU-2", "signedOn": r.Today()}}, "")
	rig.Equal(t, []string{inEntervo(r, companyKey).MandateReference, inEntervo(r, nextKey).MandateReference}, []string{"", "NEU-2"})
	rig.Equal(t, inEntervo(r, nextKey).PaymentType, 10)
}
