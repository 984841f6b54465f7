//go:build unix

package parking_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/test/rig"
)

func TestBadInputIsRefusedBeforeAnythingIsSent(t *testing.T) {
	r := start(t)
	contract, consumer := vars{"contractId": companyContract}, vars{"consumerId": firstConsumer}
	long := func(characters int) string { return strings.Repeat("ü", characters) }
	sales := func(more vars) vars {
		return rig.With(contract, vars{"sales": []vars{newSale("1", "1"), rig.With(newSale("1", "1"), more)}})
	}
	for _, test := range []struct {
		mutation string
		input    vars
		want     string
	}{
		{"createParkingContract", rig.With(newContract(company), vars{"name": long(34), "memo": long(52)}), "INVALID name, INVALID memo"},
		{"createParkingContract", rig.With(newContract(company), vars{"validUntil": "2035-01-01", "number": "1"}), "INVALID validUntil, INVALID number"},
		{"createParkingContract", rig.With(newContract(company), vars{"paymentMethod": "SEPA_CORE"}), "REQUIRED bankAccountId"},
		{"createParkingContract", rig.With(newContract(company), vars{"paymentMethod": "SEPA_CORE", "bankAccountId": "bnk_demo10002"}), "NOT_FOUND bankAccountId"},
		{"createParkingContract", rig.With(newContract(company), vars{"address": vars{"street": long(32), "houseNumber": "1", "postalCode": "4999", "city": "X"}}), "INVALID address.postalCode, INVALID address.street"},
		{"updateParkingContract", contract, "INVALID"},
		{"updateParkingContract", rig.With(contract, vars{"name": nil, "address": nil, "validFrom": nil}), "REQUIRED name, REQUIRED address, REQUIRED validFrom"},
		{"updateParkingContract", rig.With(contract, vars{"paymentMethod": "UNKNOWN", "maxPresent": 0, "email": "Post <a@example.org>"}), "INVALID paymentMethod, INVALID maxPresent, INVALID email"},
		{"updateParkingContract", rig.With(contract, vars{"secondLine": "a\x01", "flatFee": rig.Euros("1.005")}), "INVALID secondLine, INVALID flatFee.amount"},
		{"createParkingConsumer", rig.With(contract, vars{"surname": " ", "validFrom": "2001-01-01", "validUntil": "2040-01-01"}), "REQUIRED surname, INVALID validFrom, INVALID validUntil"},
		{"updateParkingConsumer", rig.With(consumer, vars{"licencePlates": []string{"A", "B", "C", "D"}}), "INVALID licencePlates"},
		{"updateParkingConsumer", rig.With(consumer, vars{"licencePlates": []string{"a 1", "A  1", long(16)}}), "INVALID licencePlates.1, INVALID licencePlates.2"},
		{"updateParkingConsumer", rig.With(consumer, vars{"cardNumber": nil, "surname": nil}), "REQUIRED cardNumber, REQUIRED surname"},
		{"bookParkingSales", rig.With(contract, vars{"sales": []vars{}, "toOwnAddressee": true}), "INVALID sales, INVALID toOwnAddressee"},
		{"bookParkingSales", rig.With(sales(nil), consumer), "INVALID contractId"},
		{"bookParkingSales", sales(vars{"articleNumber": "x", "quantity": 0, "soldAt": "2999-01-01T00:00:00Z"}), "INVALID sales.1.articleNumber, INVALID sales.1.quantity, INVALID sales.1.soldAt"},
		{"bookParkingSales", sales(vars{"total": vars{"amount": "1", "currency": "CHF"}}), "INVALID sales.1.total.currency"},
		{"takeParkingSales", rig.With(contract, vars{"period": vars{"from": "2025-02-02", "until": "2025-02-01"}}), "INVALID period.until"},
		{"bookParkingStay", rig.With(consumer, vars{"amount": rig.Euros("1")}), "INVALID entry, INVALID amount"},
		{"bookParkingStay", rig.With(newStay(), vars{"exit": passage("2025-03-04T07:59:00+01:00", 1000)}), "INVALID exit.at, INVALID exit.device"},
		{"addParkingFreeFacilities", rig.With(contract, vars{"facilities": []vars{{"facilityNumber": 0, "validFrom": "2035-01-02", "validUntil": "2035-01-01"}}}), "INVALID facilities.0.facilityNumber, INVALID facilities.0.validUntil"},
		{"startParkingInvoiceRun", vars{"minContractNumber": 5, "maxContractNumber": 4}, "INVALID maxContractNumber"},
		{"importParkingContracts", vars{"contracts": []vars{newContract(company), rig.With(newContract(company), vars{"personId": "per_demo10002"}), newContract("0")}}, "CONFLICT contracts.1, NOT_FOUND contracts.2.personId"},
		{"importParkingConsumers", vars{"consumers": []vars{{"contractId": "pkc_none", "surname": "A"}, rig.With(contract, vars{"surname": long(32)})}}, "NOT_FOUND consumers.0.contractId, INVALID consumers.1.surname"},
	} {
		if got := strings.ReplaceAll(strings.Join(r.Agent().Refused(test.mutation, test.input), ", "), "input.", ""); got != test.want {
			t.Errorf("%s(%v): got %s, want %s", test.mutation, test.input, got, test.want)
		}
	}
	tooLong := r.Agent().Mutate("updateParkingContract", rig.With(contract, vars{"name": long(34)}), "")
	rig.Contains(t, tooLong.Get("userErrors.0.message").String(), "33", "34")
	rig.Equal(t, len(r.Entervo.Ledger()), 0)
	r.Agent().Query(`{ contracts { totalCount } }`, nil).Get("contracts.totalCount").Is(`2`)

	r.Agent().Succeed("updateParkingContract", rig.With(contract, vars{"name": long(33)}), "")
}

