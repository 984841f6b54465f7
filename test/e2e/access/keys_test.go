//go:build unix

package access_test

import (
	"io"
	"net/http"
	"sync"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/issuer"
	"github.com/stadttor/stadttor/test/rig/servers"
)

func TestKeyRotation(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	oldKey, oldToken := w.staff.Key(), w.staff.Token("anna", roles("clerk"))
	rig.Equal(t, w.standing(oldToken), "agent")

	newKey := issuer.NewRSAKey()
	w.staff.Publish(newKey, oldKey)
	w.Advance(auth.FetchPause)
	newToken := w.staff.Token("anna", roles("clerk"))
	rig.Equal(t, w.standing(newToken), "agent")
	rig.Equal(t, w.standing(oldToken), "agent")

	w.staff.Publish(newKey)
	w.Advance(auth.KeyLifetime)
	servers.Until(t, "the withdrawn key's token is refused", func() bool { return w.standing(oldToken) == "Unauthorized" })
	rig.Equal(t, w.standing(newToken), "agent")
}

func TestIssuerDown(t *testing.T) {
	t.Parallel()
	w := prepare(t, settings{"GRAPHIQL_CLIENT_ID": issuer.ClientID})
	w.staff.Down.Store(true)
	w.Gateway = w.StartGateway()
	token := w.staff.Token("anna", roles("clerk"))
	rig.Equal(t, w.standing(token), "Service Unavailable")
	rig.Contains(t, w.Logs(), "cannot fetch an issuer's keys", w.staff.URL, "503", "STADTTOR_OIDC_ISSUER")
	rig.Equal(t, w.standing(w.customers.Token("bert", nil)), "customer")
	page, _ := w.page(t)
	rig.Contains(t, page, `"provider":null,"providerDown":true`)

	w.staff.Down.Store(false)
	w.Advance(auth.FetchPause)
	rig.Equal(t, w.standing(token), "agent")
	page, policy := w.page(t)
	rig.Contains(t, page, `"tokenEndpoint":"`+w.staff.URL+`/token"`)
	rig.Contains(t, policy, "connect-src 'self' "+w.staff.URL+";")

	// The keys that were fetched outlast a later outage. An unknown one cannot be judged.
	w.staff.Down.Store(true)
	w.Advance(2 * auth.KeyLifetime)
	rig.Equal(t, w.standing(issuer.NewKey().Sign(w.staff.Claims("anna", roles("clerk")))), "Service Unavailable")
	rig.Equal(t, w.standing(w.staff.Token("carl", roles("clerk"))), "agent")
}

func (w town) page(t *testing.T) (body, policy string) {
	t.Helper()
	response, err := http.Get(w.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return string(text), response.Header.Get("Content-Security-Policy")
}

func together(count int, do func(i int)) {
	var all sync.WaitGroup
	for i := range count {
		all.Go(func() { do(i) })
	}
	all.Wait()
}
