//go:build unix

package privacy_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	mediafinanz "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	plantedLogin = "quasten@example.org"
	overview     = `{ me { name bankAccounts { iban } claims { nodes { account { outstanding { amount } } } }
		contracts { nodes { ... on ParkingContract { name consumers { nodes { surname } } } } } } }`
)

var eraseCompany = vars{"personId": company}

func TestEveryTableIsCoveredOrImpersonal(t *testing.T) {
	t.Parallel()
	tables := dump(t, rig.Start(t, rig.Options{Persons: 1, Vendors: []value.Vendor{}}))
	rig.Contains(t, tables["persons"], company)
	for table := range tables {
		if !privacy.Covers(table) {
			t.Errorf("add the table %s to internal/workflow/privacy/holdings.go", table)
		}
	}
}

// plant puts the name, the IBAN and a login into all that the company can have.
// It returns the client of that login.
func plant(t *testing.T, r *rig.Rig) *rig.Client {
	agent, text := r.Agent(), plantedName+" "+plantedIBAN
	issuer, _, _ := strings.Cut(agent.Succeed("updatePerson", vars{"personId": company, "name": plantedName}, "by: operation { requestedBy }").Get("by.requestedBy").String(), " ")
	agent.Succeed("linkLogin", vars{"personId": company, "issuer": issuer, "subject": plantedLogin}, "")
	self := r.As(auth.Caller{Role: auth.Customer, Subject: plantedLogin})
	self.Succeed("approveDebitSession", vars{"debitSessionId": "dbt_demo10001open", "expectedAmount": rig.Euros("84.50")}, "")
	agent.Eventually(`{ debitSession(id: "dbt_demo10001open") { status } }`, nil, "debitSession.status", "CHARGED")
	self.Succeed("changeBankAccount", newAccount(r, company), "")
	contact := self.Query(rig.Mutation("addContact", "key of "+plantedName, vars{"personId": company, "kind": "EMAIL", "value": plantedLogin}, ""))
	self.Await(contact.Get("payload"), "SUCCEEDED")
	self.Succeed("declareWithdrawal", vars{"contractId": "utc_demo10001", "reason": text}, "")
	agent.Succeed("setBillingUnitNote", vars{"billingUnitId": "unt_demo10001", "text": text}, "")
	agent.Succeed("setPaymentBlock", vars{"personId": company, "bookingNumber": "3010001", "reason": plantedName}, "")
	agent.Succeed("setInvoiceRecipient", vars{"billingUnitId": "unt_demo10003", "personId": company}, "")
	agent.Succeed("setSupplyPointOwner", vars{"supplyPointId": "spt_demo10003", "addressId": "adr_demo10001"}, "")
	agent.Succeed("annotateClaim", vars{"claimId": "clm_demo10001", "annotation": text}, "")
	agent.Succeed("sendClaimMessage", vars{"claimId": "clm_demo10001", "text": text}, "")
	agent.Succeed("setDebitSessionParameters", vars{"debitSessionId": "dbt_demo10001past", "parameters": []vars{{"key": "note", "value": text}}}, "")
	agent.Succeed("orderCreditReport", vars{"personId": company, "legitimateInterest": "CLAIM"}, "")
	agent.Succeed("importParkingContracts", vars{"contracts": []vars{{"personId": company, "name": plantedName, "validFrom": r.Today(), "validUntil": r.Today().AddDays(1)}}}, "")
	rig.Must(t, r.MediaFinanz.PostMessage(fileNumber(r), text))
	agent.Eventually(`{ claimInbox { totalCount } }`, nil, "claimInbox.totalCount", "1")
	return self
}

func fileNumber(r *rig.Rig) string {
	return r.Agent().Query(`{ claim(id: "clm_demo10001") { fileNumber } }`, nil).Get("claim.fileNumber").String()
}

// endAll ends the contracts and the claim that keep the company from being erased.
func endAll(t *testing.T, r *rig.Rig) {
	agent := r.Agent()
	agent.Succeed("endUtilityContract", vars{"contractId": "utc_demo10003", "lastDay": r.Today().AddDays(1)}, "")
	agent.Succeed("endUtilityContract", vars{"contractId": "utc_demo10001", "lastDay": r.Today().AddDays(1)}, "")
	consumers := agent.Query(`{ contract(id: "pkc_demo10001") { ... on ParkingContract { consumers { nodes { id } } } } }`, nil)
	for _, id := range consumers.Get("contract.consumers.nodes").Strings("id") {
		agent.Succeed("updateParkingConsumer", vars{"consumerId": id, "validUntil": r.Today().AddDays(1)}, "")
	}
	agent.Succeed("updateParkingContract", vars{"contractId": "pkc_demo10001", "validUntil": r.Today().AddDays(1)}, "")
	for _, id := range agent.Query(`{ declarations { nodes { id } } }`, nil).Get("declarations.nodes").Strings("id") {
		agent.Succeed("closeDeclaration", vars{"declarationId": id, "note": plantedName}, "")
	}
	rig.Must(t, r.MediaFinanz.SetStatus(fileNumber(r), mediafinanz.Status{Code: 10209, Text: "bezahlt"}))
	agent.Eventually(`{ claim(id: "clm_demo10001") { status { phase } } }`, nil, "claim.status.phase", "PAID")
	r.Advance(72 * time.Hour)
}

