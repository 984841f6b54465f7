package entervo_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/entervo/sim"
)

var update = flag.Bool("update", false, "rewrite testdata/requests.txt")

// The vendor's schema may not be shipped. The bodies in testdata/requests.txt follow it, but for the
// differences that docs/vendors/entervo.md names. Validate a changed body against it before you update the file.
func TestRequestBodies(t *testing.T) {
	const path = "testdata/requests.txt"
	w, ctx := newWorld(t, sim.Config{}), t.Context()
	var got strings.Builder
	record := func(name string, err error) {
		check(err)
		got.WriteString("# " + name + "\n" + w.lastBody() + "\n")
	}
	var create entervo.CreateOptions
	iban := []entervo.PaymentInput{{Type: new(entervo.PaymentTransfer), BankAccount: entervo.BankAccountInput{IBAN: new("DE02120300000000202051")}}}
	small := newContract("Tormann")
	small.Payments = iban

	record("full contract", errorOf(w.CreateContract(ctx, fullContract(20), create)))
	record("small contract", errorOf(w.CreateContract(ctx, small, create)))
	record("full contract update", errorOf(w.UpdateContract(ctx, 20, fullContract(20).ContractInput)))
	record("cleared memo", errorOf(w.UpdateContract(ctx, 7, entervo.ContractInput{Memo: new("")})))
	record("new IBAN", errorOf(w.UpdateContract(ctx, 7, entervo.ContractInput{Payments: iban})))
	record("contract batch", errorOf(w.StartContractBatch(ctx, []entervo.NewContract{fullContract(21), fullContract(22)}, entervo.BatchOptions{})))

	record("full consumer", errorOf(w.CreateConsumer(ctx, fullConsumer(5), create)))
	record("small consumer", errorOf(w.CreateConsumer(ctx, newConsumer("Öz", "123456789012"), create)))
	record("full consumer update", errorOf(w.UpdateConsumer(ctx, entervo.ConsumerKey{ContractID: 7, ID: 5}, fullConsumer(5).ConsumerInput)))
	record("cleared plate", errorOf(w.UpdateConsumer(ctx, erika, entervo.ConsumerInput{Plate1: new("")})))
	record("consumer batch", errorOf(w.StartConsumerBatch(ctx, []entervo.NewConsumer{fullConsumer(6), fullConsumer(7)}, entervo.BatchOptions{})))

	record("free facilities", w.AddFreeFacilities(ctx, 7, filled[[]entervo.FreeFacility]()))
	stay := newStay()
	stay.Entry.Plate = "MG-EK 1"
	record("stay", errorOf(w.BookStay(ctx, erika, stay)))

	sale := filled[entervo.Sale]()
	sale.ContractID, sale.ConsumerID, sale.ExportMark = 7, 1, new(0)
	record("full sale", errorOf(w.BookConsumerSales(ctx, erika, []entervo.Sale{sale}, entervo.BookingOptions{})))
	booked, err := w.BookContractSales(ctx, 7, []entervo.Sale{newSale()})
	record("small sale", err)
	record("contract's export mark", errorOf(w.UpdateContractSales(ctx, booked)))
	record("consumer's export mark", errorOf(w.UpdateConsumerSales(ctx, []entervo.Sale{sale})))

	if *update {
		check(os.WriteFile(path, []byte(got.String()), 0o600))
	}
	equal(t, strings.Split(got.String(), "\n"), strings.Split(string(must(os.ReadFile(path))), "\n"))
}
