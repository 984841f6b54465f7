//go:build unix

package analysts_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const searchQuery = `query($search: String) { persons(filter: {search: $search}) { totalCount nodes { customerNumber } } }`

func found(c *rig.Client, search string) string {
	return strings.Join(c.Query(searchQuery, vars{"search": search}).Get("persons.nodes").Strings("customerNumber"), " ")
}

func TestFindACaller(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Persons: 10})
	agent := r.Agent()
	rig.Equal(t, found(agent, "K-7"), "")
	id := createPerson(r, "K-7", "Mueller", "Zoe")
	agent.Succeed("addContact", vars{"personId": id, "kind": "PHONE", "value": "+49 (0)341 / 55 66-778"}, "")
	agent.Succeed("addAddress", vars{"personId": id, "address": vars{"street": "Karl-Marx-Str.", "houseNumber": "12 B", "postalCode": "04109", "city": "Leipzig"}}, "")
	agent.Succeed("updateParkingConsumer", vars{"consumerId": "pco_pkc_demo10001.1", "licencePlates": []string{"MBÜ-ZX 94"}}, "")
	meter := agent.Query(`{ node(id: "utc_demo10002") { ... on UtilityContract { meters { number } } } }`, nil).Get("node.meters.0.number").String()

	for search, want := range map[string]string{
		"03415566778": "K-7", "0341 556 67 78": "K-7", "+493415566778": "K-7", "0049 341 5566778": "K-7", "5566778": "K-7", "mueller 0341/5566778": "K-7", "0341 5566779": "",
		"Mühlenstraße": "10003 10004", "muehlenstr.": "10003 10004", "Mühlen Straße": "10003 10004", "Mühlenstr. 11": "10003", "Mühlenstr. 4": "",
		"Weiß Mühlenstraße 16, 04999 Musterbrück": "10004", "Karl Marx Straße 12b": "K-7", "karl-marx-strasse 12 b": "K-7", "Am Wall 1-3": "K-7",
		"Marx 1-3": "", "müller leipzig": "K-7", "Leipzig": "",
		"01.02.1980": "K-7", "1.2.1980": "K-7", "1980-02-01": "K-7", "1.2.80": "K-7", "Müller 01.02.1980": "K-7", "02.01.1980": "",
		meter: "10002", strings.ToLower(meter[:4]) + " " + meter[4:]: "10002",
		"MBÜ-ZX 94": "10001", "MBÜ ZX 94": "10001", "mbüzx94": "10001", "MBÜ ZX 9": "",
	} {
		if got := found(agent, search); got != want {
			t.Errorf("%q finds %q, want %q", search, got, want)
		}
	}

	r.StopVendor(value.Entervo)
	rig.Equal(t, found(agent, "Marx 12"), "K-7")
	rig.Equal(t, agent.Do(searchQuery, vars{"search": "MBÜ ZX 94"}).Codes(), []string{"VENDOR_UNAVAILABLE"})
}

func TestOnlyAgentsSearchByIBAN(t *testing.T) {
	t.Parallel()
	r := town(t, 3)
	iban := value.NewIBAN("DE", "888888880004200001")
	spaced := strings.ToLower(iban[:4] + " " + iban[4:8] + " " + iban[8:12] + " " + iban[12:])
	rig.Equal(t, found(r.Agent(), iban)+" "+found(r.Agent(), spaced), "10002 10002")
	for _, search := range []string{iban, spaced, "müller " + iban, iban[:12], iban[12:], "88888888"} {
		rig.Equal(t, found(r.Analyst(), search), "")
	}
}

