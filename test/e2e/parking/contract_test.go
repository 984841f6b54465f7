//go:build unix

package parking_test

import (
	"net/http"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAContractIsCreatedWithEveryField(t *testing.T) {
	r := start(t)
	payload := r.Agent().Succeed("createParkingContract", rig.With(newContract(company), vars{
		"number": "4711", "name": awkward, "secondLine": "Fuhrpark", "reference": "V-17", "email": "fuhrpark@example.org", "phone": "0341 123",
		"address":       vars{"street": "Hofweg", "houseNumber": "7b", "postalCode": "04998", "city": "Beispielau"},
		"paymentMethod": "SEPA_CORE", "bankAccountId": "bnk_demo10001", "flatFee": rig.Euros("12.50"), "maxPresent": 2, "invoiceGroup": 3,
		"memo": "Tor 2", "templateNumber": sim.CompanyTemplate,
	}), ofContract(`number status name validFrom holder { customerNumber } details {
		secondLine reference email phone address { street houseNumber postalCode city country } paymentMethod paymentType
		mandateReference flatFee { amount } maxPresent present invoiceGroup memo blocked markedForDeletion }`))

	sent(r, sim.OpCreateContract, "POST /contracts?templateId=5", "<id>4711</id><name>"+escaped+"</name><xValidFrom>2035-01-01</xValidFrom><xValidUntil>2036-12-31</xValidUntil>",
		"<flatFee>1250</flatFee>", "<paymentType>10</paymentType>", "<sepamandatstatus>0</sepamandatstatus>", "<sepaiban>"+value.NewIBAN("DE", "888888880004200000")+"</sepaiban>")
	sent(r, sim.OpGetContractDetail, "GET /contracts/4711/detail")
	rig.Equal(t, r.Entervo.Count(sim.OpGetContractDetail), 1)
	payload.Get("contract").Is(`{"number": "4711", "status": "PENDING", "name": "A&B <\"x\">\nü", "validFrom": "2035-01-01", "holder": {"customerNumber": "10001"}, "details": {
		"secondLine": "Fuhrpark", "reference": "V-17", "email": "fuhrpark@example.org", "phone": "0341 123",
		"address": {"street": "Hofweg 7b", "houseNumber": "", "postalCode": "04998", "city": "Beispielau", "country": "DE"},
		"paymentMethod": "SEPA_CORE", "paymentType": 10, "mandateReference": "M-10001", "flatFee": {"amount": "12.50"},
		"maxPresent": 2, "present": 0, "invoiceGroup": 3, "memo": "Tor 2", "blocked": false, "markedForDeletion": false}}`)
}

func TestACustomersNewContractTakesTheirNameAndAddress(t *testing.T) {
	r := start(t)
	r.Customer(household).Succeed("createParkingContract", vars{"personId": "per_demo10002", "validFrom": r.Today(), "validUntil": "2036-12-31"},
		ofContract(`number status`)).Get("contract").Is(`{"number": "4", "status": "ACTIVE"}`)
	sent(r, sim.OpCreateContract, "POST /contracts", "<contract><name>Käthe Müller</name>", "<street>Am Stadttor 6a</street><town>", "<postbox>04998</postbox>")
	// The template has "Firma" and a second line.
	rig.Equal(t, r.Entervo.ContractField(nextKey, "person/title")+r.Entervo.ContractField(nextKey, "person/surname"), "")
	r.Agent().Succeed("createParkingContract", newContract(company), "")
	rig.Equal(t, r.Entervo.ContractField(nextKey+1, "person/title"), "Firma")
}

func TestARefusedContractIsRejected(t *testing.T) {
	r := start(t)
	payload := r.Agent().Mutate("createParkingContract", rig.With(newContract(household), vars{"templateNumber": 77}), `contract { id }`)
	errs := r.Agent().Await(payload, "FAILED").Get("errors")
	rig.Equal(t, rig.Complaints(errs), []string{"NOT_FOUND input.templateNumber"})
	errs.Get("0.vendorCode").Is(`"40003"`)
	readContract(r.Agent(), payload.Get("contract.id").String(), `number status`).Is(`{"number": null, "status": "REJECTED"}`)

	fails(r.Agent(), "createParkingContract", rig.With(newContract(household), vars{"number": "2"})).Get("0.vendorCode").Is(`"10002"`)
	readContract(r.Agent(), companyContract, `number`).Is(`{"number": "2"}`)
}

func TestNullClearsAFieldAndAbsentLeavesIt(t *testing.T) {
	r := start(t)
	agent, contract := r.Agent(), vars{"contractId": companyContract}
	agent.Succeed("updateParkingContract", rig.With(contract, vars{"memo": "alt", "phone": "0341 1", "maxPresent": 2, "flatFee": rig.Euros("5")}), "")

	// The change waits in the journal, so null has to survive being stored.
	r.StopVendor(value.Entervo)
	queued := agent.Mutate("updateParkingContract", rig.With(contract, vars{"memo": nil, "maxPresent": nil, "flatFee": nil}), "")
	r.StartVendor(value.Entervo)
	agent.Await(queued, "SUCCEEDED")
	sent(r, sim.OpUpdateContract, "PUT /contracts/2/detail")
	applied(r, sim.OpUpdateContract, "2 contractAttributes/flatFee=0 counting=9999 memo=")
	readContract(agent, companyContract, `details { memo phone maxPresent }`).Is(`{"details": {"memo": null, "phone": "0341 1", "maxPresent": null}}`)
}

func TestAContractIsBlockedMarkedAndDeleted(t *testing.T) {
	r := start(t)
	contract := vars{"contractId": householdContract}
	for _, step := range []struct {
		mutation, field string
		on              bool
		change, status  string
	}{
		{"setParkingContractBlocked", "blocked", true, "status=2", "BLOCKED"},
		{"setParkingContractBlocked", "blocked", false, "status=0", "ACTIVE"},
		{"setParkingContractMarkedForDeletion", "marked", true, "delete=1", "ENDING"},
	} {
		payload := r.Agent().Succeed(step.mutation, rig.With(contract, vars{step.field: step.on}), `contract { status }`)
		rig.Equal(t, payload.Get("contract.status").String(), step.status)
		applied(r, sim.OpUpdateContract, "3 "+step.change)
	}
	r.Admin().Succeed("deleteParkingContract", contract, `contract { number status }`).Get("contract").Is(`{"number": null, "status": "ENDED"}`)
	sent(r, sim.OpDeleteContract, "DELETE /contracts/3")
	rig.Equal(t, r.Agent().Refused("setParkingContractBlocked", rig.With(contract, vars{"blocked": true})), []string{"CONFLICT input.contractId"})
}

func TestANumberThatEntervoGivesOutAgainLeavesItsFormerHolder(t *testing.T) {
	r := start(t)
	rig.Must(t, r.Entervo.RemoveContract(householdKey))
	r.Agent().Succeed("createParkingContract", rig.With(newContract(company), vars{"number": "3"}), `contract { number }`).Get("contract.number").Is(`"3"`)
	readContract(r.Customer(household), householdContract, `number status name`).Is(`{"number": null, "status": "ENDED", "name": null}`)
}

func TestAContractFoundMissingDoesNotLeadToItsNumbersNextHolder(t *testing.T) {
	t.Parallel()
	move := vars{"personId": "per_demo10002", "address": vars{"poBox": "9", "postalCode": "04997", "city": "Probenhöhe"}}
	for name, miss := range map[string]func(*rig.Client){
		"by a read":  func(c *rig.Client) { readContract(c, householdContract, `status`).Is(`{"status": "ENDED"}`) },
		"by a write": func(c *rig.Client) { c.Succeed("changeAddress", move, "") },
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t)
			customer := r.Customer(household)
			own, _ := r.Entervo.Contract(householdKey)
			rig.Must(t, r.Entervo.RemoveContract(householdKey))
			miss(customer)

			_, err := r.Entervo.AddContract(sim.Contract{ID: householdKey, Name: "Fremd", ValidFrom: "2024-01-01", ValidUntil: "2038-12-31"})
			rig.Must(t, err)
			_, err = r.Entervo.AddConsumer(sim.Consumer{ContractID: householdKey, Surname: "Fremd"})
			rig.Must(t, err)
			r.Advance(pastTheDeadline)
			readContract(customer, householdContract, `status name details { email } consumers { totalCount }`).
				Is(`{"status": "ENDED", "name": null, "details": null, "consumers": {"totalCount": 0}}`)
			customer.Succeed("changeAddress", move, "")
			fails(customer, "setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10002.1", "blocked": true}).Get("0.code").Is(`"CONFLICT"`)
			rig.Equal(t, len(r.Entervo.Ledger()), 0)

			rig.Must(t, r.Entervo.RemoveContract(householdKey))
			_, err = r.Entervo.AddContract(own)
			rig.Must(t, err)
			r.Advance(pastTheDeadline)
			readContract(customer, householdContract, `status name`).Is(`{"status": "ACTIVE", "name": "Käthe Müller"}`)
			customer.Succeed("updateParkingContract", vars{"contractId": householdContract, "phone": "0341 1"}, "")
		})
	}
}

