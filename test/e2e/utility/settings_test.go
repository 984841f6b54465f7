//go:build unix

package utility_test

import (
	"fmt"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/test/rig"
)

func TestTariffsComeFromTheOperatorsFile(t *testing.T) {
	t.Parallel()
	w := start(t, rig.Options{})
	w.customer.Query(`{
		all: tariffs { code }
		firms: tariffs(customerKind: LEGAL, divisionCode: "ST") { code description offeredFrom }
		none: tariffs(divisionCode: "XX") { code }
		divisions { code name unit }
		contract(id: "utc_demo10002") { ... on UtilityContract { tariff { name yearlyBasePrice { amount } centsPerUnit division { name } } } }
	}`, nil).Is(`{
		"all": [{"code": "STROM-H"}, {"code": "0815"}, {"code": "FW"}, {"code": "GAS"}, {"code": "JAHR"}],
		"firms": [{"code": "0815", "description": "Günstiger von 22 bis 6 Uhr", "offeredFrom": "2020-01-01"}],
		"none": [],
		"divisions": [{"code": "ST", "name": "Strom", "unit": "kWh"}, {"code": "07", "name": "Fernwärme", "unit": "MWh"}, {"code": "GA", "name": "Gas", "unit": null}],
		"contract": {"tariff": {"name": "Grundversorgung", "yearlyBasePrice": {"amount": "144.50"}, "centsPerUnit": "32.91", "division": {"name": "Strom"}}}
	}`)
}

func TestABadTariffFileNamesItsFault(t *testing.T) {
	t.Parallel()
	const head = "divisions: [{code: ST}]\ntariffs:\n  - code: A\n    division: ST\n"
	for text, want := range map[string]string{
		head + "    centsPerUnit: 32,9":                           `line 5: centsPerUnit "32,9": give a number with a decimal point`,
		head + "    yearlyBasePrice: 1.250":                       `line 5: yearlyBasePrice "1.250"`,
		head + "    offeredFrom: 01/02/2026":                      `line 5: offeredFrom "01/02/2026": give a day such as 2026-12-31`,
		head + "    minimumTerm: lang":                            `line 5: minimumTerm "lang": give a period such as 12 months`,
		head + "    basicSupply: true\n    noticePeriod: 1 month": "the law sets its periods",
		head + "    preis: 1":                                     "line 5: the key preis is unknown",
		head + "    name: [a]":                                    "line 5: give a single value",
		head + "  - {code: A, division: ST}":                      `line 5: code "A": an earlier tariff`,
		head + "  - {code: NEUNZEICH, division: GA}":              "give the code of one of the file's divisions",
		head + "  - {division: ST}":                               "tariff 2: code: give 1 to 8 characters",
		"divisions:\n\t- code: ST":                                "line 2: YAML allows no tab",
		head + "   \u00a0name:\u00a0[a]":                          "line 5: give a single value",
		head + "---\n" + head:                                     "goes on after a line of ---",
		"divisions: [{code: ST, gridOperator: 9900}]":             "division 1: supplierKey",
	} {
		_, err := utility.ParseCatalogue(text)
		rig.Contains(t, fmt.Sprint(err), want)
	}
}

func TestEachAuthenticationSchemeAndTheOverridesAreSettings(t *testing.T) {
	t.Parallel()
	overrides := "termination-path=Vertragsauflösung, instalment-amount=number"
	for name, c := range map[string]struct {
		vendor   sim.Config
		settings map[string]string
	}{
		"none":   {sim.Config{}, map[string]string{"AUTH": "none"}},
		"bearer": {sim.Config{Scheme: sim.Bearer, Token: "t0ken"}, map[string]string{"AUTH": "bearer", "TOKEN": "t0ken"}},
		"oidc": {
			sim.Config{Scheme: sim.Bearer, ClientID: "portal", ClientSecret: "s3cret", Scope: "cs"},
			map[string]string{"AUTH": "bearer", "CLIENT_ID": "portal", "CLIENT_SECRET": "s3cret", "SCOPES": "cs"},
		},
		"ntlm": {sim.Config{Scheme: sim.NTLM, Username: `WERK\tor`, Password: "pw"}, map[string]string{"AUTH": "ntlm", "USERNAME": `WERK\tor`, "PASSWORD": "pw"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.vendor.OtherReading, c.vendor.ProcessDuration = true, time.Millisecond
			vendor := sim.New(c.vendor)
			vendor.AddContract(sim.Contract{Number: "V-10002", Division: "ST"})
			server := httptest.NewServer(vendor)
			t.Cleanup(func() { server.Close(); vendor.Stop() })
			settings := map[string]string{"SCHLEUPEN_URL": server.URL, "SCHLEUPEN_USERNAME": "", "SCHLEUPEN_PASSWORD": "", "SCHLEUPEN_OVERRIDES": overrides}
			for name, setting := range c.settings {
				settings["SCHLEUPEN_"+name] = setting
			}
			if c.vendor.ClientID != "" {
				settings["SCHLEUPEN_TOKEN_URL"] = server.URL + sim.TokenPath
			}
			w := start(t, rig.Options{Persons: 2, Settings: settings})
			w.agent.Succeed("endUtilityContract", vars{"contractId": supply, "lastDay": w.day(1)}, "")
			rig.Equal(t, vendor.Calls(sim.OpTerminateContract)[0].URI, sim.Path+"/Vertragsaufl%C3%B6sung")
		})
	}
}
