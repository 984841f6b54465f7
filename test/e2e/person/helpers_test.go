//go:build unix

// Package person_test checks that changes to persons reach the vendors, and that duplicates merge.
package person_test

import (
	"strconv"
	"testing"

	schleupen "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// household has a record at Schleupen, entervo and Micropayment.
const household = "per_demo10002"

type town struct {
	*rig.Rig
	t     *testing.T
	agent *rig.Client
}

func start(t *testing.T, persons int) town {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: persons})
	r.AvoidMidnight()
	return town{r, t, r.Agent()}
}

// person reads a person as an agent.
func (w town) person(id, selection string) rig.JSON {
	w.t.Helper()
	return w.agent.Query(`query($id: ID) { person(id: $id) { `+selection+` } }`, vars{"id": id}).Get("person")
}

// manualChanges returns a person's open tasks for changes that no call can carry.
func (w town) manualChanges(id string) rig.JSON {
	w.t.Helper()
	return w.agent.Query(`query($id: ID) { tasks(filter: {personId: $id, kind: [MANUAL_CHANGE]}) { nodes { id text } } }`, vars{"id": id}).Get("tasks.nodes")
}

func (w town) inSchleupen(id string) (found schleupen.Person) {
	w.t.Helper()
	for _, link := range w.person(id, "links { vendor key }").Get("links").List() {
		if link.Get("vendor").String() == string(value.Schleupen) {
			pin, err := strconv.ParseInt(link.Get("key").String(), 10, 64)
			rig.Must(w.t, err)
			found, _ = w.Schleupen.Person(pin)
		}
	}
	return found
}

func address(street, houseNumber string) vars {
	return vars{"street": street, "houseNumber": houseNumber, "postalCode": "04997", "city": "Probenhöhe"}
}

func newcomer(name string) vars {
	return vars{"kind": "NATURAL", "name": name, "firstName": "Änne", "address": address("Am Wall", "7")}
}
