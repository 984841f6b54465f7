//go:build unix

package utility_test

import (
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"testing"
	"time"

	parkingsim "github.com/stadttor/stadttor/connectors/entervo/sim"
	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// landlord gives the household many contracts. Half are parking contracts, and half supply its
// address, each with a billing unit of its own.
func landlord(t testing.TB, contracts int) *rig.Rig {
	t.Helper()
	r := rig.Prepare(t, rig.Options{Pace: time.Millisecond, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	r.LogLevel = slog.LevelWarn
	r.Gateway = r.StartGateway()
	first, _ := r.Schleupen.Contract("V-10002")
	at := &person.AddressInput{Street: new("Am Stadttor"), HouseNumber: new("6a"), PostalCode: "04998", City: "Groß Beispielau", Country: "DE"}
	supplied, parked := make([]utility.ImportRow, contracts/2-1), make([]*contract.Record, contracts/2-1)
	for i := range supplied {
		theirs := r.Schleupen.AddContract(sim.Contract{Number: "L-" + strconv.Itoa(i), Division: "ST", PIN: first.PIN})
		supplied[i] = utility.ImportRow{PersonID: holder, Number: theirs.Number, Division: "ST", AsOf: r.Now(), BillingUnit: theirs.BillingUnit, SupplyAddress: at}
		number, err := r.Entervo.AddContract(parkingsim.Contract{Name: "Stellplatz", ValidFrom: "2024-01-01", ValidUntil: "2038-12-31"})
		rig.Must(t, err)
		parked[i] = &contract.Record{
			ID: contract.ParkingPrefix.New(), Vendor: value.Entervo, PersonID: holder, Number: new(strconv.Itoa(number)),
			LastSeen: contract.Standing{Status: contract.Active}, CreatedAt: r.Now(),
		}
	}
	rig.Must(t, r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		merge, err := utility.NewImport(tx, supplied, utility.Catalogue{}, tx.Now)
		if err != nil {
			return err
		}
		return errors.Join(merge.Store(tx), contract.PutAll(tx, parked))
	}))
	return r
}

// SQLite refuses an expression with more than 1,000 terms, so each kind of contract has more than that.
func TestACustomerWithOverTwoThousandContracts(t *testing.T) {
	t.Parallel()
	const contracts = 2020
	r := landlord(t, contracts)
	r.AvoidMidnight()
	customer, agent := r.Customer(household), r.Agent()
	customer.Query(`{ me { billingUnits(first: 500) { totalCount } contracts(first: 500) { totalCount nodes {
		status ... on UtilityContract { earliestLastDay instalmentRange { min { amount } } billingUnit { number } meters { number } } } } } }`, nil).
		Get("me.contracts.totalCount").Is(strconv.Itoa(contracts))

	// With the vendors down, the steps stay queued, and cost the test no time.
	r.StopVendor(value.Schleupen)
	r.StopVendor(value.Entervo)
	steps := func(mutation string, input vars) (count int) {
		payload := agent.Mutate(mutation, input, `operation { steps { vendor } }`)
		payload.Get("userErrors").Is(`[]`)
		for _, vendor := range payload.Get("operation.steps").Strings("vendor") {
			if vendor == "SCHLEUPEN" || vendor == "ENTERVO" {
				count++
			}
		}
		return count
	}
	rig.Equal(t, steps("revokeMandate", vars{"bankAccountId": account}), contracts)
	// A move today ends each supply contract, and changes the address of every unit and parking contract.
	rig.Equal(t, steps("moveHouse", vars{"personId": holder, "address": street("Neuer Weg", "3"), "lastDay": r.Today()}), contracts/2+contracts)

	agent.Query(`{ person(id: "`+holder+`") { operations { totalCount } events { totalCount } declarations { totalCount } } }`, nil).Get("person.declarations.totalCount").Is(`0`)
	rig.Contains(t, agent.Query(`{ exportPerson(id: "`+holder+`") { json } }`, nil).String(), "L-1008")
}

// BenchmarkALargeCustomer shows whether the time for each contract stays level as their number grows.
func BenchmarkALargeCustomer(b *testing.B) {
	today := value.Today(time.Now())
	for _, c := range []struct {
		mutation string
		input    vars
	}{
		{"changeAddress", vars{"personId": holder, "address": street("Neuer Weg", "3")}},
		{"changeBankAccount", vars{"personId": holder, "bankAccount": vars{"iban": iban(1)}, "mandate": vars{"signedOn": today}}},
		{"updateContact", vars{"contactId": "con_demo10002", "value": "neu@example.org"}},
		{"revokeMandate", vars{"bankAccountId": account}},
		{"moveHouse", vars{"personId": holder, "address": street("Neuer Weg", "3"), "lastDay": today.AddDays(60)}},
	} {
		for _, contracts := range []int{250, 2000} {
			b.Run(fmt.Sprint(c.mutation, "/", contracts), func(b *testing.B) {
				var accepted, finished time.Duration
				for range b.N {
					r := landlord(b, contracts)
					began := time.Now()
					payload := r.Customer(household).Mutate(c.mutation, c.input, "")
					accepted += time.Since(began)
					r.Customer(household).Await(payload, "SUCCEEDED")
					finished += time.Since(began)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(accepted.Microseconds())/float64(b.N*contracts), "µs-to-accept/contract")
				b.ReportMetric(float64(finished.Microseconds())/float64(b.N*contracts), "µs-to-finish/contract")
			})
		}
	}
}
