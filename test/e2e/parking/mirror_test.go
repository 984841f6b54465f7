//go:build unix

package parking_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/test/rig"
)

const newIBAN = "DE02120300000000202051"

func TestANewAddressReachesEachOfThePersonsContracts(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("createParkingContract", newContract(company), "")
	move := func(address vars) vars {
		return vars{"personId": "per_demo10001", "address": rig.With(vars{"postalCode": "04997", "city": "Probenhöhe"}, address)}
	}
	customer := r.Customer(company)
	customer.Succeed("changeAddress", move(vars{"street": "Neuer Weg", "houseNumber": "3"}), `operation { steps { vendor } }`).
		Get("operation.steps").Is(`[{"vendor": "ENTERVO"}, {"vendor": "ENTERVO"}]`)
	for _, number := range []string{"2", "4"} {
		applied(r, sim.OpUpdateContract, number+" stdAddr/country=DE stdAddr/houseno=3 stdAddr/postbox=04997 stdAddr/street=Neuer Weg stdAddr/town=Probenhöhe")
	}
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateContract), 2)

	rig.Must(t, r.Entervo.RemoveContract(nextKey))
	customer.Succeed("changeAddress", move(vars{"poBox": "1234"}), "")
	applied(r, sim.OpUpdateContract, "2 stdAddr/country=DE stdAddr/houseno= stdAddr/postbox=04997 stdAddr/street=Postfach 1234 stdAddr/town=Probenhöhe")

	tooLong := move(vars{"poBox": "1", "city": strings.Repeat("ö", 24)})
	rig.Equal(t, customer.Refused("changeAddress", tooLong), []string{"INVALID input.address.city"})
	r.Agent().Succeed("changeAddress", rig.With(tooLong, vars{"personId": "per_demo10003"}), "")
}

func TestANewAccountReachesEachContractAndLeavesHowItPays(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("createParkingContract", rig.With(newContract(company), vars{"paymentMethod": "SEPA_CORE", "bankAccountId": "bnk_demo10001"}), "")
	change := vars{"personId": "per_demo10001", "bankAccount": vars{"iban": "de02 1203 0000 0000 2020 51"}, "mandate": vars{"reference": "NEU-1", "signedOn": "2025-02-03"}}
	r.Customer(company).Succeed("changeBankAccount", change, "")

	transfer, _ := r.Entervo.Contract(companyKey)
	debit, _ := r.Entervo.Contract(nextKey)
	rig.Equal(t, []string{transfer.IBAN, transfer.MandateDate, debit.IBAN, debit.MandateDate}, []string{newIBAN, "2025-02-03", newIBAN, "2025-02-03"})
	rig.Equal(t, []int{transfer.PaymentType, debit.PaymentType}, []int{1, 10})

	// entervo lets only one contract have the reference as it is.
	references := slices.Sorted(slices.Values([]string{transfer.MandateReference, debit.MandateReference}))
	rig.Equal(t, []string{references[0], references[1][:6]}, []string{"NEU-1", "NEU-1-"})
	r.Customer(company).Succeed("changeBankAccount", change, "")
	again, _ := r.Entervo.Contract(nextKey)
	rig.Equal(t, again, debit)
	readContract(r.Analyst(), companyContract, `details { maskedIban }`).Get("details.maskedIban").Is(`"DE****************2051"`)
}
