//go:build unix

package notice_test

import (
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

func timelineOf(client *rig.Client) []string {
	return client.Query(`{ me { events(first: 100) { nodes { text } } } }`, nil).Get("me.events.nodes").Strings("text")
}

func TestTheTimelineHasOneLineForEachThingThatHappened(t *testing.T) {
	w := start(t, rig.Options{})
	before := w.Customer(number).Query(`{ eventCursor }`, nil).Get("eventCursor")
	address := vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}
	w.Agent().Succeed("changeAddress", vars{"personId": personID, "address": address}, "")
	rig.Equal(t, timelineOf(w.Customer(number)), []string{"Change of address: Done"})

	all := w.Customer(number).Query(`{ me { events(first: 100, all: true) { nodes { id } } } }`, nil).Get("me.events.nodes").List()
	rig.Equal(t, len(all) > 10, true)
	stream := w.Customer(number).Subscribe(`subscription($after: String) { events(after: $after) { id } }`, vars{"after": before})
	defer stream.Close()
	for newest := all[0].Get("id").String(); stream.Next().Get("events.id").String() != newest; {
		all = all[1:]
	}
	rig.Equal(t, len(all), 1)

	w.Agent().Succeed("orderCreditReport", vars{"personId": personID, "legitimateInterest": "CLAIM"}, "")
	session := w.approveDebit()
	w.awaitDebit(session, "CHARGED")
	rig.Must(t, w.Micropayment.Test().Return(session.Get("reference").String(), "Konto nicht gedeckt"))
	w.awaitDebit(session, "REVERSED")
	w.Customer(number).Succeed("declareTermination", vars{"contractId": supply, "timing": "EARLIEST"}, "")
	w.mailed()
	want := []string{
		"Kündigung eingegangen",
		"Lastschrift über 84,50 EUR (Nachzahlung Strom): Von der Bank zurückgegeben",
		"Lastschrift über 84,50 EUR (Nachzahlung Strom): Abgebucht",
		"Freigabe einer Lastschrift: Erledigt",
		"Adressänderung: Erledigt",
	}
	rig.Equal(t, timelineOf(w.speaking("de")), want)

	const page = `query($after: String) { me { events(first: 3, after: $after) { totalCount nodes { text } pageInfo { endCursor } } } }`
	first := w.speaking("de").Query(page, nil).Get("me.events")
	rest := w.speaking("de").Query(page, vars{"after": first.Get("pageInfo.endCursor")}).Get("me.events")
	rig.Equal(t, rest.Get("nodes").Strings("text"), want[3:])
	rest.Get("totalCount").Is(`5`)
}

func TestStatusesHaveLabels(t *testing.T) {
	w := start(t, rig.Options{})
	client := w.Customer("10002")
	client.Header.Set("Accept-Language", "de")
	client.Query(`{ me { contracts { nodes { statusLabel } } debitSessions { nodes { statusLabel } }
		balance { items { stageLabel subject { ... on ParkingInvoice { statusLabel } } } } } }`, nil).Get("me").Is(`{
		"contracts": {"nodes": [{"statusLabel": "Aktiv"}, {"statusLabel": "Aktiv"}]},
		"debitSessions": {"nodes": [{"statusLabel": "Wartet auf Freigabe"}, {"statusLabel": "Abgebucht"}]},
		"balance": {"items": [{"stageLabel": "In Rechnung gestellt", "subject": {"statusLabel": "Offen"}}]}}`)
}
