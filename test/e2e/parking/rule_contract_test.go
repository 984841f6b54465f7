//go:build unix

package parking_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/test/rig"
)

// waits sends a customer's mutation that must wait for staff, and checks why.
func waits(r *rig.Rig, customer, mutation string, input vars, why string) rig.JSON {
	r.T.Helper()
	before := len(r.Entervo.Ledger())
	payload := r.Customer(customer).Mutate(mutation, input, "")
	rig.Contains(r.T, r.Agent().TaskOf(payload).Get("text").String(), why)
	rig.Equal(r.T, len(r.Entervo.Ledger()), before)
	return payload
}

func ownContract(r *rig.Rig, customer string) vars {
	return vars{"personId": "per_demo" + customer, "validFrom": r.Today(), "validUntil": r.Today().AddDays(800)}
}

func TestAHouseholdHasItsUsualNumberOfContractsAndAFleetMore(t *testing.T) {
	r := start(t)
	for range 2 {
		r.Customer(household).Succeed("createParkingContract", ownContract(r, household), "")
	}
	for range 4 {
		r.Customer(company).Succeed("createParkingContract", ownContract(r, company), "")
	}
	fourth := waits(r, household, "createParkingContract", ownContract(r, household), "more than 3 parking contracts")

	// It starts on the day that was asked for, however long staff take.
	r.Advance(48 * time.Hour)
	r.Agent().Approve(fourth)
	rig.Equal(t, len(r.Entervo.Contracts()), 9)
}

func TestAnUnusualContractWaitsForStaff(t *testing.T) {
	r := start(t)
	elsewhere := vars{"street": "Fernweg", "houseNumber": "1", "postalCode": "04997", "city": "Probenhöhe"}
	for why, fields := range map[string]vars{
		"CASH": {"paymentMethod": "CASH"}, "SEPA_B2B": {"paymentMethod": "SEPA_B2B", "bankAccountId": "bnk_demo10002"},
		"Dritte GmbH": {"name": "Dritte GmbH"}, "c/o Dritte": {"secondLine": "c/o Dritte"}, "Fernweg 1": {"address": elsewhere},
	} {
		waits(r, household, "createParkingContract", rig.With(ownContract(r, household), fields), why)
		if fields["paymentMethod"] == nil {
			waits(r, household, "updateParkingContract", rig.With(vars{"contractId": householdContract}, fields), why)
		}
	}
	r.Customer(household).Succeed("updateParkingContract", vars{"contractId": householdContract, "name": "Käthe Müller", "email": "k@example.org", "bankAccountId": "bnk_demo10002"}, "")
	r.Customer(company).Succeed("updateParkingContract", vars{"contractId": companyContract, "secondLine": "Fuhrpark"}, "")

	r.Customer(household).Succeed("revokeMandate", vars{"bankAccountId": "bnk_demo10002"}, "")
	waits(r, household, "createParkingContract", ownContract(r, household), "no valid mandate")
}

func TestACustomerBackdatesNothing(t *testing.T) {
	r := start(t)
	customer, yesterday := r.Customer(company), r.Today().AddDays(-1)
	from := []string{"INVALID input.validFrom"}
	rig.Equal(t, customer.Refused("createParkingContract", rig.With(ownContract(r, company), vars{"validFrom": yesterday})), from)
	rig.Equal(t, customer.Refused("createParkingConsumer", vars{"contractId": companyContract, "surname": "Neu", "validFrom": yesterday}), from)
	rig.Equal(t, customer.Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "validUntil": yesterday}), []string{"INVALID input.validUntil"})
	// A later start would take back the fees for the time so far.
	rig.Equal(t, customer.Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "validFrom": r.Today()}), []string{"CONFLICT input.validFrom"})
}

func TestSomeoneWithABlockGetsNothingNewWithoutStaff(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		block func(*rig.Rig) error
		why   string
	}{
		"a contract, in entervo": {func(r *rig.Rig) error { return r.Entervo.LockContract(householdKey) }, "contract that is blocked"},
		"a card, in entervo": {func(r *rig.Rig) error {
			return r.Entervo.ChangeConsumer(householdKey, 1, func(c *sim.Consumer) { c.Blocked = true })
		}, "card that staff have blocked"},
		"a card, by an agent": {func(r *rig.Rig) error {
			r.Agent().Succeed("setParkingConsumerBlocked", blocked(householdConsumer, true), "")
			return nil
		}, "card that staff have blocked"},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t)
			rig.Must(t, test.block(r))
			waits(r, household, "createParkingContract", ownContract(r, household), test.why)
			waits(r, household, "createParkingConsumer", vars{"contractId": householdContract, "surname": "Neu"}, test.why)
		})
	}
}

func TestADebtorInCollectionParksNoFurtherCarAlone(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	waits(r, company, "createParkingContract", ownContract(r, company), "collection")
	waits(r, company, "createParkingConsumer", newCar(companyContract, "L-X 77"), "collection")
	r.Customer(company).Succeed(setBlocked, blocked(firstConsumer, true), "")
}

func TestSomeoneWithABlockRedirectsNoInvoicesByTheirOwnEmailAddress(t *testing.T) {
	r := start(t)
	contacts := r.Customer(household).Query(`{ me { contacts { id kind } } }`, nil).Get("me.contacts")
	contact := contacts.Strings("id")[slices.Index(contacts.Strings("kind"), "EMAIL")]
	inEntervo := func(by *rig.Client, address string) string {
		by.Succeed("updateContact", vars{"contactId": contact, "value": address}, "")
		theirs, _ := r.Entervo.Contract(householdKey)
		return theirs.Email
	}
	rig.Equal(t, inEntervo(r.Customer(household), "eins@example.org"), "eins@example.org")
	r.Agent().Succeed(setBlocked, blocked(householdConsumer, true), "")

	rig.Equal(t, inEntervo(r.Customer(household), "zwei@example.org"), "eins@example.org")
	rig.Contains(t, r.Agent().Query(`{ tasks(filter: {kind: [MANUAL_CHANGE]}) { nodes { text } } }`, nil).String(), "zwei@example.org", "staff have blocked")
	rig.Must(t, r.Entervo.ChangeContract(householdKey, func(c *sim.Contract) { c.Email = "zwei@example.org" }))
	rig.Equal(t, inEntervo(r.Agent(), "drei@example.org"), "drei@example.org")
}
