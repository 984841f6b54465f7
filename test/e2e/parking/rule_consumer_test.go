//go:build unix

package parking_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	householdConsumer = "pco_pkc_demo10002.1"
	householdPlate    = "MBÜ-ST 4"

	setBlocked = "setParkingConsumerBlocked"
	setMarked  = "setParkingConsumerMarkedForDeletion"
)

func blocked(consumer string, on bool) vars { return vars{"consumerId": consumer, "blocked": on} }
func marked(consumer string, on bool) vars  { return vars{"consumerId": consumer, "marked": on} }

func newCar(contract, plate string) vars {
	return vars{"contractId": contract, "surname": "Neu", "licencePlates": []string{plate}}
}

func TestACustomerUndoesWhatTheyDidThemselves(t *testing.T) {
	r := start(t)
	customer := r.Customer(household)
	for _, on := range []bool{true, true, false} {
		customer.Succeed(setBlocked, blocked(householdConsumer, on), "")
		customer.Succeed(setMarked, marked(householdConsumer, on), "")
	}
	for _, day := range []string{"2035-01-01", "2034-01-01", "2039-12-31"} {
		customer.Succeed("updateParkingConsumer", vars{"consumerId": householdConsumer, "validUntil": day}, "")
	}
	// The card is lost: the same car gets a new one.
	customer.Succeed(setBlocked, blocked(householdConsumer, true), "")
	id := customer.Succeed("createParkingConsumer", rig.With(newCar(householdContract, householdPlate), vars{"validFrom": "2034-01-01", "validUntil": "2035-01-01"}), `consumer { id }`).Get("consumer.id")
	customer.Succeed("updateParkingConsumer", vars{"consumerId": id, "validFrom": "2033-01-01", "validUntil": "2036-01-01"}, "")
}

func TestOnlyStaffLiftABlockThatIsNotTheCustomers(t *testing.T) {
	t.Parallel()
	for name, block := range map[string]func(*rig.Rig){
		"an agent's": func(r *rig.Rig) { r.Agent().Succeed(setBlocked, blocked(firstConsumer, true), "") },
		"of unknown origin": func(r *rig.Rig) {
			rig.Must(r.T, r.Entervo.ChangeConsumer(companyKey, 1, func(c *sim.Consumer) { c.Blocked = true }))
		},
		"an agent's on top of the customer's": func(r *rig.Rig) {
			r.Customer(company).Succeed(setBlocked, blocked(firstConsumer, true), "")
			r.Agent().Succeed(setBlocked, blocked(firstConsumer, true), "")
		},
		"status 6 on top of the customer's": func(r *rig.Rig) {
			r.Customer(company).Succeed(setBlocked, blocked(firstConsumer, true), "")
			rig.Must(r.T, r.Entervo.LockConsumer(companyKey, 1))
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t)
			customer := r.Customer(company)
			block(r)
			customer.Succeed(setBlocked, blocked(firstConsumer, true), "")
			rig.Equal(t, customer.Refused(setBlocked, blocked(firstConsumer, false)), []string{"CONFLICT input.blocked"})

			// Nor does the car get in on another card.
			rig.Equal(t, customer.Refused(setMarked, marked(firstConsumer, true)), []string{"CONFLICT input.marked"})
			rig.Equal(t, customer.Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "licencePlates": nil}), []string{"CONFLICT input.licencePlates"})
			waits(r, company, "createParkingConsumer", newCar(companyContract, "mbü st 1"), "staff have limited")
			customer.Succeed("createParkingConsumer", newCar(companyContract, "L-X 77"), "")

			r.Agent().Succeed(setBlocked, blocked(firstConsumer, false), "")
			customer.Succeed(setBlocked, blocked(firstConsumer, true), "")
			customer.Succeed(setBlocked, blocked(firstConsumer, false), `consumer { blocked }`).Get("consumer.blocked").Is(`false`)
		})
	}
}

