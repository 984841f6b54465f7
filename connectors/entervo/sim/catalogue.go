package sim

import (
	"slices"

	"github.com/beevik/etree"
)

// The invented system that every simulator starts with.
const (
	// Facility is the id of its car park, and Computer that of its server.
	Facility = 3101
	Computer = 3100
	// ProfileAllDay is the default usage profile; ProfileNight is not offered online.
	ProfileAllDay = 1
	ProfileNight  = 2
	// ContractTemplate and ConsumerTemplate are the default templates.
	ContractTemplate = 0
	ConsumerTemplate = 1
	// CompanyTemplate is a contract template, and NightTemplate a consumer template.
	CompanyTemplate = 5
	NightTemplate   = 3
	// CentsPerHour is the tariff for each hour begun.
	CentsPerHour = 150
)

type profile struct {
	id                int
	name, description string
	online            bool
	flatFee           int
}

var profiles = []profile{
	{ProfileAllDay, "Dauerparker 24/7", "Rund um die Uhr", true, 8900},
	{ProfileNight, "Nachtparker", "Täglich von 18 bis 8 Uhr", false, 3900},
}

func findProfile(id int) (profile, bool) {
	i := slices.IndexFunc(profiles, func(p profile) bool { return p.id == id })
	if i < 0 {
		return profile{}, false
	}
	return profiles[i], true
}

type template struct {
	id       int
	name     string
	defaults fields
}

// The defaults keep the server's ways of saying "unset": -1, 1900 and 1970.
var (
	contractDefaults = fields{
		"contract/name": "Neuer Kunde", "person/firstName": "Neuer Kunde", "contract/filialId": itoa(Computer),
		"contract/xValidFrom": "1900-01-01", "contract/xValidUntil": "2099-12-31",
		"contractAttributes/autoBlockDays": "-1", "contractAttributes/flatFee": "0", "contractAttributes/vat": "A",
		"person/title": "Firma", "person/surname": "Vorlage",
		"contractno": "1", "person/birthday": "1900-01-01", "person/lang": "0", "person/matchCode": "",
		"stdAddr/street": "Vorlagenweg 1", "stdAddr/town": "Vorlage", "stdAddr/postbox": "00000",
		"paymentInfo/paymentType": "1", "paymentInfo/bankacct/acctno": "", "paymentInfo/bankacct/sepaiban": "",
		"paymentInfo/bankacct/sepamandatdate": "1900-01-01", "paymentInfo/bankacct/sepaprenotification": "-1",
		"paymentInfo/ccno1/cardtype": "0", "paymentInfo/ccno1/cardno": "", "paymentInfo/ccno1/cardvaliduntil": "1970-01-01",
		"counting": "9999", "status": "0", "delete": "0", "memo": "", "invoicegroup": "0",
	}
	consumerDefaults = fields{
		"consumer/filialId": itoa(Computer), "person/firstName": "Vorlage", "firstName": "Vorlage",
		"person/surname": "Neuer Teilnehmer", "surname": "Neuer Teilnehmer",
		"identification/ptcptType": "2", "identification/cardclass": "0", "identification/identificationType": "54",
		"identification/usageProfile/id": itoa(ProfileAllDay), "identification/present": "false",
		"identification/ptcptGrpNo": "-1", "identification/chrgOvdrftAcct": "0",
		"identification/status": "0", "status": "0", "identification/ignorePresence": "0", "ignorePresence": "0",
		"consumerAtributes/productionDate": "1970-01-01", "consumerAtributes/flatRateAmt": "0",
		"displayText": "-1", "limit": "9999900", "delete": "0",
	}

	contractTemplates = []template{
		{ContractTemplate, "Privatkunde", contractDefaults},
		{CompanyTemplate, "Firmenkunde", contractDefaults.with(fields{"invoicegroup": "1"})},
	}
	consumerTemplates = []template{
		{ConsumerTemplate, "Dauerparker", consumerDefaults},
		{NightTemplate, "Nachtparker", consumerDefaults.with(fields{"identification/usageProfile/id": itoa(ProfileNight)})},
	}
)

func (q query) template(templates []template) (fields, error) {
	for _, template := range templates {
		if q.is("templateId", itoa(template.id)) {
			return template.defaults, nil
		}
	}
	return nil, noSuchTemplate
}

func (s *Simulator) getVersion(*request) (response, error) {
	return ok(add(etree.NewElement("version"), "version", "1.25.0@0 (simulated) "))
}

func (s *Simulator) listResources(*request) (response, error) {
	root := etree.NewElement("resources")
	for _, name := range []string{"contracts", "consumers", "invoices", "profiles", "templates", "jobs", "batchRequest"} {
		add(root, "resource", name)
	}
	return ok(root)
}

func (s *Simulator) listProfiles(r *request) (response, error) {
	root := etree.NewElement("usageProfiles")
	for _, p := range profiles {
		if r.query["onlineAvailable"] == "-1" || r.query.is("onlineAvailable", flag(p.online)) {
			add(root.CreateElement("usageProfile"), "id", itoa(p.id), "name", p.name).
				CreateAttr("href", "/profiles/"+itoa(p.id)+"/detail")
		}
	}
	return okList(root)
}

func (s *Simulator) getProfile(r *request) (response, error) {
	p, found := findProfile(r.id)
	if !found {
		return response{}, noSuchProfile
	}
	root := etree.NewElement("usageProfileDetail")
	add(root.CreateElement("usageProfile"), "id", itoa(p.id), "name", p.name, "description", p.description)
	settings := add(root.CreateElement("usageProfileSettings"),
		"profileid", itoa(p.id), "versionid", "1", "validFrom", "2020-01-01T00:00:00.000+01:00", "maxCount", "0",
		"flatrateamount", itoa(p.flatFee), "flatratevattype", "A", "bestabr", "0", "bestabrmin", "0", "bestabrmax", "0")
	add(settings.CreateElement("usageProfileFacilities"),
		"profileid", itoa(p.id), "versionid", "1", "facilityid", itoa(Facility), "timeprofile", "0",
		"admittance", "0", "inprofilerate", "0", "outprofilerate", "1", "countReserved", "false")
	return ok(root)
}

func (s *Simulator) listContractTemplates(*request) (response, error) {
	return listTemplates(contractTemplates)
}

func (s *Simulator) listConsumerTemplates(*request) (response, error) {
	return listTemplates(consumerTemplates)
}

func listTemplates(templates []template) (response, error) {
	root := etree.NewElement("templates")
	for _, t := range templates {
		add(root.CreateElement("template"), "id", itoa(t.id), "name", t.name)
	}
	return okList(root)
}