func TestACustomerCannotSetTheirOwnTerms(t *testing.T) {
	r := start(t)
	customer := r.Customer(company)
	rig.Equal(t, customer.Refused("createParkingContract", rig.With(newContract(company), vars{"number": "77", "templateNumber": 5})),
		[]string{"INVALID input.number", "INVALID input.templateNumber"})
	rig.Equal(t, customer.Refused("updateParkingContract", vars{"contractId": companyContract, "validUntil": "2050-01-01", "paymentMethod": "CASH", "flatFee": nil}),
		[]string{"INVALID input.validUntil", "INVALID input.paymentMethod", "INVALID input.flatFee"})
	rig.Equal(t, customer.Refused("updateParkingConsumer", vars{"consumerId": firstConsumer, "presenceCheck": "IGNORED", "flatFee": rig.Euros("0")}),
		[]string{"INVALID input.presenceCheck", "INVALID input.flatFee"})
}

func TestABadFilterNamesItsField(t *testing.T) {
	r := start(t)
	for query, want := range map[string]string{
		`{ parkingContracts(filter: {minNumber: 9, maxNumber: 8}) { totalCount } }`:                                                            "filter.maxNumber",
		`{ parkingConsumers(filter: {licencePlate: " "}) { totalCount } }`:                                                                     "filter.licencePlate",
		`{ parkingJobs(filter: {status: UNKNOWN}) { totalCount } }`:                                                                            "filter.status",
		`{ node(id: "pkc_demo10001") { ... on ParkingContract { sales(period: {from: "2025-02-02", until: "2025-02-01"}) { totalCount } } } }`: "period.until",
	} {
		response := r.Analyst().Do(query, nil)
		rig.Equal(t, response.Codes(), []string{"BAD_USER_INPUT"})
		rig.Contains(t, response.Get("errors.0.message").String(), want)
	}
	rig.Equal(t, r.Entervo.Count(""), 0)
}

func TestSettingsReachTheWire(t *testing.T) {
	r := startWith(t, rig.Options{Settings: map[string]string{"ENTERVO_INSTANCE_ID": "3100", "ENTERVO_TIME_ZONE": "Europe/Lisbon"}})
	r.Agent().Succeed("invoiceParkingContract", vars{"contractId": companyContract, "referenceTime": "2025-01-01T12:00:00Z"}, "")
	sent(r, sim.OpStartContractInvoiceRun, "POST /contracts/2/invoices?instanceId=3100&refDate=2025-01-01T12%3A00%3A00")

	for name, setting := range map[string]string{"TIME_ZONE": "Nowhere", "INSTANCE_ID": "7", "PAY_STATUS_PAID": "2,1", "PAY_STATUS_OPEN": "open", "CURRENCY": "JPY"} {
		settings := maps.Clone(r.Settings)
		settings["STADTTOR_ENTERVO_"+name] = setting
		parsed, err := config.Parse(settings)
		if err == nil {
			err = parsed.CheckForServing()
		}
		rig.Contains(t, fmt.Sprint(err), "STADTTOR_ENTERVO_"+name)
	}
}
