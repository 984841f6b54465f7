//go:build unix

package parking_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestAConsumerIsCreatedWithEveryField(t *testing.T) {
	r := start(t)
	payload := r.Agent().Succeed("createParkingConsumer", vars{
		"contractId": companyContract, "firstName": "Zoë", "surname": awkward, "licencePlates": []string{" mbü-x  12e ", "l-ab 1"},
		"validFrom": "2030-01-01", "validUntil": "2031-01-01", "cardNumber": "1234567890123456", "cardType": "LICENCE_PLATE", "presenceCheck": "IGNORED",
		"profileNumber": sim.ProfileNight, "flatFee": rig.Euros("39"), "limit": rig.Euros("100"), "memo": "Nacht", "templateNumber": sim.NightTemplate,
	}, `consumer { id number firstName surname licencePlates validFrom validUntil maskedCardNumber cardNumber cardType presenceCheck present
		profile { number name } flatFee { amount } limit { amount } memo blocked statusCode markedForDeletion contract { number } }`)

	sent(r, sim.OpCreateConsumer, "POST /contracts/2/consumers?templateId=3", "<surname>"+escaped+"</surname>", "<lpn1>MBÜ-X 12E</lpn1><lpn2>L-AB 1</lpn2>",
		"<cardno>1234567890123456</cardno><identificationType>56</identificationType>", "<flatRateAmt>3900</flatRateAmt>", "<limit>10000</limit>")
	sent(r, sim.OpListContractConsumerDetails, "GET /contracts/2/consumersdetail")
	sent(r, sim.OpGetConsumerDetail, "GET /consumers/2,4/detail")
	payload.Get("consumer").Is(`{"id": "pco_pkc_demo10001.4", "number": 4, "firstName": "Zoë", "surname": "A&B <\"x\">\nü", "licencePlates": ["MBÜ-X 12E", "L-AB 1"],
		"validFrom": "2030-01-01", "validUntil": "2031-01-01", "maskedCardNumber": "************3456", "cardNumber": "1234567890123456", "cardType": "LICENCE_PLATE",
		"presenceCheck": "IGNORED", "present": false, "profile": {"number": 2, "name": "Nachtparker"}, "flatFee": {"amount": "39.00"}, "limit": {"amount": "100.00"},
		"memo": "Nacht", "blocked": false, "statusCode": 0, "markedForDeletion": false, "contract": {"number": "2"}}`)

	errs := fails(r.Agent(), "updateParkingConsumer", vars{"consumerId": firstConsumer, "cardNumber": "1234567890123456"})
	rig.Equal(t, rig.Complaints(errs), []string{"CONFLICT input.cardNumber"})
	errs.Get("0.vendorCode").Is(`"10064"`)
}

func TestACustomerManagesTheirConsumers(t *testing.T) {
	r := start(t)
	customer, consumer := r.Customer(company), vars{"consumerId": firstConsumer}
	customer.Succeed("createParkingConsumer", vars{"contractId": companyContract, "surname": "Neu", "profileNumber": sim.ProfileAllDay}, `consumer { firstName validFrom validUntil }`).
		Get("consumer").Is(`{"firstName": null, "validFrom": "` + r.Today().String() + `", "validUntil": "2039-12-31"}`)

	customer.Succeed("updateParkingConsumer", rig.With(consumer, vars{"licencePlates": []string{"b-x 1"}}), "")
	sent(r, sim.OpUpdateConsumer, "PUT /consumers/2,1/detail")
	applied(r, sim.OpUpdateConsumer, "2,1 lpn1=B-X 1 lpn2= lpn3=")
	customer.Succeed("updateParkingConsumer", rig.With(consumer, vars{"licencePlates": nil, "firstName": nil}), `consumer { name licencePlates }`).
		Get("consumer").Is(`{"name": "Öztürk", "licencePlates": []}`)
	customer.Succeed("setParkingConsumerMarkedForDeletion", rig.With(consumer, vars{"marked": true}), `consumer { markedForDeletion }`).Get("consumer.markedForDeletion").Is(`true`)
	applied(r, sim.OpUpdateConsumer, "2,1 delete=1")

	rig.Equal(t, rig.Complaints(fails(customer, "updateParkingConsumer", rig.With(consumer, vars{"profileNumber": sim.ProfileNight}))), []string{"INVALID input.profileNumber"})
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateConsumer), 3)
}

func TestAConsumerIsNeutralisedAndDeleted(t *testing.T) {
	r := start(t)
	consumer := vars{"consumerId": firstConsumer}
	r.Agent().Succeed("neutraliseParkingConsumer", consumer, `consumer { presenceCheck }`).Get("consumer.presenceCheck").Is(`"IGNORED_ONCE"`)
	applied(r, sim.OpUpdateConsumer, "2,1 identification/ignorePresence=1 ignorePresence=1")

	rig.Must(t, r.Entervo.ChangeConsumer(companyKey, 1, func(c *sim.Consumer) { c.IgnorePresence = 2 }))
	r.Agent().Succeed("neutraliseParkingConsumer", consumer, `consumer { presenceCheck }`).Get("consumer.presenceCheck").Is(`"IGNORED"`)

	r.Admin().Succeed("deleteParkingConsumer", consumer, `consumer { id }`).Get("consumer").Is(`null`)
	sent(r, sim.OpDeleteConsumer, "DELETE /consumers/2,1")
	rig.Equal(t, rig.Complaints(fails(r.Agent(), "neutraliseParkingConsumer", consumer)), []string{"NOT_FOUND input.consumerId"})
}

func TestAConsumersDatesAreCheckedAgainstWhatEntervoHasNow(t *testing.T) {
	r := start(t)
	rig.Must(t, r.Entervo.ChangeContract(companyKey, func(c *sim.Contract) { c.ValidUntil = "2050-12-31" }))
	// The look at entervo is brief, and on a busy machine the old dates may have to do once.
	var accepted rig.JSON
	servers.Until(t, "the new last day counts", func() bool {
		accepted = r.Agent().Mutate("updateParkingConsumer", vars{"consumerId": firstConsumer, "validUntil": "2045-12-31"}, "")
		return !accepted.Get("operation").IsNull()
	})
	r.Agent().Await(accepted, "SUCCEEDED")
	sent(r, sim.OpGetConsumerDetail, "GET /consumers/2,1/detail")

	errs := fails(r.Agent(), "updateParkingConsumer", vars{"consumerId": firstConsumer, "validFrom": "2046-01-01"})
	rig.Equal(t, rig.Complaints(errs), []string{"INVALID input.validFrom"})
	rig.Equal(t, r.Entervo.Count(sim.OpUpdateConsumer), 1)
}

func TestEachConsumerHasTheirOwnCardNumber(t *testing.T) {
	r := start(t)
	cards := readContract(r.Customer(company), companyContract, `consumers { nodes { cardNumber } }`).Get("consumers.nodes").Strings("cardNumber")
	rig.Equal(t, cards, []string{"90000200001", "90000200002", "90000200003"})
}
