//go:build unix

package gateway_test

import (
	"fmt"
	"strings"
	"testing"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// By default a vendor has 16 connections, and 8 workers for writes. One caller gets three quarters of each.
const shareOfConnections, shareOfWorkers = 12, 6

func TestOneCustomersManyReadsLeaveRoomForAnothers(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"RATE_LIMIT": "600", "ENTERVO_TIMEOUT": "10m"}})
	release := make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: parkingsim.OpListContractParkTransactions, Times: simkit.Always, Hold: release})
	var aliases strings.Builder
	for i := range 50 {
		fmt.Fprintf(&aliases, ` a%d: transactions(first: 1, period: {from: "%s"}) { totalCount }`, i, r.Today().AddDays(-1-i))
	}
	greedy, answered := r.Customer("10001"), make(chan rig.Response, 1)
	go func() {
		response, _ := greedy.Try(t.Context(), `{ contract(id: "`+parkingContract+`") { ... on ParkingContract {`+aliases.String()+` } } }`, nil)
		answered <- response
	}()
	waiting := func() int { return r.Entervo.Count(parkingsim.OpListContractParkTransactions) }
	servers.Until(t, "the customer has their share", func() bool { return waiting() >= shareOfConnections })

	r.Customer("10002").Query(`{ contract(id: "pkc_demo10002") { ... on ParkingContract { consumers { totalCount } } } }`, nil).Get("contract.consumers.totalCount").Is(`1`)
	rig.Equal(t, waiting(), shareOfConnections)

	close(release)
	(<-answered).Get("errors").Is(`null`)
	rig.Equal(t, greedy.Do(`{ me { id } }`, nil).Codes(), []string{"RATE_LIMITED"})
	r.Customer("10002").Query(`{ me { id } }`, nil)
}

func TestOneFleetsManyWritesLeaveRoomForAnothers(t *testing.T) {
	t.Parallel()
	const fleet = 30
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Entervo}, Settings: map[string]string{"WRITE_WAIT": "1ms", "ENTERVO_TIMEOUT": "10m"}})
	release := make(chan struct{})
	r.Entervo.Inject(simkit.Fault{Op: parkingsim.OpUpdateConsumer, Times: shareOfWorkers, Hold: release})
	agent := r.Agent()
	contract := number(t, agent.Query(`{ contract(id: "`+parkingContract+`") { number } }`, nil).Get("contract.number"))
	var last rig.JSON
	for range fleet {
		consumer, err := r.Entervo.AddConsumer(parkingsim.Consumer{ContractID: int(contract), Surname: "Fahrer"})
		rig.Must(t, err)
		last = agent.Mutate("setParkingConsumerBlocked", vars{"consumerId": fmt.Sprint("pco_", parkingContract, ".", consumer), "blocked": true}, "")
	}
	servers.Until(t, "the fleet has its share", func() bool { return r.Entervo.Count(parkingsim.OpUpdateConsumer) >= shareOfWorkers })

	r.Customer("10002").Succeed("setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10002.1", "blocked": true}, "")
	rig.Equal(t, r.Entervo.Count(parkingsim.OpUpdateConsumer), shareOfWorkers+1)

	close(release)
	agent.Await(last, "SUCCEEDED")
}