func TestSearchPagesLikeAnyList(t *testing.T) {
	t.Parallel()
	r := town(t, 9)
	for _, order := range []string{"CUSTOMER_NUMBER", "NAME", "NEWEST_FIRST"} {
		rig.Equal(t, walk(r, "persons", order+`, filter: {search: "100"}`, "customerNumber", func() {}), walk(r, "persons", order, "customerNumber", func() {}))
	}
	rig.Equal(t, numbers(t, r, vars{"search": "100", "kind": "LEGAL", "postalCode": "04998"}), "10008")
	rig.Equal(t, numbers(t, r, vars{"search": "100", "customerNumber": []string{"10003", "10004"}, "createdBefore": "2021-06-15T00:00:00Z"}), "10003")
}

func TestSearchOutlastsTheEventLog(t *testing.T) {
	t.Parallel()
	r := town(t, 3)
	createPerson(r, "A", "Abel", "Uwe")
	rig.Equal(t, found(r.Agent(), "uwe"), "A")
	createPerson(r, "B", "Babel", "Uwe")
	r.Advance(40 * 24 * time.Hour)
	servers.Until(t, "the old events are dropped", func() bool {
		r.Advance(10 * time.Minute) // The first pass may come before the log's readers have caught up.
		return r.Agent().Query(`{ person(customerNumber: "B") { events { totalCount } } }`, nil).Get("person.events.totalCount").String() == "0"
	})
	id := createPerson(r, "C", "Cabel", "Uwe")
	rig.Equal(t, found(r.Agent(), "uwe"), "A B C")
	r.Admin().Succeed("erasePerson", vars{"personId": id}, "")
	rig.Equal(t, found(r.Agent(), "uwe"), "A B")
}

// details gives each of the added persons a birthday, a street, a phone, an account and a meter.
var details = []string{
	`UPDATE persons SET date_of_birth = '19' || (30 + created_at % 70) || '-0' || (1 + created_at % 9) || '-' || (10 + created_at % 19) WHERE id IN (SELECT 'per_' || tail FROM copies)`,
	`INSERT INTO addresses (id, person_id, position, street, house_number, postal_code, city, country)
		SELECT 'adr_' || tail, 'per_' || tail, 0, 'Straße des ' || (n % 997) || '. Regiments', CAST(1 + n % 101 AS TEXT), '0' || (4900 + n % 20), 'Musterbrück', 'DE' FROM copies`,
	`INSERT INTO contacts (id, person_id, kind, value, created_at, search_text) SELECT 'con_p' || tail, 'per_' || tail, 'PHONE', '0341 ' || (7000000 + n), 0, '' FROM copies`,
	`INSERT INTO bank_accounts (id, person_id, iban, mandate, created_at) SELECT 'bnk_' || tail, 'per_' || tail, 'DE0299999999' || (1000000000 + n), 'null', 0 FROM copies`,
	`INSERT INTO meters (id, contract_id, number, removed) SELECT 'met_' || tail, 'utc_' || tail, '1XYZ' || n, FALSE FROM copies`,
}

func BenchmarkSearch(b *testing.B) {
	r := rig.Start(b, rig.Options{Persons: 13})
	for _, statement := range append([]string{fill[0], fill[2], fill[3]}, details...) {
		rig.Must(b, r.App.DB.Update(b.Context(), func(tx *db.Tx) error { return tx.Exec(fmt.Sprintf(copies, *size) + statement) }))
	}
	began := time.Now()
	found(r.Agent(), "niemand")
	b.Logf("the first search, which reads the index, took %v", time.Since(began))
	for _, search := range []string{
		"mueller", "käthe müller", "500777", "post777@7.example", "@7.example", "04907", "0341 7000777", "Regiments", "Straße des 777. Regiments 71",
		"1xyz 777", value.NewIBAN("DE", "888888880004200001"), "12.3.1950", "MBÜ ST 4", "niemand",
	} {
		b.Run(search, func(b *testing.B) {
			agent, count := r.Agent().In(b), 0.0
			for b.Loop() {
				count, _ = agent.Query(searchQuery, vars{"search": search}).Get("persons.totalCount").Value.(float64)
			}
			b.ReportMetric(count, "matches")
			rig.Equal(b, count == 0, search == "niemand")
		})
	}
}
