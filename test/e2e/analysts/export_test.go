//go:build unix

package analysts_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const (
	inPairs     = `{ persons(first: 2) { nodes { customerNumber } } }`
	fivePersons = "customerNumber\n10001\n10002\n10003\n10004\n10005\n"
)

// desk is where an analyst runs the command.
type desk struct {
	t          *testing.T
	url, token string
}

func deskAt(t *testing.T, r *rig.Rig) desk {
	return desk{t, r.URL, strings.TrimPrefix(r.Analyst().Header.Get("Authorization"), "Bearer ")}
}

func (d desk) run(query string, flags ...string) (status int, stdout, stderr string) {
	file := filepath.Join(d.t.TempDir(), "query.graphql")
	rig.Must(d.t, os.WriteFile(file, []byte(query), 0o600))
	var out, errs strings.Builder
	status = cli.Run(d.t.Context(), append([]string{"export", "--url", d.url, file}, flags...),
		cli.Process{Environment: []string{"STADTTOR_TOKEN=" + d.token}, Stdout: &out, Stderr: &errs})
	return status, out.String(), errs.String()
}

func (d desk) succeed(query string, flags ...string) string {
	d.t.Helper()
	status, stdout, stderr := d.run(query, flags...)
	if status != 0 {
		d.t.Fatal(stderr)
	}
	return stdout
}

func (d desk) fail(query string, flags ...string) string {
	d.t.Helper()
	status, stdout, stderr := d.run(query, flags...)
	if status != 1 || stdout != "" {
		d.t.Fatalf("%s gave status %d and %q", query, status, stdout)
	}
	return stderr
}

func asCSV(lines string) string { return "\ufeff" + strings.ReplaceAll(lines, "\n", "\r\n") }

// behind puts a proxy before the gateway, which passes on each request that intercept does not answer.
func (d desk) behind(intercept func(nth int32, w http.ResponseWriter, r *http.Request) (answered bool)) desk {
	target, err := url.Parse(d.url)
	rig.Must(d.t, err)
	var requests atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !intercept(requests.Add(1), w, r) {
			httputil.NewSingleHostReverseProxy(target).ServeHTTP(w, r)
		}
	}))
	d.t.Cleanup(proxy.Close)
	d.url = proxy.URL
	return d
}

func TestExportWritesWhatExcelReads(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{Vendors: []value.Vendor{value.Schleupen}})
	d := deskAt(t, r)
	createPerson(r, "007", `=1+1`, `Jö; "Jo"`)
	createPerson(r, "1234567890123", `@SUM(A1)`, `-2`)
	const people = `{ persons(filter: {postalCode: "01067"}) { nodes { Nummer: customerNumber name firstName title dateOfBirth addresses { houseNumber postalCode } } } }`
	rig.Equal(t, d.succeed(people), asCSV(`Nummer;name;firstName;title;dateOfBirth;addresses.houseNumber;addresses.postalCode
"=""007""";'=1+1;"Jö; ""Jo""";;01.02.1980;"=""1-3""";"=""01067"""
"=""1234567890123""";'@SUM(A1);'-2;;01.02.1980;"=""1-3""";"=""01067"""
`))
	const supply = `{ contracts(filter: {number: "V-10002"}) { nodes { ... on UtilityContract { instalment { amount } freshness { stale } meters { registers { lastReading { readAt } } } } } } }`
	readAt := r.Today().AddDays(-120).Start(value.Berlin).Add(9 * time.Hour).Format("02.01.2006 15:04:05")
	rig.Equal(t, d.succeed(supply), asCSV("instalment.amount;freshness.stale;meters.registers.lastReading.readAt\n55,00;FALSCH;"+readAt+"\n"))

	sheet := func(query string, raw bool) [][]string {
		file := filepath.Join(t.TempDir(), "Liste.XLSX")
		rig.Contains(t, d.succeed(query, "-o", file), "Wrote "+file)
		book, err := excelize.OpenFile(file, excelize.Options{RawCellValue: raw})
		rig.Must(t, err)
		defer book.Close()
		formula, err := book.GetCellFormula("Sheet1", "B2")
		rig.Must(t, err)
		rig.Equal(t, formula, "")
		rows, err := book.GetRows("Sheet1", excelize.Options{RawCellValue: raw})
		rig.Must(t, err)
		return rows
	}
	rig.Equal(t, sheet(people, true)[1], []string{"007", "=1+1", `Jö; "Jo"`, "", "29252", "1-3", "01067"})
	rig.Equal(t, sheet(supply, true)[1][:2], []string{"55", "0"})
	rig.Equal(t, sheet(supply, false)[1], []string{"55.00", "FALSE", readAt})
}