func TestOnlyStaffUndoTheirMarkDaysAndProfile(t *testing.T) {
	r := start(t)
	agent, customer, consumer := r.Agent(), r.Customer(company), vars{"consumerId": firstConsumer}
	agent.Succeed(setMarked, marked(firstConsumer, true), "")
	customer.Succeed(setMarked, marked(firstConsumer, true), "")
	rig.Equal(t, customer.Refused(setMarked, marked(firstConsumer, false)), []string{"CONFLICT input.marked"})

	agent.Succeed("updateParkingConsumer", rig.With(consumer, vars{"validFrom": "2033-01-01", "validUntil": "2035-12-31", "profileNumber": sim.ProfileNight}), "")
	customer.Succeed("updateParkingConsumer", rig.With(consumer, vars{"validUntil": "2035-06-30"}), "")
	waits(r, company, "updateParkingConsumer", rig.With(consumer, vars{"validFrom": "2032-01-01"}), "beyond 2033-01-01")
	waits(r, company, "updateParkingConsumer", rig.With(consumer, vars{"profileNumber": sim.ProfileAllDay}), "only staff give out")
	agent.Approve(waits(r, company, "updateParkingConsumer", rig.With(consumer, vars{"validUntil": "2039-12-31"}), "beyond 2035-12-31"))
	card, _ := r.Entervo.Consumer(companyKey, 1)
	rig.Equal(t, card.ValidUntil, "2039-12-31")
}

func TestAPlateThatSomeoneElseHasWaitsForStaff(t *testing.T) {
	r := start(t)
	for _, spelling := range []string{householdPlate, "mbü st 4", "MBÜST4", "MB-ÜST-4"} {
		waits(r, company, "updateParkingConsumer", vars{"consumerId": firstConsumer, "licencePlates": []string{"L-X 1", spelling}}, "is on parking contract 3")
	}
	r.Customer(company).Succeed("createParkingConsumer", newCar(companyContract, "BÜ-ST 4"), "")
	r.Agent().Approve(waits(r, company, "createParkingConsumer", newCar(companyContract, householdPlate), "is on parking contract 3"))

	// A plate that the card has already is not asked about again.
	r.Customer(household).Succeed("updateParkingConsumer", vars{"consumerId": householdConsumer, "licencePlates": []string{householdPlate, "L-X 2"}}, "")
}

func TestAHouseholdHasItsUsualNumberOfParkersAndAFleetMore(t *testing.T) {
	r := startWith(t, rig.Options{Settings: map[string]string{"ENTERVO_HOUSEHOLD_CONSUMERS": "3", "WRITE_WAIT": "20ms"}})
	parker := vars{"contractId": householdContract, "surname": "Neu"}
	release := make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: sim.OpCreateConsumer, Hold: release})
	first, second := r.Customer(household).Mutate("createParkingConsumer", parker, ""), r.Customer(household).Mutate("createParkingConsumer", parker, "")
	third := waits(r, household, "createParkingConsumer", parker, "more than 3 consumers")
	close(release)
	r.Agent().Await(first, "SUCCEEDED")
	r.Agent().Await(second, "SUCCEEDED")
	r.Agent().Approve(third)
	r.Customer(company).Succeed("createParkingConsumer", rig.With(parker, vars{"contractId": companyContract}), "")
}

func TestTheRuleIsAppliedAgainWhenAWriteIsSent(t *testing.T) {
	r := startWith(t, rig.Options{Settings: impatient()})
	customer := r.Customer(company)
	r.StopVendor(value.Entervo)
	const secondConsumer = "pco_pkc_demo10001.2"
	honest := []rig.JSON{
		customer.Mutate(setBlocked, blocked(secondConsumer, true), ""), customer.Mutate(setBlocked, blocked(secondConsumer, false), ""),
		customer.Mutate("createParkingConsumer", newCar(companyContract, "L-X 1"), ""),
	}
	outdated := []rig.JSON{
		customer.Mutate(setBlocked, blocked(firstConsumer, false), ""), customer.Mutate(setMarked, marked(firstConsumer, false), ""),
		customer.Mutate("updateParkingConsumer", vars{"consumerId": firstConsumer, "validUntil": "2039-12-31"}, ""),
		customer.Mutate("createParkingConsumer", newCar(companyContract, householdPlate), ""),
	}
	rig.Must(t, r.Entervo.ChangeConsumer(companyKey, 1, func(c *sim.Consumer) { c.Blocked, c.MarkedForDeletion, c.ValidUntil = true, true, "2035-01-01" }))
	r.StartVendor(value.Entervo)
	for _, payload := range honest {
		customer.Await(payload, "SUCCEEDED")
	}
	for _, payload := range outdated {
		customer.Await(payload, "CANCELLED").Get("errors.0.code").Is(`"CONFLICT"`)
	}
	rig.Equal(t, len(r.Entervo.Ledger()), len(honest))
}

