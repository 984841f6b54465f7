//go:build unix

package access_test

import (
	"testing"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/test/rig"
)

func TestANumberFollowsAMergeAndAnErasureAtOnce(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	replica := w.Gateway
	if db.IsPostgres(w.Settings["STADTTOR_DATABASE_URL"]) {
		replica = w.StartGateway()
	}
	create := func(number string) string {
		return w.Agent().Succeed("createPerson", rig.With(newcomer("Gast"), vars{"customerNumber": number}), "person { id }").Get("person.id").String()
	}
	duplicate, stays := create("70001"), create("70002")
	guest := replica.WithToken(w.customers.Token("guest", numbered("70001")))
	rig.Equal(t, me(guest), duplicate)
	s := open(t, guest)
	rig.Equal(t, s.ask("1", `{ me { id } }`, nil).Get("data.me.id").String(), duplicate)

	w.Agent().Succeed("mergePersons", vars{"duplicateId": duplicate, "personId": stays}, "")
	rig.Equal(t, me(guest), stays)
	s.send("2", `{ me { id } }`, nil)
	refusal, err := s.await("next")
	if err == nil { // The refusal can overtake the close.
		rig.Equal(t, refusal.Get("errors").Strings("extensions.code"), []string{"UNAUTHENTICATED"})
		_, err = s.await("next")
	}
	rig.Equal(t, websocket.CloseStatus(err), websocket.StatusServiceRestart)

	w.Admin().Succeed("erasePerson", vars{"personId": stays}, "")
	rig.Equal(t, me(guest), "null")
}

func TestAReusedKeyDoesNotShowWhetherANumberExists(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	visitor := w.visitor("visitor")
	visitor.Query(rig.Mutation("registerMe", "used", newcomer("Gast"), "")).Get("payload.userErrors").Is(`[]`)
	for _, number := range []string{"10002", "77777"} {
		answer := visitor.Query(rig.Mutation("redeemActivationCode", "used", claim(number, "guess"), ""))
		rig.Equal(t, rig.Complaints(answer.Get("payload.userErrors")), wrongCode)
	}
}

func TestEndingAccessCancelsAMailedCode(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Succeed("linkLogin", w.link(household, "carer"), "")
	var mailed string
	rig.Must(t, w.App.Log.Update(t.Context(), func(tx *event.Tx) (err error) {
		mailed, _, err = w.App.Logins.IssueCode(tx, household)
		return err
	}))
	posted := w.code(household)
	w.Customer("10002").Succeed("unlinkLogin", w.link(household, "carer"), "")
	rig.Equal(t, w.visitor("carer").Refused("redeemActivationCode", claim("10002", mailed)), wrongCode)
	w.visitor("daughter").Succeed("redeemActivationCode", claim("10002", posted), "")
}

func TestACarersOwnHistoryStaysOutOfTheAccountThatTheyClaim(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	carer := w.visitor("carer")
	signedUp := carer.Succeed("registerMe", newcomer("Öztürk"), "person { id }")
	carer.Succeed("redeemActivationCode", claim("10002", w.code(household)), "")
	rig.Equal(t, myAccounts(carer), []string{household, signedUp.Get("person.id").String()})
	w.Customer("10002").Query(`query($id: ID!) { node(id: $id) { id } }`, vars{"id": signedUp.Get("operation.id")}).Get("node").Is(`null`)
}
