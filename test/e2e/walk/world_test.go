//go:build unix

// Package walk_test walks the schema, so that it covers fields that are yet to
// be written: each field as each role, and each ID argument with someone else's object.
package walk_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

// The customer whose objects are asked for, and the one who must not get them.
const (
	owner    = "10001"
	stranger = "10002"
)

// world is a gateway in which both customers have an object of every type.
type world struct {
	*rig.Rig
	// start is a cursor from before anything happened.
	start string
}

func newWorld(t *testing.T) *world {
	w := &world{Rig: rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})}
	w.start = w.Admin().Query(`{ eventCursor }`, nil).Get("eventCursor").String()
	for _, number := range []string{owner, stranger} {
		furnish(w, number)
	}
	return w
}

// furnish gives a customer the objects that the sandbox does not seed. Extend it
// when a test here says that it found no object to try.
func furnish(w *world, number string) {
	agent, person := w.Agent(), "per_demo"+number
	agent.Succeed("changeInstalment", vars{"contractId": "utc_demo" + number, "amount": rig.Euros("77"), "validFrom": w.Today().AddDays(40)}, "")
	agent.Succeed("changeAddress", vars{"personId": person, "address": vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}, "")
	// No analyst may find this in any field.
	const text = "vom Konto DE00 8888 8888 0004 2000 99"
	agent.Succeed("declareWithdrawal", vars{"contractId": "utc_demo" + number, "reason": text}, "")
	agent.Succeed("setBillingUnitNote", vars{"billingUnitId": "unt_demo" + number, "text": text}, "")
	agent.Succeed("setPaymentBlock", vars{"personId": person, "bookingNumber": "30" + number, "reason": text}, "")
	agent.Succeed("updateParkingContract", vars{"contractId": "pkc_demo" + number, "memo": text}, "")
	agent.Succeed("setDebitSessionParameters", vars{"debitSessionId": "dbt_demo" + number + "past", "parameters": []vars{{"key": "note", "value": text}}}, "")
	w.Customer(number).Mutate("updatePerson", vars{"personId": person, "name": "Anders"}, "")                 // It waits for staff.
	agent.Succeed("addContact", vars{"personId": person, "kind": "EMAIL", "value": "zweite@example.org"}, "") // It makes a notice.
	agent.Succeed("orderCreditReport", vars{"personId": person, "legitimateInterest": "CLAIM"}, "")
	agent.Succeed("submitClaim", vars{
		"personId": person, "invoiceNumber": "W-" + number, "reason": text, "principal": rig.Euros("50"),
		"serviceDate": w.Today().AddDays(-60), "lastReminderDate": w.Today().AddDays(-20),
	}, "")
}

func (w *world) as(role auth.Role) *rig.Client {
	if role == auth.Customer {
		return w.Customer(owner)
	}
	return w.As(auth.Caller{Role: role})
}

// objects returns the ids of a customer's objects, the first few of each type,
// found by following every field from their person.
func (w *world) objects(number string) map[string][]string {
	const perType = 3
	admin, found := w.Admin(), map[string][]string{"Person": {"per_demo" + number}}
	for queue := [][2]string{{"Person", "per_demo" + number}}; len(queue) > 0; queue = queue[1:] {
		typ := rig.Schema.Types[queue[0][0]]
		for _, field := range askable(typ) {
			if isLeaf(field) {
				continue
			}
			visit(admin.Do(nodeQuery(typ, field), vars{"id": queue[0][1]}).Get("data.node"), func(typeName string, object vars) {
				id, _ := object["id"].(string)
				if isNode(rig.Schema.Types[typeName]) && id != "" && len(found[typeName]) < perType && !slices.Contains(found[typeName], id) {
					found[typeName] = append(found[typeName], id)
					queue = append(queue, [2]string{typeName, id})
				}
			})
		}
	}
	return found
}

// visit calls see for every object in a response.
func visit(j rig.JSON, see func(typeName string, object vars)) {
	if object, ok := j.Value.(vars); ok {
		if typeName, ok := object["__typename"].(string); ok {
			see(typeName, object)
		}
		for _, name := range slices.Sorted(maps.Keys(object)) {
			visit(j.Get(name), see)
		}
	}
	for _, item := range j.List() {
		visit(item, see)
	}
}

func allows(field *ast.FieldDefinition, role auth.Role) bool {
	guard := field.Directives.ForName("allow")
	return guard == nil || role == auth.Admin || strings.Contains(guard.Arguments.ForName("roles").Value.String(), string(role))
}
