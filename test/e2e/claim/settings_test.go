//go:build unix

package claim_test

import (
	"crypto/md5"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func TestPartnerAuthentication(t *testing.T) {
	o := start(t, rig.Options{Settings: map[string]string{
		"MEDIAFINANZ_APPLICATION_KEY": "", "MEDIAFINANZ_CLIENT_KEY": "", "MEDIAFINANZ_PARTNER_ID": "815", "MEDIAFINANZ_PARTNER_KEY": "sandbox-partner",
	}})
	o.agent.Succeed("submitClaim", o.debt("RE-1"), "")
	rig.Equal(t, o.sent(sim.OpNewClaim, "auth"), map[string]string{
		"partnerId": "815", "clientId": "4711", "licenceKey": fmt.Sprintf("%x", md5.Sum([]byte("4711sandbox-partner"))), "sandbox": "true",
	})
}

func TestDocumentLiteralFollowsFromTheWSDL(t *testing.T) {
	o := start(t, rig.Options{})
	o.Settings["STADTTOR_MEDIAFINANZ_URL"] = strings.Replace(o.Settings["STADTTOR_MEDIAFINANZ_URL"], sim.WSDLPath, sim.LiteralWSDLPath, 1)
	o.Restart()

	id := o.agent.Succeed("submitClaim", o.debt("RE-1"), `claim { id }`).Get("claim.id")
	o.until(id, "status.code", "10201")
	rig.Equal(t, o.vendor.Calls(sim.OpNewClaim)[0].URI, "/mediafinanz/literal")
	rig.Equal(t, o.sent(sim.OpNewClaim, "auth"), map[string]string{
		"clientId": "4711", "licenceKey": fmt.Sprintf("%x", md5.Sum([]byte("sandbox-applicationsandbox-mediafinanz"))), "sandbox": "true",
	})
}

func TestSettingsOverrideAWSDLFile(t *testing.T) {
	o := start(t, rig.Options{})
	address := o.Settings["STADTTOR_MEDIAFINANZ_URL"]
	response, err := http.Get(strings.Replace(address, sim.WSDLPath, sim.LiteralWSDLPath, 1))
	rig.Must(o.t, err)
	defer response.Body.Close()
	wsdl, err := io.ReadAll(response.Body)
	rig.Must(o.t, err)
	path := filepath.Join(t.TempDir(), "encashment.wsdl")
	rig.Must(o.t, os.WriteFile(path, wsdl, 0o600))

	const namespace = "urn:simulator:encashment"
	var actions []string
	for _, function := range sim.Operations() {
		actions = append(actions, function+"="+namespace+"#"+function)
	}
	for name, setting := range map[string]string{
		"URL": path, "ENDPOINT": strings.Replace(address, sim.WSDLPath, "/encoded", 1),
		"STYLE": "rpc/encoded", "NAMESPACE": namespace, "ACTIONS": strings.Join(actions, ","),
	} {
		o.Settings["STADTTOR_MEDIAFINANZ_"+name] = setting
	}
	o.Restart()

	o.agent.Succeed("closeClaim", vars{"claimId": demoClaim}, "")
	call := o.vendor.Calls(sim.OpCloseClaim)[0]
	rig.Equal(t, []string{call.URI, call.Header.Get("SOAPAction")}, []string{"/mediafinanz/encoded", `"` + namespace + `#closeClaim"`})
}

func TestABadSettingIsNamed(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Vendors: []value.Vendor{value.MediaFinanz}})
	for _, bad := range []struct{ name, setting, blamed string }{
		{"URL", "no-such.wsdl", "URL"},
		{"CLIENT_ID", "K-1", "CLIENT_ID"},
		{"CLIENT_KEY", "", "CLIENT_KEY"},
		{"PARTNER_ID", "815", "PARTNER_KEY"},
		{"PARTNER_KEY", "secret", "APPLICATION_KEY"},
		{"ENDPOINT", "localhost", "ENDPOINT"},
		{"STYLE", "rpc", "STYLE"},
		{"ACTIONS", "newclaim=urn:x", "ACTIONS"},
		{"ACTIONS", "newClaim", "ACTIONS"},
	} {
		variables := maps.Clone(r.Settings)
		variables["STADTTOR_MEDIAFINANZ_"+bad.name] = bad.setting
		settings, err := config.Parse(variables)
		if err == nil {
			err = settings.CheckForServing()
		}
		rig.Contains(t, fmt.Sprint(err), "STADTTOR_MEDIAFINANZ_"+bad.blamed+":")
	}
}
