//go:build unix

package credit_test

import (
	"strings"
	"testing"

	"github.com/stadttor/stadttor/connectors/creditreform/sim"
	"github.com/stadttor/stadttor/test/rig"
)

func TestAReportShowsWhatACreditDecisionNeeds(t *testing.T) {
	w := start(t)
	input := w.onFile(sim.Subject{Name: "Wackel GmbH", Postcode: "04999", City: "Musterbrück", RegisterType: "RETY-DE-2", RegisterID: "815", Index: 380})
	full, _ := w.buy(input)
	w.report(full, `content { creditLimit { amount } creditLimitStatement { key } identification { registerId registerCity registerType { key } } }`).Get("content").Is(`{
		"creditLimit": null, "creditLimitStatement": {"key": "CROP-42"},
		"identification": {"registerId": "815", "registerCity": "Musterbrück", "registerType": {"key": "RETY-DE-2"}}}`)
	w.report(full, `content { business {
		shareCapital { amount } industries { code defaultProbability } staff { periodEnd count } turnover { amount { amount } }
		owners { name share { amount } trafficLight } managers { name } holdings { name sharePercent trafficLight warnings }
		balanceSheets { periodEnd total { amount } liabilities { kind { key } amount { amount } } }
		incomeStatements { results { kind { key } amount { amount } } }
	} }`).Get("content.business").Is(`{
		"shareCapital": {"amount": "25000.00"}, "industries": [{"code": "47110", "defaultProbability": "1.1"}],
		"staff": [{"periodEnd": "2024", "count": "12"}], "turnover": [{"amount": {"amount": "1400000.00"}}],
		"owners": [{"name": "Mara Muster", "share": {"amount": "25000.00"}, "trafficLight": "GREEN"}], "managers": [{"name": "Mara Muster"}],
		"holdings": [{"name": "Muster Logistik GmbH", "sharePercent": "40", "trafficLight": "RED", "warnings": ["Ein Insolvenzverfahren läuft."]}],
		"balanceSheets": [{"periodEnd": "2024-12-31", "total": {"amount": "610000.00"}, "liabilities": [
			{"kind": {"key": "BAIT-510"}, "amount": {"amount": "25000.00"}}, {"kind": {"key": "BAIT-702"}, "amount": {"amount": "585000.00"}}]}],
		"incomeStatements": [{"results": [{"kind": {"key": "PLIT-13400"}, "amount": {"amount": "-1250.50"}}]}]}`)

	short, _ := w.buy(rig.With(input, vars{"product": "PRTY-5"}))
	w.report(short, `content { riskClass defaultProbabilityRange }`).Get("content").Is(`{"riskClass": "VI", "defaultProbabilityRange": "8 % - 100 %"}`)
}

func TestResearchNamesACompanyInFull(t *testing.T) {
	w := start(t)
	research := func(name, secondName string) string {
		id := w.newCompany(name, "DE")
		w.Agent().Succeed("updatePerson", vars{"personId": id, "secondName": secondName}, "")
		w.buy(order(id))
		return w.last(sim.OpOrder)
	}
	rig.Contains(t, research("Hof & Feld", "Verwaltungs GmbH"), "company/companyname=Hof & Feld Verwaltungs GmbH ")

	long, second := strings.Repeat("N", 50), strings.Repeat("Z", 45)
	rig.Contains(t, research(long, second), "company/companyname="+long+" street", "orderspecifyingtext=Firma: "+long+" "+second+".")
}

func TestResearchThatIsAnsweredAsAnUpdateLinksTheCompany(t *testing.T) {
	w := start(t)
	w.Creditreform.SetOutcome("Bekannt KG", sim.OutcomeUpdate)
	id := w.newCompany("Bekannt KG", "DE")
	report, _ := w.buy(order(id))
	w.Advance(poll)
	number := w.await(report, "status identificationNumber", "status", "DELIVERED").Get("identificationNumber").String()
	w.report(report, "subject { links { vendor key } }").Get("subject.links").Is(`[{"vendor": "CREDITREFORM", "key": "` + number + `"}]`)
}