func TestAContractCannotEndBeforeItsConsumers(t *testing.T) {
	r := start(t)
	errs := fails(r.Agent(), "updateParkingContract", vars{"contractId": companyContract, "validUntil": "2035-12-31"})
	rig.Equal(t, rig.Complaints(errs), []string{"INVALID input.validUntil"})
	rig.Contains(t, errs.Get("0.message").String(), "Consumer 1", "2039-12-31")
	sent(r, sim.OpListContractConsumerDetails, "GET /contracts/2/consumersdetail")
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateContract), 0)

	r.Agent().Succeed("updateParkingContract", vars{"contractId": companyContract, "validUntil": "2045-12-31"}, `contract { validUntil }`).
		Get("contract.validUntil").Is(`"2045-12-31"`)
}

func TestFreeFacilitiesAreAddedAndCleared(t *testing.T) {
	r := start(t)
	const selection = `freeFacilities { facilityNumber validFrom validUntil }`
	r.Agent().Succeed("addParkingFreeFacilities", vars{"contractId": companyContract, "facilities": []vars{{"facilityNumber": 3101, "validFrom": "2035-01-01", "validUntil": "2035-01-31"}}},
		ofContract(selection)).Get("contract.freeFacilities").Is(`[{"facilityNumber": 3101, "validFrom": "2035-01-01", "validUntil": "2035-01-31"}]`)
	sent(r, sim.OpAddFreeFacilities, "POST /contracts/2/freefacilities", "<xValidFrom>2035-01-01</xValidFrom><xValidUntil>2035-01-31</xValidUntil><facilityid>3101</facilityid>")
	sent(r, sim.OpListFreeFacilities, "GET /contracts/2/freefacilities")

	r.Agent().Succeed("clearParkingFreeFacilities", vars{"contractId": companyContract}, ofContract(selection)).Get("contract.freeFacilities").Is(`[]`)
	sent(r, sim.OpDeleteFreeFacilities, "DELETE /contracts/2/freefacilities")

	r.Entervo.Inject(simkit.Fault{Op: sim.OpListFreeFacilities, Answer: refusal(http.StatusInternalServerError, "10010")})
	readContract(r.Agent(), householdContract, selection).Is(`{"freeFacilities": []}`)
}
