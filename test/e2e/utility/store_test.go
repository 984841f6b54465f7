//go:build unix

package utility_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func meterAt(shown string, at time.Time) []utility.MeterImport {
	last, _ := value.ParseDecimal(shown)
	register := utility.RegisterImport{RegisterInfo: utility.RegisterInfo{OBISCode: new("1-1:1.8.0")}, LastValue: &last, LastReadAt: at}
	return []utility.MeterImport{{Number: "1SWM0000010002", Registers: []utility.RegisterImport{register}}}
}

func TestAnImportKeepsWhatWasConfirmedAfterIt(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	const terms = `... on UtilityContract { validUntil instalment { amount } tariff { code } upcomingInstalments { amount { amount } } }`
	old := utility.ImportRow{AsOf: w.Now(), ValidUntil: &value.Date{}, Instalment: new(value.Euros(5500)), Tariff: new("STROM-H"), BillingUnit: 1010002, SupplyPoint: 2010002}
	rig.Equal(t, w.store(old), false)

	w.agent.Succeed("changeInstalment", vars{"contractId": supply, "amount": rig.Euros("60"), "validFrom": w.day(-1)}, "")
	w.customer.Succeed("changeInstalment", vars{"contractId": supply, "amount": rig.Euros("70"), "validFrom": w.day(20)}, "")
	w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(90)}, "")
	old.Tariff = new("ALT")
	updates := w.customer.Subscribe(`subscription($id: ID!) { contractUpdated(id: $id) { `+terms+` } }`, vars{"id": supply})
	defer updates.Close()
	updates.Next()
	rig.Equal(t, w.store(old), true)
	updates.Next().Get("contractUpdated").Is(fmt.Sprintf(`{"validUntil": %q, "instalment": {"amount": "60.00"}, "tariff": {"code": "ALT"},
		"upcomingInstalments": [{"amount": {"amount": "70.00"}}]}`, w.day(90)))
	rig.Equal(t, w.store(old), false)

	old.AsOf = w.Now()
	rig.Equal(t, w.store(old), true)
	w.node(w.customer, supply, terms).Is(`{"validUntil": null, "instalment": {"amount": "55.00"}, "tariff": {"code": "ALT"}, "upcomingInstalments": [{"amount": {"amount": "70.00"}}]}`)

	for want, row := range map[error]utility.ImportRow{
		utility.ErrOthersContract: {PersonID: holder, Division: "ST", Number: "V-10001"},
		utility.ErrOthersUnit:     {PersonID: holder, Division: "ST", Number: "V-NEU", BillingUnit: 1010001},
	} {
		err := w.App.Log.Update(t.Context(), func(tx *event.Tx) error { _, err := utility.Store(tx, row); return err })
		rig.Equal(t, errors.Is(err, want), true)
	}
}

func TestAnImportRecognisesTheGatewaysReadingsAndMoveIns(t *testing.T) {
	t.Parallel()
	w := slow(t)
	at := w.Today().AddDays(-2).Start(value.Berlin)
	w.customer.Succeed("submitMeterReading", vars{"meterId": meter, "readAt": at.Add(10 * time.Hour), "values": []vars{{"registerId": register, "value": "13000"}}}, "")
	rig.Equal(t, w.store(utility.ImportRow{Meters: meterAt("13000.0", at)}), true)
	rig.Equal(t, w.store(utility.ImportRow{Meters: meterAt("13000.0", at)}), false)
	w.node(w.customer, register, `... on MeterRegister { digits readings(first: 2) { nodes { value status } } }`).
		Is(`{"digits": 6, "readings": {"nodes": [{"value": "13000", "status": "IMPORTED"}, {"value": "12731", "status": "IMPORTED"}]}}`)
	w.store(utility.ImportRow{Meters: []utility.MeterImport{{Number: "2NEU"}}})
	w.node(w.customer, supply, `... on UtilityContract { meters { number removed } }`).
		Is(`{"meters": [{"number": "1SWM0000010002", "removed": true}, {"number": "2NEU", "removed": false}]}`)

	id := w.taken(w.customer.Mutate("createUtilityContract", w.moveIn(), `contract { id }`)).Get("contract.id")
	w.store(utility.ImportRow{Number: "V-NEU", BillingUnit: 5, SupplyPoint: 6, Meters: []utility.MeterImport{{Number: "1ABC0012"}}})
	w.node(w.customer, id, `... on UtilityContract { number status billingUnit { number } supplyPoint { number address { street } } }`).
		Is(`{"number": "V-NEU", "status": "ACTIVE", "billingUnit": {"number": "5"}, "supplyPoint": {"number": "6", "address": {"street": "Lindenallee"}}}`)
}
