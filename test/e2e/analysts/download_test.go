//go:build unix

package analysts_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/stadttor/stadttor/test/rig"
)

// head is a response without its body.
type head struct {
	StatusCode int
	Header     http.Header
}

func download(t *testing.T, r *rig.Rig, as http.Header, format string, request vars) (head, string) {
	t.Helper()
	body, err := json.Marshal(request)
	rig.Must(t, err)
	post, err := http.NewRequestWithContext(t.Context(), http.MethodPost, r.URL+"/export?format="+format, bytes.NewReader(body))
	rig.Must(t, err)
	post.Header.Set("Authorization", as.Get("Authorization"))
	response, err := http.DefaultClient.Do(post)
	rig.Must(t, err)
	defer response.Body.Close()
	file, err := io.ReadAll(response.Body)
	rig.Must(t, err)
	return head{response.StatusCode, response.Header}, string(file)
}

func TestADownloadIsTheExportsFile(t *testing.T) {
	t.Parallel()
	r := town(t, 5)
	analyst := r.Analyst().Header
	response, file := download(t, r, analyst, "csv", vars{"query": inPairs})
	rig.Equal(t, file, asCSV(fivePersons))
	rig.Equal(t, []string{response.Header.Get("Content-Disposition"), response.Header.Get("Stadttor-Rows")}, []string{"attachment; filename=export.csv", "5"})

	response, file = download(t, r, analyst, "xlsx", vars{"operationName": "Names", "variables": vars{"size": 2, "id": "x"}, "query": `
		query Names($size: Int) { persons(first: $size) { nodes { ...Number } } } fragment Number on Person { customerNumber }
		query Other($id: ID!) { node(id: $id) { ...Key } } fragment Key on Node { id }`})
	rig.Contains(t, response.Header.Get("Content-Disposition"), "Names.xlsx")
	book, err := excelize.OpenReader(strings.NewReader(file))
	rig.Must(t, err)
	defer book.Close()
	columns, err := book.GetCols("Sheet1")
	rig.Must(t, err)
	rig.Equal(t, columns, [][]string{strings.Fields(fivePersons)})
}

func TestADownloadHasTheCallersRightsAndAudit(t *testing.T) {
	t.Parallel()
	r := town(t, 5)
	const ibans = `{ persons(first: 2) { nodes { bankAccounts { iban } } } }`
	for _, c := range []struct {
		as            http.Header
		format, query string
		status        int
		cause         string
	}{
		{http.Header{}, "csv", inPairs, http.StatusUnauthorized, "UNAUTHENTICATED"},
		{r.Customer("10001").Header, "csv", `{ me { name } }`, http.StatusForbidden, "FORBIDDEN"},
		{r.Analyst().Header, "csv", ibans, http.StatusForbidden, "FORBIDDEN"},
		{r.Analyst().Header, "pdf", inPairs, http.StatusBadRequest, "format=xlsx"},
		{r.Analyst().Header, "csv", `{ persons { nodes { nmae } } }`, http.StatusBadRequest, "nmae"},
		{r.Analyst().Header, "csv", `subscription { events { id } }`, http.StatusBadRequest, "no mutation or subscription"},
		{r.Analyst().Header, "csv", inPairs + strings.Repeat(" ", 1<<20), http.StatusBadRequest, "too large"},
	} {
		response, answer := download(t, r, c.as, c.format, vars{"query": c.query})
		rig.Contains(t, answer, c.cause)
		rig.Equal(t, []any{response.StatusCode, response.Header.Get("Content-Disposition")}, []any{c.status, ""})
	}

	_, file := download(t, r, r.Agent().Header, "csv", vars{"query": ibans})
	rig.Equal(t, strings.Count(file, "\nDE"), 5)
	audited := r.Admin().Query(`{ auditTrail { nodes { action } } }`, nil).Get("auditTrail.nodes").Strings("action")
	rig.Equal(t, strings.Count(strings.Join(audited, " "), "READ_IBAN"), 5)
}

func TestExportTakesTotalsAndWritesInnerListsAsRows(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	d := deskAt(t, r)
	rig.Equal(t, d.succeed(`{ persons { totalCount } one: persons(filter: {search: "mueller"}) { totalCount } }`), asCSV("persons.totalCount;one.totalCount\n3;1\n"))

	const totals = `{ claimTotals(groupBy: PHASE) { phase count principal { amount } } }`
	want, groups := "phase;count;principal.amount\n", r.Analyst().Query(totals, nil).Get("claimTotals")
	for i, phase := range groups.Strings("phase") {
		want += phase + ";" + groups.Strings("count")[i] + ";" + strings.Replace(groups.Strings("principal.amount")[i], ".", ",", 1) + "\n"
	}
	rig.Equal(t, len(groups.Strings("phase")) > 0, true)
	rig.Equal(t, d.succeed(totals), asCSV(want))

	// Lists of one row stand side by side, so that no amount is written twice.
	for _, number := range []string{"030 1", "030 2"} {
		r.Agent().Succeed("addContact", vars{"personId": "per_demo10002", "kind": "PHONE", "value": number}, "")
	}
	rig.Equal(t, d.succeed(`{ persons(filter: {search: "mueller"}) { nodes { name contacts { kind } bills(first: 2) { totalCount nodes { unit open { amount } } } } } }`),
		asCSV("name;contacts.kind;bills.totalCount;bills.unit;bills.open.amount\nMüller;EMAIL;3;kWh;0,00\nMüller;PHONE;3;kWh;0,00\nMüller;PHONE;3;;\n"))
}
