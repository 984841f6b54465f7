//go:build unix

package access_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const doubt = "came from a login whose access has ended"

func movingTo(street string) vars {
	return vars{"personId": household, "address": vars{"street": street, "houseNumber": "1", "postalCode": "04999", "city": "Musterbrück"}}
}

// awaitCodeRequests waits until all requests for codes have been handled.
func (w town) awaitCodeRequests(t *testing.T) {
	servers.Until(t, "the requests for codes are handled", func() bool {
		waiting, err := db.Value[int](w.App.DB.Read(t.Context()), `SELECT COUNT(*) FROM activation_requests`)
		rig.Must(t, err)
		return waiting == 0
	})
}

func (w town) letterTasks() string {
	return strings.Join(w.Agent().Query(`{ tasks(filter: {kind: ACTIVATION_LETTER}) { nodes { text } } }`, nil).Get("tasks.nodes").Strings("text"), "\n")
}

func TestALettersTaskWarnsOfAnAddressFromAnEndedLogin(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	ask := func() {
		w.visitor("stranger").Succeed("requestActivationCode", vars{"customerNumber": "10002"}, "")
		w.awaitCodeRequests(t)
	}
	w.Agent().Mutate("removeContact", vars{"contactId": "con_demo10002"}, "").Get("userErrors").Is(`[]`)
	w.Agent().Mutate("changeAddress", movingTo("Heimweg"), "").Get("userErrors").Is(`[]`)
	w.Agent().Succeed("linkLogin", w.link(household, "carer"), "")
	for _, street := range []string{"Umweg", "Abweg"} {
		w.visitor("carer").Mutate("changeAddress", movingTo(street), "").Get("userErrors").Is(`[]`)
	}
	posted := w.code(household)
	ask()
	rig.Contains(t, w.letterTasks(), "post it to the address on file")

	w.Customer("10002").Succeed("unlinkLogin", w.link(household, "carer"), "")
	rig.Contains(t, w.letterTasks(), "Abweg 1", doubt, "The earlier address is Heimweg 1")
	rig.Equal(t, w.visitor("carer").Refused("redeemActivationCode", claim("10002", posted)), wrongCode)

	w.code(household)
	ask()
	rig.Contains(t, w.letterTasks(), doubt, "Heimweg 1")

	w.Agent().Mutate("changeAddress", movingTo("Abweg"), "").Get("userErrors").Is(`[]`)
	rig.Contains(t, w.letterTasks(), "post it to the address on file")
}

func TestAMailingLeavesOutAnAddressThatAnEndedLoginPlanned(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.AvoidMidnight()
	w.Agent().Succeed("linkLogin", w.link(household, "carer"), "")
	w.visitor("carer").Mutate("moveHouse", rig.With(movingTo("Abweg"), vars{"lastDay": w.Today().AddDays(1), "contractIds": []string{}}), "").Get("userErrors").Is(`[]`)
	w.Agent().Succeed("unlinkLogin", w.link(household, "carer"), "")
	w.Advance(49 * time.Hour)
	w.Agent().Eventually(`{ person(id: "`+household+`") { addresses { street } } }`, nil, "person.addresses.0.street", "Abweg")

	_, printed := w.run(t, "activation-codes", "-o", filepath.Join(t.TempDir(), "letters.csv"))
	rig.Contains(t, printed, "access has ended: 1.", "Codes: 2.")
	rig.Contains(t, w.letterTasks(), doubt, "The earlier address is")
}