func payInvoices(t *testing.T, r *rig.Rig) {
	number, err := strconv.Atoi(r.Agent().Query(`{ contract(id: "pkc_demo10001") { number } }`, nil).Get("contract.number").String())
	rig.Must(t, err)
	for _, invoice := range r.Entervo.Invoices(number) {
		if invoice.PaidAt.IsZero() {
			rig.Must(t, r.Entervo.PayInvoice(invoice.ID))
		}
	}
}

var idPrefix = regexp.MustCompile(`\b([a-z]+)_`)

// obstacles returns the types of the objects for which an erasure is refused.
func obstacles(t *testing.T, r *rig.Rig) (prefixes []string) {
	t.Helper()
	refusal := r.Admin().Mutate("erasePerson", eraseCompany, "")
	refusal.Get("operation").Is(`null`)
	for _, e := range refusal.Get("userErrors").List() {
		e.Get("code").Is(`"CONFLICT"`)
		prefixes = append(prefixes, idPrefix.FindStringSubmatch(e.Get("message").String())[1])
	}
	slices.Sort(prefixes)
	return prefixes
}

func export(t *testing.T, r *rig.Rig, person string) rig.JSON {
	t.Helper()
	return rig.Parse(t, []byte(r.Agent().Query(`query($id: ID!) { exportPerson(id: $id) { json } }`, vars{"id": person}).Get("exportPerson.json").String()))
}

func TestErasureIsRefusedWhileAnythingIsOpen(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Settings: map[string]string{"WRITE_WAIT": "20ms"}})
	agent := r.Agent()
	rig.Equal(t, obstacles(t, r), []string{"clm", "crr", "dbt", "dbt", "pin", "pkc", "utc"})

	agent.Succeed("setInvoiceRecipient", vars{"billingUnitId": "unt_demo10003", "personId": company}, "")
	r.StopVendor(value.Schleupen)
	agent.Mutate("setBillingUnitNote", vars{"billingUnitId": "unt_demo10001", "text": "wartet"}, "")
	rig.Equal(t, obstacles(t, r), []string{"clm", "crr", "dbt", "dbt", "op", "pin", "pkc", "utc", "utc"})

	r.StopVendor(value.Entervo)
	rig.Equal(t, r.Admin().Do(rig.Mutation("erasePerson", "blind", eraseCompany, "")).Codes(), []string{"VENDOR_UNAVAILABLE"})
	rig.Equal(t, r.Admin().Refused("erasePerson", vars{"personId": "per_none"}), []string{"NOT_FOUND input.personId"})
	agent.Query(`{ exportPerson(id: "per_none") { json } }`, nil).Is(`{"exportPerson": null}`)
}

