//go:build unix

package utility_test

import (
	"fmt"
	"log/slog"
	"strconv"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// landlord gives the household many contracts at its address, each with a billing unit of its own.
func landlord(b *testing.B, contracts int) *rig.Rig {
	b.Helper()
	r := rig.Prepare(b, rig.Options{Vendors: []value.Vendor{value.Schleupen}, Pace: time.Millisecond, Settings: map[string]string{"WRITE_WAIT": "1ms"}})
	r.LogLevel = slog.LevelWarn
	r.Gateway = r.StartGateway()
	first, _ := r.Schleupen.Contract("V-10002")
	at := &person.AddressInput{Street: new("Am Stadttor"), HouseNumber: new("6a"), PostalCode: "04998", City: "Groß Beispielau", Country: "DE"}
	batch := make([]utility.Facts, contracts-1)
	for i := range batch {
		theirs := r.Schleupen.AddContract(sim.Contract{Number: "L-" + strconv.Itoa(i), Division: "ST", PIN: first.PIN})
		batch[i] = utility.Facts{PersonID: holder, Number: theirs.Number, Division: "ST", AsOf: r.Now(), BillingUnit: theirs.BillingUnit, SupplyAddress: at}
	}
	rig.Must(b, r.App.Log.Update(b.Context(), func(tx *event.Tx) error {
		merge, err := utility.NewMerge(tx, batch, utility.Catalogue{}, tx.Now)
		if err != nil {
			return err
		}
		return merge.Store(tx)
	}))
	return r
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
