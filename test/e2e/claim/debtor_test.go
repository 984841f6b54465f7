//go:build unix

package claim_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestADebtorGoesOutWithTheirWholeNameAndSalutation(t *testing.T) {
	o := start(t, rig.Options{})
	o.agent.Succeed("updatePerson", vars{"personId": household, "salutation": "Frau"}, "")
	o.agent.Succeed("submitClaim", o.debt("RE-1"), "")
	rig.Equal(t, o.sent(sim.OpNewClaim, "debtor")["address"], "f")

	o.agent.Succeed("updatePerson", vars{"personId": company, "name": "Bäckerei Korn", "secondName": "GmbH & Co. KG"}, "")
	o.agent.Succeed("submitClaim", rig.With(o.debt("RE-2"), vars{"personId": company}), "")
	rig.Equal(t, o.sent(sim.OpNewClaim, "debtor")["company"], "Bäckerei Korn GmbH & Co. KG")
}

func TestANewNameAndEmailAddressReachARunningClaim(t *testing.T) {
	o := start(t, rig.Options{})
	o.agent.Succeed("updatePerson", vars{"personId": company, "name": "Bäckerei Korn"}, "")
	contact := o.agent.Query(`query($id: ID) { person(id: $id) { contacts { id } } }`, vars{"id": company}).Get("person.contacts.0.id")
	o.agent.Succeed("updateContact", vars{"contactId": contact, "value": "neu@example.org"}, "")
	theirs, _ := o.vendor.Claim(demoFile)
	rig.Equal(t, len(theirs.Messages), 2)
	rig.Contains(t, theirs.Messages[0].Text, "Neuer Name des Schuldners: Bäckerei Korn")
	rig.Equal(t, theirs.Messages[1].Text, "Neue E-Mail-Adresse des Schuldners: neu@example.org")
}
