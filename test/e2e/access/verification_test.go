//go:build unix

package access_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func signUp(c *rig.Client, who vars) string {
	return c.Succeed("registerMe", who, "person { id }").Get("person.id").String()
}

func (w town) apply(c *rig.Client, person string) rig.JSON {
	return c.Mutate("createUtilityContract", vars{
		"personId": person, "divisionCode": "ST", "tariffCode": "STROM-H", "validFrom": w.Today().AddDays(40), "meterNumber": "1ESY4711",
		"supplyAddress": newcomer("")["address"],
	}, "")
}

// twin is all that the household would say of itself.
func (w town) twin() vars {
	p := w.Agent().Query(`{ person(id: "`+household+`") { dateOfBirth addresses { street houseNumber postalCode city } } }`, nil).Get("person")
	return vars{"kind": "NATURAL", "name": "MUELLER", "firstName": "Käthe", "dateOfBirth": p.Get("dateOfBirth"), "address": p.Get("addresses.0")}
}

func (w town) schleupenCalls() int { return w.Control(value.Schleupen).Count("") }

func TestASignUpWaitsUntilItIsVerified(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	anne, agent, calls := w.visitor("anne"), w.Agent(), w.schleupenCalls()
	id := signUp(anne, newcomer("Öztürk"))
	anne.Succeed("addContact", vars{"personId": id, "kind": "EMAIL", "value": "anne@example.org"}, "")
	bank, application := anne.Mutate("changeBankAccount", paying(id, freshIBAN), ""), w.apply(anne, id)
	foreign := anne.Mutate("addBankAccount", vars{"personId": id, "bankAccount": vars{"iban": companyIBAN}}, "")
	agent.TaskOf(bank)

	rig.Equal(t, agent.Refused("decideTasks", decision(agent.TaskOf(application), "APPROVE")), []string{"CONFLICT input.taskIds.0"})
	anne.Query(`{ me { verification bankAccounts { id } } }`, nil).Get("me").Is(`{"verification": "UNVERIFIED", "bankAccounts": []}`)
	rig.Equal(t, w.schleupenCalls(), calls)

	agent.Succeed("decideTasks", decision(w.tasks(id, "SIGN_UP").Get("0"), "APPROVE"), "")
	anne.Await(bank, "SUCCEEDED")
	anne.Await(application, "SUCCEEDED")
	rig.Contains(t, agent.TaskOf(foreign).Get("text").String(), "10001")
	agent.Query(`query($id: ID) { person(id: $id) { verification links { vendor } } }`, vars{"id": id}).Get("person").
		Is(`{"verification": "VERIFIED", "links": [{"vendor": "SCHLEUPEN"}]}`)
	var sent strings.Builder
	for _, request := range w.Control(value.Schleupen).Calls("") {
		sent.WriteString(request.Body)
	}
	rig.Contains(t, sent.String(), "anne@example.org", freshIBAN)
	anne.Succeed("changeBankAccount", paying(id, freshIBAN), "")
}

func TestADeclinedSignUpGetsNowhere(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	anne, calls := w.visitor("anne"), w.schleupenCalls()
	id := signUp(anne, newcomer("Öztürk"))
	application := w.apply(anne, id)
	w.Agent().Succeed("decideTasks", rig.With(decision(w.tasks(id, "SIGN_UP").Get("0"), "DECLINE"), vars{"note": "Ausweis fehlt"}), "")
	rig.Contains(t, anne.Await(application, "CANCELLED").Get("errors.0.message").String(), "Ausweis fehlt")
	rig.Equal(t, rig.Complaints(w.apply(anne, id).Get("userErrors")), []string{"DECLINED"})
	w.tasks(id, "CUSTOMER_REQUEST").Is(`[]`)
	rig.Equal(t, w.schleupenCalls(), calls)
}

func TestADuplicateIsShownToStaffAlone(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	twin, other, calls := w.visitor("twin"), w.visitor("other"), w.schleupenCalls()
	id, otherID := signUp(twin, w.twin()), signUp(other, newcomer("Öztürk"))
	const seen = `{ me { verification events { nodes { kind } } operations { nodes { kind status errors { code } } } } }`
	twin.Query(seen, nil).Is(other.Query(seen, nil).String())
	rig.Contains(t, w.tasks(id, "SIGN_UP").Get("0.text").String(), "10002", household)
	rig.Equal(t, strings.Contains(w.tasks(otherID, "SIGN_UP").Get("0.text").String(), "per_demo"), false)

	// The task follows what they add.
	other.Succeed("addContact", vars{"personId": otherID, "kind": "EMAIL", "value": "Kunde10003@example.org"}, "")
	rig.Contains(t, w.tasks(otherID, "SIGN_UP").Get("0.text").String(), neighbour)

	application := w.apply(twin, id)
	w.Agent().Succeed("linkLogin", w.link(household, "twin"), "")
	w.Agent().Await(application, "CANCELLED")
	twin.Query(`{ me { id } myAccounts { id } }`, nil).Is(`{"me": {"id": "` + household + `"}, "myAccounts": [{"id": "` + household + `"}]}`)
	w.tasks(id, "SIGN_UP").Is(`[]`)
	rig.Equal(t, w.countPersons(), "4")
	rig.Equal(t, w.schleupenCalls(), calls)
}

func TestSignUpIsForAdults(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.AvoidMidnight()
	born := func(years, days int) vars {
		return rig.With(newcomer("Jung"), vars{"dateOfBirth": value.Today(w.Now().AddDate(-years, 0, days))})
	}
	for _, input := range []vars{born(6, 0), born(18, 2), born(130, 0)} {
		rig.Equal(t, w.visitor("kid").Refused("registerMe", input), []string{"INVALID input.dateOfBirth"})
	}
	signUp(w.visitor("kid"), born(18, -2))
}

func TestSignUpCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	w := start(t, settings{"SIGN_UP": "false"})
	rig.Equal(t, w.visitor("anne").Refused("registerMe", newcomer("Öztürk")), []string{"DECLINED"})
	rig.Equal(t, w.countPersons(), "3")
	w.visitor("anne").Succeed("redeemActivationCode", claim("10002", w.code(household)), "")
}

func TestASignUpLearnsNothingOfOthersMeters(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	anne := w.visitor("anne")
	id := signUp(anne, newcomer("Öztürk"))
	application := anne.Mutate("createUtilityContract", vars{
		"personId": id, "divisionCode": "ST", "tariffCode": "STROM-H", "validFrom": w.Today().AddDays(40), "meterNumber": "1SWM0000010002",
		"supplyAddress": newcomer("")["address"],
	}, "")
	w.Agent().TaskOf(application)

	w.Agent().Succeed("decideTasks", decision(w.tasks(id, "SIGN_UP").Get("0"), "APPROVE"), "")
	rig.Equal(t, rig.Complaints(anne.Await(application, "FAILED").Get("errors")), []string{"CONFLICT input.meterNumber"})
}
