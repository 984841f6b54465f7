//go:build unix

package parking_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestSalesAreBookedAndListed(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("bookParkingSales", vars{"contractId": companyContract, "sales": []vars{rig.With(newSale("10200", "23.80"), vars{
		"articleClass": 4, "articleName": awkward, "quantity": 2, "unitPrice": rig.Euros("11.90"), "vat": rig.Euros("3.80"), "vatType": "B",
		"soldAt": "2025-03-04T08:00:00+01:00", "servedAt": "2025-03-05T08:00:00+01:00", "facilityNumber": 3101,
	})}}, "")
	sent(r, sim.OpBookContractSales, "POST /contracts/2/sales", "<contractid>2</contractid><articleid>10200</articleid><articleclass>4</articleclass><articlename>"+escaped,
		"<quantity>2</quantity><singleprice>1190.0</singleprice><totalamount>2380.0</totalamount>", "<vattype>B</vattype><vatamount>380.0</vatamount><pointofsale>3101</pointofsale>")
	r.Agent().Succeed("bookParkingSales", vars{"consumerId": firstConsumer, "toOwnAddressee": true, "sales": []vars{newSale("7", "-2.00")}}, "")
	sent(r, sim.OpBookConsumerSales, "POST /consumers/2,1/sales?useShadowContract=true", "<consumerid>1</consumerid>", "<totalamount>-200.0</totalamount>")

	customer := r.Customer(company)
	readContract(customer, companyContract, `sales { nodes { articleNumber consumer { number } } }`).Get("sales.nodes").
		Is(`[{"articleNumber": "7", "consumer": {"number": 1}}, {"articleNumber": "10200", "consumer": null}]`)
	readContract(customer, companyContract, `sales(period: {from: "2025-03-01", until: "2025-03-31"}) { nodes { quantity unitPrice { amount } total { amount } vatType soldAt exported } }`).
		Get("sales.nodes").Is(`[{"quantity": 2, "unitPrice": {"amount": "11.90"}, "total": {"amount": "23.80"}, "vatType": "B", "soldAt": "2025-03-04T07:00:00Z", "exported": false}]`)
	sent(r, sim.OpListContractSales, "GET /contracts/2/sales?exported=-1&maxDate=2025-03-31&minDate=2025-03-01")
	read(customer, "ParkingConsumer", firstConsumer, `sales(exportedOnly: true) { totalCount }`).Get("sales.totalCount").Is(`0`)
	sent(r, sim.OpListConsumerSales, "GET /consumers/2,1/sales?exported=1")
	rig.Equal(t, r.Entervo.Applied(sim.OpListContractSales, "2")+r.Entervo.Applied(sim.OpListConsumerSales, "2,1"), 0)
}

func TestTakenSalesAreStoredAndHandedOutOnce(t *testing.T) {
	r := start(t)
	agent := r.Agent()
	for _, at := range []struct {
		place                    vars
		list, update, path, root string
	}{
		{vars{"contractId": companyContract}, sim.OpListContractSales, sim.OpUpdateContractSales, "/contracts/2", "/contracts"},
		{vars{"consumerId": firstConsumer}, sim.OpListConsumerSales, sim.OpUpdateConsumerSales, "/consumers/2,1", "/consumers"},
	} {
		rig.Must(t, r.Entervo.AddSale(sim.Sale{ContractID: companyKey, ConsumerID: 1, ArticleID: len(at.path), TotalCents: 450}))
		take := func() rig.JSON {
			return agent.Succeed("takeParkingSales", at.place, `export { sales { key exported total { amount } } }`).Get("export.sales")
		}
		taken := take()
		sent(r, at.list, "GET "+at.path+"/sales?exported=0")
		rig.Equal(t, taken.Strings("total.amount"), []string{"4.50"})
		take().Is(`[]`)

		agent.Succeed("setParkingSalesExported", rig.With(at.place, vars{"saleKeys": taken.Strings("key"), "exported": false}), "")
		sent(r, at.update, "PUT "+at.root+"/sales", "<totalamount>450.0</totalamount>", "<extexpmark>0</extexpmark>")
		take().Is(taken.String())
	}
	errs := fails(agent, "setParkingSalesExported", vars{"contractId": companyContract, "saleKeys": []string{"gone"}, "exported": true})
	rig.Equal(t, rig.Complaints(errs), []string{"NOT_FOUND input.saleKeys.0"})

	agent.Succeed("unlinkParkingContract", vars{"contractId": companyContract}, "")
	r.StopVendor(value.Entervo)
	exports := r.Analyst().Query(`query($id: ID) { parkingSalesExports(contractId: $id) { nodes { sales { total { amount } } } } }`, vars{"id": companyContract})
	rig.Equal(t, exports.Get("parkingSalesExports.nodes").Strings("sales.0.total.amount"), []string{"4.50", "null", "4.50", "4.50", "null", "4.50"})
}

func TestAStayIsBookedAndShowsAsTransactions(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("bookParkingStay", rig.With(newStay(), vars{"licencePlate": "b-x 1"}),
		`consumer { transactions { nodes { type at amount { amount } enteredFacility leftFacility device licencePlate consumer { number } } } }`).
		Get("consumer.transactions.nodes").Is(`[
		{"type": "EXIT_UNRESERVED", "at": "2025-03-04T09:30:00Z", "amount": {"amount": "4.50"}, "enteredFacility": null, "leftFacility": 3101, "device": 201, "licencePlate": "B-X 1", "consumer": {"number": 1}},
		{"type": "ENTRY_UNRESERVED", "at": "2025-03-04T07:00:00Z", "amount": {"amount": "0.00"}, "enteredFacility": 3101, "leftFacility": null, "device": 101, "licencePlate": "B-X 1", "consumer": {"number": 1}}]`)
	sent(r, sim.OpBookStay, "POST /consumers/2,1/parktrans", "<transactionType>2</transactionType><facilityin>3101</facilityin>", "<amount>-1.0</amount>")
	sent(r, sim.OpListConsumerParkTransactions, "GET /consumers/2,1/parktrans")

	r.Agent().Succeed("bookParkingStay", vars{"consumerId": "pco_pkc_demo10001.2", "exit": passage("2025-04-01T10:00:00Z", 202), "amount": rig.Euros("7"), "reserved": true}, "")
	sent(r, sim.OpBookStay, "POST /consumers/2,2/parktrans", "<transactionType>11</transactionType>", "<amount>700.0</amount>")

	first := readContract(r.Customer(company), companyContract, `transactions(first: 1, period: {from: "2025-03-01"}) { totalCount pageInfo { endCursor } nodes { type typeCode } }`).Get("transactions")
	sent(r, sim.OpListContractParkTransactions, "GET /contracts/2/parktrans?minDate=2025-03-01")
	first.Get("nodes").Is(`[{"type": "EXIT_RESERVED", "typeCode": 11}]`)
	rest := readContract(r.Customer(company), companyContract, `transactions(after: "`+first.Get("pageInfo.endCursor").String()+`") { nodes { typeCode } }`)
	rig.Equal(t, rest.Get("transactions.nodes").Strings("typeCode"), []string{"12", "2"})
}

func TestEveryTransactionTypeHasANameInTheSchema(t *testing.T) {
	t.Parallel()
	named := map[string]bool{}
	for code := range 100 {
		named[string((&parking.Transaction{TypeCode: code}).Type())] = true
	}
	declared := map[string]bool{}
	for _, v := range rig.Schema.Types["ParkingTransactionType"].EnumValues {
		declared[v.Name] = true
	}
	rig.Equal(t, named, declared)
}
