//go:build unix

package importer_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
)

func TestBillsFollowTheExport(t *testing.T) {
	o := start(t)
	o.imports("persons", o.template("persons"), "2 added")
	o.imports("utility-contracts", o.template("utility-contracts"), "2 added")
	monday := time.Now().Add(-72 * time.Hour).Truncate(time.Second)
	example := o.template("bills")
	o.imports("bills", example, "3 added", asOf(monday))
	erika := o.Customer("0090001")
	newest := func(selection string) rig.JSON {
		rig.Must(t, o.App.Log.CatchUp(t.Context()))
		return erika.Query(`{ me { bills(first: 1) { nodes { `+selection+` } } } }`, nil).Get("me.bills.nodes.0")
	}
	exportedAt := func() time.Time {
		at, err := time.Parse(time.RFC3339, newest("freshness { asOf }").Get("freshness.asOf").String())
		rig.Must(t, err)
		return at
	}
	newest(`number amount { amount } open { amount } issuedOn dueOn periodFrom periodUntil consumption unit contract { number } documentUrl`).Is(`{
		"number": "R-2026-90001", "amount": {"amount": "981.60"}, "open": {"amount": "-38.40"}, "issuedOn": "2026-01-14", "dueOn": "2026-01-28",
		"periodFrom": "2025-01-01", "periodUntil": "2025-12-31", "consumption": "2546", "unit": "kWh", "contract": {"number": "V-90001"}, "documentUrl": null}`)
	rig.Equal(t, exportedAt().Equal(monday), true)

	// What is still open is marked with each export's time.
	tuesday := monday.Add(24 * time.Hour)
	o.imports("bills", example, "0 added, 0 changed, 3 unchanged", asOf(tuesday))
	rig.Equal(t, exportedAt().Equal(tuesday), true)

	o.imports("bills", lines("Kundennummer;Rechnungsnummer;Betrag;Offen;Einheit", "0090001;R-2026-90001;981,60;0;KWH."), "1 changed")
	o.imports("bills", example, "line 3: the gateway's value was kept for: bill, from a newer export", asOf(tuesday))
	newest("open { amount } unit contract { number }").Is(`{"open": {"amount": "0.00"}, "unit": "kWh", "contract": {"number": "V-90001"}}`)

	const byID = `query($id: ID!) { node(id: $id) { ... on Bill { number } } }`
	id := vars{"id": newest("id").Get("id")}
	erika.Query(byID, id).Is(`{"node": {"number": "R-2026-90001"}}`)
	o.Customer("0090002").Query(byID, id).Is(`{"node": null}`)

	o.refuses("bills", lines("customer_number;bill_number;amount;period_from;period_until;open",
		"0090002;R-2026-90001;1;;;", "4711;A;1;;;", "0090001;B;;;;", "0090001;C;1;02.01.2025;01.01.2025;0,125", "0090001;C;1;;;"),
		"line 2, column bill_number: the bill belongs to another person", "line 3, column customer_number: no person has",
		"line 4, column amount: a value is required", "line 5, column period_until: the period ends before it begins",
		"line 5, column open: An amount has at most two decimals", "line 6, column bill_number: line 5 has it too")
}

func TestOnlyARecentBillAfterTheFirstImportIsNews(t *testing.T) {
	o := start(t)
	file := func(rows ...string) string {
		return lines(append([]string{"Kundennummer;Rechnungsnummer;Betrag;Datum"}, rows...)...)
	}
	today := o.Today().String()
	agent := o.Agent()
	events := agent.Subscribe(`subscription($after: String) { events(after: $after, kinds: [BILL_ISSUED]) { subject { ... on Bill { number } } } }`,
		vars{"after": agent.Query(`{ eventCursor }`, nil).Get("eventCursor")})
	defer events.Close()

	o.imports("bills", file("10001;first;1;"+today), "1 added", "--dry-run")
	o.imports("bills", file("10001;first;1;"+today), "1 added")
	o.imports("bills", file("10001;silent;1;"+today), "1 added", "--no-notices")
	o.imports("bills", file("10001;first;2;"+today, "10001;old;1;"+o.Today().AddDays(-47).String(), "10001;new;1;"+today, "10002;undated;1;"), "3 added, 1 changed")
	events.Next().Get("events.subject.number").Is(`"new"`)
	events.Next().Get("events.subject.number").Is(`"undated"`)
}

func TestABillsPDFComesOnlyFromTheDocumentsFolder(t *testing.T) {
	t.Parallel()
	outside := t.TempDir()
	folder, secret := filepath.Join(outside, "documents"), filepath.Join(outside, "other.pdf")
	rig.Must(t, sandbox.WriteDocuments(folder, 3))
	rig.Must(t, os.Mkdir(filepath.Join(folder, "2026"), 0o700))
	rig.Must(t, os.WriteFile(filepath.Join(folder, "2026", "Müller 1.pdf"), []byte("%PDF-own"), 0o600))
	rig.Must(t, os.WriteFile(secret, []byte("%PDF-other"), 0o600))
	rig.Must(t, os.Symlink(secret, filepath.Join(folder, "link.pdf")))
	o := &office{rig.Start(t, rig.Options{Settings: map[string]string{"DOCUMENTS_DIR": folder}}), t}
	link := func() string {
		rig.Must(t, o.App.Log.CatchUp(t.Context()))
		return o.Customer("10002").Query(`{ me { bills(first: 1) { nodes { documentUrl } } } }`, nil).Get("me.bills.nodes.0.documentUrl").String()
	}
	open := func(url string) (int, string) {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
		rig.Must(t, err)
		response, err := http.DefaultClient.Do(request)
		rig.Must(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		rig.Must(t, err)
		return response.StatusCode, string(body)
	}
	_, seeded := open(link())
	rig.Equal(t, strings.HasPrefix(seeded, "%PDF-1.4"), true)

	file := func(path string) string { return lines("Kundennummer;Rechnungsnummer;Betrag;PDF", "10002;R/1;1;"+path) }
	for _, path := range []string{`2026\Müller 1.pdf`, "./2026/Müller 1.pdf", filepath.Join(folder, "2026", "Müller 1.pdf")} {
		o.imports("bills", file(path), "0 changed")
		_, content := open(link())
		rig.Equal(t, content, "%PDF-own")
	}
	for path, cause := range map[string]string{
		"../other.pdf": "leads out of", `2026\..\..\other.pdf`: "leads out of", secret: "leads out of", `C:\Rechnungen\1.pdf`: "leads out of",
		"link.pdf": "escapes", "2026": "is no file",
	} {
		o.refuses("bills", file(path), "line 2, column PDF", cause)
	}

	o.imports("bills", file("later.pdf"), "the documents folder does not have this file")
	url := link()
	status, _ := open(url)
	rig.Equal(t, status, http.StatusNotFound)
	rig.Must(t, os.Symlink(secret, filepath.Join(folder, "later.pdf")))
	status, _ = open(url)
	rig.Equal(t, status, http.StatusServiceUnavailable)
	o.Advance(10 * time.Minute)
	status, _ = open(url)
	rig.Equal(t, status, http.StatusGone)
}