func TestExportTakesQueriesAsTheyAreWritten(t *testing.T) {
	t.Parallel()
	r := town(t, 5)
	d := deskAt(t, r)
	for _, query := range []string{
		inPairs,
		"\ufeff# Übersicht\r\n" + inPairs,
		`query All($cursor: String) { persons(first: 1, after: $cursor) { totalCount edges { node { customerNumber } } pageInfo { endCursor } } }`,
		`{ ...List } fragment List on Query { all: persons(first: 3, after: null) { rows: nodes { customerNumber ...Number } } } fragment Number on Person { customerNumber }`,
	} {
		rig.Equal(t, d.succeed(query), asCSV(fivePersons))
	}
	const search = `query($search: String) { persons(filter: {search: $search}) { nodes { name contacts { value } } } }`
	r.Agent().Succeed("addContact", vars{"personId": "per_demo10002", "kind": "PHONE", "value": "+49 30 1234"}, "")
	rig.Equal(t, d.succeed(search, "--variables", `{"search": "mueller"}`), asCSV("name;contacts.value\nMüller;kunde10002@example.org\nMüller;'+49 30 1234\n"))
	rig.Equal(t, d.succeed(search, "--variables", `{"search": "niemand"}`), asCSV("name;contacts.value\n"))
	rig.Equal(t, d.succeed("{ persons(filter: {search: \"Müller\"}) { nodes { name } } }"), d.succeed("{ persons(filter: {search: \"M\xfcller\"}) { nodes { name } } }"))

	for query, cause := range map[string]string{
		"{ persons {\n nodes { nmae } } }":                            `query.graphql:2`,
		"{ persons {\u00a0nodes { id } } }":                           "U+00A0",
		`{ persons(filter: {search: „Weiß“}) { nodes { id } } }`:      "U+201E",
		`{ persons { nodes { id } } contracts { nodes { id } } }`:     "and has 2",
		`{ persons(first: 0) { nodes { id } } }`:                      "at least 1",
		`{ persons(first: 501) { nodes { id } } }`:                    "LIMIT_EXCEEDED",
		`{ persons { nodes { ... @defer { name } } } }`:               "remove @defer",
		`{ persons { nodes { bankAccounts { iban } } } }`:             "FORBIDDEN",
		`{ person(id: "per_nobody") { contracts { nodes { id } } } }`: "person.contracts is null",
		`subscription { contractUpdated(id: "utc_1") { id } }`:        "one query",
	} {
		rig.Contains(t, d.fail(query), cause)
	}
	rig.Contains(t, d.fail(search, "--variables", `{"serach": "x"}`), "no variable $serach")
	rig.Contains(t, d.fail(inPairs, "-o", filepath.Join(t.TempDir(), "list.xls")), ".csv or .xlsx")
	rig.Contains(t, desk{t, d.url, ""}.fail(inPairs), "STADTTOR_TOKEN")
	rig.Contains(t, desk{t, d.url, "expired"}.fail(inPairs), "UNAUTHENTICATED")
	rig.Contains(t, desk{t, d.url + "?token=secret", d.token}.fail(inPairs), "--url")

	tokenFile := filepath.Join(t.TempDir(), "token")
	rig.Must(t, os.WriteFile(tokenFile, []byte(d.token+"\r\n"), 0o600))
	rig.Equal(t, desk{t, d.url + "/graphql", "expired"}.succeed(inPairs, "--token-file", tokenFile), asCSV(fivePersons))
}

func TestExportCutsNoInnerListShort(t *testing.T) {
	t.Parallel()
	r := town(t, 1)
	for range 21 {
		r.Agent().Succeed("updatePerson", vars{"personId": "per_demo10001", "marketingConsent": true}, "")
	}
	d := deskAt(t, r)
	rig.Contains(t, d.fail(`{ persons { nodes { operations { nodes { kind } } } } }`), "row 1: operations has more than one page")
	rig.Equal(t, d.succeed(`{ persons { nodes { operations(first: 2) { nodes { kind } } } } }`), asCSV("operations.kind\nupdatePerson\nupdatePerson\n"))
	rig.Equal(t, strings.Count(d.succeed(`{ person(customerNumber: "10001") { operations(first: 8) { nodes { kind } } } }`), "updatePerson"), 21)
}

func TestExportWaitsOutTheRateLimitAndLeavesNoHalfFile(t *testing.T) {
	t.Parallel()
	d := deskAt(t, town(t, 5))
	var refusedAt atomic.Pointer[time.Time]
	limited := d.behind(func(nth int32, w http.ResponseWriter, r *http.Request) bool {
		if r.RequestURI != "/graphql" || nth == 3 && time.Since(*refusedAt.Load()) < time.Second {
			t.Errorf("request %d to %s is too early, or has more in its address than the path", nth, r.RequestURI)
		}
		if nth == 2 {
			refusedAt.Store(new(time.Now()))
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		return nth == 2
	})
	rig.Equal(t, limited.succeed(inPairs), asCSV(fivePersons))

	for _, name := range []string{"list.csv", "list.xlsx", ""} {
		broken := d.behind(func(nth int32, w http.ResponseWriter, _ *http.Request) bool {
			if nth == 3 {
				http.Error(w, "<html>", http.StatusBadGateway)
			}
			return nth == 3
		})
		if name == "" {
			rig.Contains(t, broken.fail(inPairs), "502")
			continue
		}
		file := filepath.Join(t.TempDir(), name)
		rig.Must(t, os.WriteFile(file, []byte("yesterday's"), 0o600))
		rig.Contains(t, broken.fail(inPairs, "-o", file), "502")
		kept, err := os.ReadFile(file)
		rig.Must(t, err)
		all, err := os.ReadDir(filepath.Dir(file))
		rig.Must(t, err)
		rig.Equal(t, []any{string(kept), len(all)}, []any{"yesterday's", 1})
	}

	moved := d.behind(func(_ int32, w http.ResponseWriter, r *http.Request) bool {
		http.Redirect(w, r, d.url+"/graphql", http.StatusTemporaryRedirect)
		return true
	})
	rig.Contains(t, moved.fail(inPairs), "307")
}
