//go:build unix

package parking_test

import (
	"fmt"
	"log/slog"
	"strconv"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAListOfConsumersTakesOneCallForTheirRows(t *testing.T) {
	r := start(t)
	r.Agent().Succeed("bookParkingStay", newStay(), "")
	rig.Must(t, r.Entervo.AddSale(sim.Sale{ContractID: companyKey, ConsumerID: 2, ArticleID: 1, TotalCents: 300}))
	before := r.Entervo.Count("")
	consumers := readContract(r.Customer(company), companyContract, `consumers { nodes { transactions { totalCount } sales { totalCount } } }`).Get("consumers.nodes")
	rig.Equal(t, consumers.Strings("transactions.totalCount"), []string{"2", "0", "0"})
	rig.Equal(t, consumers.Strings("sales.totalCount"), []string{"0", "1", "0"})
	rig.Equal(t, r.Entervo.Count("")-before, 3)
}

func TestListsAreReadInWindowsAndMissNothing(t *testing.T) {
	r := startWith(t, rig.Options{Persons: 450})
	for _, number := range []int{900, 50_000, 99_999} {
		_, err := r.Entervo.AddContract(sim.Contract{ID: number, Name: "Herrenlos"})
		rig.Must(t, err)
		_, err = r.Entervo.AddConsumer(sim.Consumer{ContractID: number, Surname: "Fremd"})
		rig.Must(t, err)
	}
	analyst := r.Analyst()
	analyst.Query(`{ parkingContracts { nodes { number } } parkingConsumers { nodes { number } } parkingInvoices(first: 20) { nodes { number } } }`, nil)
	sent(r, sim.OpListContracts, "GET /contracts?maxId=65&minId=2")
	sent(r, sim.OpListConsumers, "GET /consumers?maxContractId=65&minContractId=2")
	sent(r, sim.OpListInvoices, "GET /invoices?minId=194")

	for _, list := range []string{"parkingContracts", "unlinkedParkingContracts", "parkingConsumers", "parkingInvoices"} {
		seen, total := map[string]bool{}, ""
		for after, more := vars(nil), true; more; {
			page := analyst.Query(`query($after: String) { page: `+list+`(first: 70, after: $after) { totalCount edges { cursor } pageInfo { hasNextPage endCursor } } }`, after).Get("page")
			for _, cursor := range page.Get("edges").Strings("cursor") {
				rig.Equal(t, seen[cursor], false)
				seen[cursor] = true
			}
			after, more, total = vars{"after": page.Get("pageInfo.endCursor")}, page.Get("pageInfo.hasNextPage").String() == "true", page.Get("totalCount").String()
		}
		rig.Equal(t, strconv.Itoa(len(seen)), total)
	}
}

func TestListedInvoicesNeedNoFurtherList(t *testing.T) {
	r := startWith(t, rig.Options{Persons: 30})
	const invoices = 22
	list := func(selection string) {
		rig.Equal(t, len(r.Analyst().Query(`{ parkingInvoices(first: 500) { nodes { invoice { `+selection+` } } } }`, nil).Get("parkingInvoices.nodes").List()), invoices)
	}
	list(`id issuedAt total { amount } contract { number holder { name } }`)
	rig.Equal(t, r.Entervo.Count(""), 2)
	list(`open { amount } overdue`)
	rig.Equal(t, r.Entervo.Count(""), 4+invoices)
}

// BenchmarkAnUnfilteredPage reports the first page of 20 rows of each list, with the simulator's own time.
func BenchmarkAnUnfilteredPage(b *testing.B) {
	for _, persons := range []int{1_000, 100_000} {
		b.Run(fmt.Sprint(persons, "persons"), func(b *testing.B) {
			r := rig.Prepare(b, rig.Options{Persons: persons, Vendors: []value.Vendor{value.Entervo}})
			r.LogLevel = slog.LevelWarn
			r.Gateway = r.StartGateway()
			b.ReportMetric(0, "ns/op")
			for _, list := range []string{"parkingContracts", "unlinkedParkingContracts", "parkingConsumers", "parkingInvoices"} {
				const repeats = 10
				began := time.Now()
				for range repeats {
					r.Analyst().Query(`{ `+list+`(first: 20) { nodes { number } } }`, nil)
				}
				b.ReportMetric(time.Since(began).Seconds()*1000/repeats, "ms/"+list)
			}
		})
	}
}