func TestExportHasAllThatErasureRemoves(t *testing.T) {
	t.Parallel()
	redis := servers.StartRedis(t)
	const long = "20000h" // So that it is the erasure that removes things.
	r := rig.Start(t, rig.Options{Settings: map[string]string{"REDIS_URL": redis.URL(), "INPUT_RETENTION": long, "AUDIT_RETENTION": long, "EVENT_RETENTION": long, "OPERATION_RETENTION": long}})
	self := plant(t, r)
	endAll(t, r)
	payInvoices(t, r)
	// The debits can still be taken back, and the reports are still monitored.
	rig.Equal(t, obstacles(t, r), []string{"crr", "crr", "dbt", "dbt"})
	r.Advance(400 * 24 * time.Hour)

	const recipient = `{ me { billingUnits { nodes { invoiceRecipientName } } } }`
	rig.Contains(t, r.Customer("10003").Query(recipient, nil).String(), plantedName)
	rig.Contains(t, self.Query(overview, nil).String(), plantedName, plantedIBAN)
	servers.Until(t, "Redis has the name", func() bool { return strings.Contains(fmt.Sprint(redis.Entries()), plantedName) })
	personal := []string{plantedName, plantedIBAN, plantedLogin, "Bäckerei", "888888880004200000", "kunde10001", "V-10001", fileNumber(r)}
	checkExport(t, r, personal)
	neighbour := export(t, r, household)

	query, variables := rig.Mutation("erasePerson", "once", eraseCompany, `person { name addresses { id } contracts { totalCount } erasure { remainingAt } }`)
	erased := r.Admin().Query(query, variables).Get("payload")
	erased.Get("userErrors").Is(`[]`)
	erased.Get("person").Is(`{"name": "Anonym", "addresses": [], "contracts": {"totalCount": 0},
		"erasure": {"remainingAt": ["CREDITREFORM", "ENTERVO", "MEDIAFINANZ", "MICROPAYMENT", "SCHLEUPEN"]}}`)
	r.Admin().Query(query, variables).Get("payload").Is(erased.String())

	for table, text := range dump(t, r) {
		lacks(t, "the table "+table, text, personal...)
		if !slices.Contains([]string{"persons", "operations", "events", "audit_entries", "invalidations", "debts", "ledger_entries"}, table) {
			lacks(t, "the table "+table, text, "_demo10001")
		}
	}
	lacks(t, "Redis", fmt.Sprint(redis.Entries()), plantedName, "_demo10001")
	lacks(t, "another customer's answer", r.Customer("10003").Query(recipient, nil).String(), plantedName)
	self.Query(overview, nil).Is(`{"me": null}`)
	lacks(t, "the old customer number's answer", r.Customer("10001").Query(overview, nil).String(), personal...)
	r.Agent().Query(`{ person(id: "per_demo10001") { operations(first: 100) { nodes { status errors { message } settlements { note } request subject { id }
		marketMessages { number } steps { request } } } events { totalCount } } }`, nil).Get("person.events.totalCount").Is(`1`)
	rig.Equal(t, r.Agent().Refused("changeAddress", vars{"personId": company, "address": newAddress}), []string{"CONFLICT input.personId"})
	rig.Equal(t, rowCounts(export(t, r, household)), rowCounts(neighbour))
	r.Agent().Query(`{ contract(id: "utc_demo10003") { ... on UtilityContract { supplyPoint { id } } } }`, nil).Get("contract.supplyPoint.id").Is(`"spt_demo10003"`)
	rig.Equal(t, trail(r, vars{"action": []string{"EXPORT_PERSON"}, "personId": company}), []string{"AGENT EXPORT_PERSON Query.exportPerson ACCEPTED per_demo10001 per_demo10001"})

	if url := r.Settings["STADTTOR_DATABASE_URL"]; !db.IsPostgres(url) {
		r.Shutdown()
		file, err := os.ReadFile(db.FileOf(url))
		rig.Must(t, err)
		lacks(t, "the database's file", string(file), plantedName, plantedIBAN, plantedLogin)
	}
}

func checkExport(t *testing.T, r *rig.Rig, personal []string) {
	t.Helper()
	stored, exported := dump(t, r), export(t, r, company)
	rig.Contains(t, exported.String(), personal...)
	lacks(t, "the export", exported.String(), "_demo10002", "888888880004200002", "Krüger")
	for table, text := range stored {
		if table != "invalidations" && strings.Contains(text, "_demo10001") && exported.Get("tables."+table).IsNull() {
			t.Errorf("the export lacks the table %s", table)
		}
	}
	exported.Get("tables.meters.0.removed").Is(`false`)
	exported.Get("tables.persons.0.created_at").Is(`"2021-03-31T22:00:00Z"`)
	exported.Get("tables.debit_sessions.0.mandate.reference").Is(`"M-10001"`)
	var pdf []byte
	rig.Must(t, json.Unmarshal([]byte(strconv.Quote(exported.Get("tables.credit_documents.0.pdf").String())), &pdf))
	rig.Contains(t, string(pdf), "%PDF")
}

// rowCounts leaves out the tables that grow by themselves.
func rowCounts(exported rig.JSON) map[string]int {
	counts := map[string]int{}
	for table := range maps.Keys(exported.Get("tables").Value.(vars)) {
		if table != "audit_entries" && table != "events" {
			counts[table] = len(exported.Get("tables." + table).List())
		}
	}
	return counts
}

func TestAPersonWithThousandsOfContractsIsExportedAndErased(t *testing.T) {
	t.Parallel()
	const contracts = 2000
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{}})
	landlord := r.Agent().Succeed("createPerson", vars{"kind": "LEGAL", "name": "Viele Häuser GmbH", "address": newAddress}, "person { id }").Get("person.id").String()
	rig.Must(t, r.App.DB.Update(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
			INSERT INTO contracts (id, vendor, person_id, number, status, as_of, created_at, end_order)
			SELECT 'utc_many' || i, 'SCHLEUPEN', ?, 'L-' || i, 'ENDED', 1, 1, '' FROM n`, contracts, landlord)
	}))
	rig.Equal(t, rowCounts(export(t, r, landlord))["contracts"], contracts)
	r.Admin().Succeed("erasePerson", vars{"personId": landlord}, "person { contracts { totalCount } }").Get("person.contracts.totalCount").Is(`0`)
}