func TestABlockStaysTheCustomersAfterALostAnswer(t *testing.T) {
	r := startWith(t, rig.Options{Settings: impatient()})
	for mutation, input := range map[string]func(string, bool) vars{setBlocked: blocked, setMarked: marked} {
		r.Entervo.Inject(simkit.Fault{Op: sim.OpUpdateConsumer, DropAnswer: true})
		payload := r.Customer(company).Mutate(mutation, input(firstConsumer, true), "")
		r.Admin().AwaitAttempt(payload, "UNKNOWN")
		r.Advance(pastTheDeadline)
		r.Admin().Await(payload, "SUCCEEDED")
		r.Customer(company).Succeed(mutation, input(firstConsumer, false), "")
	}
}

func TestAPlateStaysInABlockedContract(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("setParkingContractBlocked", vars{"contractId": companyContract, "blocked": true}, "")
	rig.Equal(t, r.Customer(company).Refused(setMarked, marked(firstConsumer, true)), []string{"CONFLICT input.marked"})
	rig.Equal(t, r.Customer(company).Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "licencePlates": nil}), []string{"CONFLICT input.licencePlates"})
}

func TestAPlateLeavesACardThatStaffHaveLimitedOnlyWithTheirApproval(t *testing.T) {
	t.Parallel()
	for name, limit := range map[string]vars{
		"an earlier last day": {"validUntil": "2035-12-31"},
		"a later first day":   {"validFrom": "2033-01-01"},
		"a profile of theirs": {"profileNumber": sim.ProfileNight},
	} {
		t.Run(name, func(t *testing.T) {
			const why = "staff have limited"
			r := start(t)
			card := vars{"consumerId": householdConsumer}
			plates := func(plates ...string) vars { return rig.With(card, vars{"licencePlates": plates}) }
			r.Agent().Succeed("updateParkingConsumer", rig.With(card, limit), "")

			// A day of the customer's own does not hide the limit, and a further plate does not touch it.
			r.Customer(household).Succeed("updateParkingConsumer", rig.With(plates(householdPlate, "L-X 2"), vars{"validUntil": "2035-06-30"}), "")
			waits(r, household, "createParkingConsumer", newCar(householdContract, householdPlate), why)
			waits(r, household, setMarked, marked(householdConsumer, true), why)
			waits(r, household, "updateParkingConsumer", plates("L-X 2"), why)
		})
	}
}

func TestStaffCanApproveTakingAPlateOffAShortenedCard(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("updateParkingConsumer", vars{"consumerId": householdConsumer, "validUntil": "2035-12-31"}, "")
	r.Agent().Approve(waits(r, household, "updateParkingConsumer", vars{"consumerId": householdConsumer, "licencePlates": nil}, householdPlate))
	r.Customer(household).Succeed("createParkingConsumer", newCar(householdContract, householdPlate), "")
}

func TestAnOddSpellingDoesNotHideAPlateOnALimitedCard(t *testing.T) {
	r := start(t)
	customer := r.Customer(company)
	other := customer.Succeed("createParkingContract", ownContract(r, company), "contract { id }").Get("contract.id").String()
	r.Agent().Succeed("updateParkingConsumer", vars{"consumerId": firstConsumer, "validUntil": "2035-12-31"}, "")
	customer.Succeed("updateParkingConsumer", vars{"consumerId": firstConsumer, "licencePlates": []string{"M BÜS T1"}}, "")

	const plate, why = "MBÜ-ST 1", "staff have limited"
	waits(r, company, "createParkingConsumer", newCar(companyContract, plate), why)
	waits(r, company, "createParkingConsumer", newCar(other, plate), why)
	waits(r, company, "updateParkingConsumer", vars{"consumerId": "pco_pkc_demo10001.2", "licencePlates": []string{plate}}, why)
}

func TestAPlateStaysInAContractThatWasBlockedInEntervo(t *testing.T) {
	r := start(t)
	customer := r.Customer(company)
	other := customer.Succeed("createParkingContract", ownContract(r, company), "contract { id }").Get("contract.id").String()
	rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) { c.Blocked = true }))

	rig.Equal(t, customer.Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "licencePlates": nil}), []string{"CONFLICT input.licencePlates"})
	waits(r, company, "createParkingConsumer", newCar(other, "MBÜ-ST 1"), "staff have limited")
}
