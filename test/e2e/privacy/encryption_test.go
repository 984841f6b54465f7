//go:build unix

package privacy_test

import (
	"encoding/hex"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/datakey"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const (
	dataKey = "STADTTOR_DATA_KEY"
	// These are in the seeded IBANs, and in each credit report's XML and PDF.
	seededAccounts, reportXML, reportPDF = "88888888000420", "identificationnumber", "%PDF"

	protectedData = `{ person(id: "per_demo10001") { bankAccounts { iban } operations(first: 1) { nodes { id } }
		creditReports { nodes { id solvencyIndex content { __typename } } } notices { nodes { body } } } }`
)

func command(t *testing.T, r *rig.Rig, args ...string) (status int, output string) {
	t.Helper()
	var environment []string
	for name, setting := range r.Settings {
		environment = append(environment, name+"="+setting)
	}
	var out strings.Builder
	return cli.Run(t.Context(), args, cli.Process{Environment: environment, Stdout: &out, Stderr: &out}), out.String()
}

// copyOfDatabase returns the bytes of a backup, or of a pg_dump.
func copyOfDatabase(t *testing.T, r *rig.Rig) string {
	t.Helper()
	if url := r.Settings["STADTTOR_DATABASE_URL"]; db.IsPostgres(url) {
		dumped, err := exec.Command(servers.PostgresProgram(t, "pg_dump"), url).Output()
		rig.Must(t, err)
		return string(dumped)
	}
	path := filepath.Join(t.TempDir(), "backup.db")
	if status, output := command(t, r, "backup", path); status != 0 {
		t.Fatal(output)
	}
	copied, err := os.ReadFile(path)
	rig.Must(t, err)
	return string(copied)
}

// readable returns those of the secrets that a copy shows. pg_dump writes binary columns in hexadecimal.
func readable(t *testing.T, r *rig.Rig, secrets ...string) []string {
	t.Helper()
	copied, found := copyOfDatabase(t, r), []string{}
	for _, secret := range secrets {
		if strings.Contains(copied, secret) || strings.Contains(copied, hex.EncodeToString([]byte(secret))) {
			found = append(found, secret)
		}
	}
	return found
}

func accountOf(r *rig.Rig, iban string) (id rig.JSON) {
	for _, account := range r.Customer("10001").Query(`{ me { bankAccounts { id iban } } }`, nil).Get("me.bankAccounts").List() {
		if account.Get("iban").String() == iban {
			id = account.Get("id")
		}
	}
	return id
}

func plantSecrets(r *rig.Rig) {
	r.Agent().Succeed("changeBankAccount", newAccount(r, company), "")
	r.Agent().Succeed("createDebitSession", vars{"personId": company, "bankAccountId": accountOf(r, plantedIBAN), "amount": rig.Euros("12"), "title": "Probe"}, "")
	// The IBAN is another's now, so this request is stored for staff.
	r.Agent().TaskOf(r.Customer("10002").Mutate("changeBankAccount", newAccount(r, household), ""))
	r.Agent().Succeed("orderCreditReport", vars{"personId": company, "legitimateInterest": "CLAIM"}, "")
}

func TestACopyOfTheDatabaseShowsNoIBANAndNoCreditReport(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	plantSecrets(r)
	rig.Equal(t, readable(t, r, plantedIBAN[12:], seededAccounts, reportXML, reportPDF, plantedName), []string{plantedName})
	rig.Contains(t, r.Agent().Query(protectedData, nil).String(), plantedIBAN, seededAccounts, "CreditReportContent")
	rig.Contains(t, r.Agent().Query(`{ exportPerson(id: "per_demo10001") { json } }`, nil).String(), plantedIBAN)
}

// withoutKey starts a gateway on a database that has never had a key.
func withoutKey(t *testing.T) *rig.Rig {
	r := rig.Prepare(t, rig.Options{})
	r.Settings["STADTTOR_DATABASE_URL"] = servers.Database(t)
	delete(r.Settings, dataKey)
	r.Gateway = r.StartGateway()
	return r
}

func TestExistingDataIsEncryptedAndTheKeyRotatedBesideAGateway(t *testing.T) {
	t.Parallel()
	r := withoutKey(t)
	created := r.Agent().Succeed("createPerson", vars{"kind": "LEGAL", "name": "Quast GmbH", "address": newAddress}, "person { id }")
	r.Agent().Succeed("changeBankAccount", newAccount(r, created.Get("person.id").String()), "")
	checkState := func(finding string, shows ...string) {
		t.Helper()
		_, output := command(t, r, "check")
		rig.Contains(t, strings.Join(strings.Fields(output), " "), "Data key "+finding)
		rig.Equal(t, readable(t, r, plantedIBAN), append([]string{}, shows...))
		r.Agent().Query(fmt.Sprintf(`{ persons(filter: {search: %q}) { nodes { bankAccounts { iban } } } }`, plantedIBAN), nil).
			Get("persons.nodes").Is(fmt.Sprintf(`[{"bankAccounts": [{"iban": %q}]}]`, plantedIBAN))
	}
	encrypt := func(wantStatus int, want string) {
		t.Helper()
		status, output := command(t, r, "encrypt")
		rig.Contains(t, output, want)
		rig.Equal(t, status, wantStatus)
	}
	checkState("off - IBANs and credit reports are readable", plantedIBAN)

	_, first := command(t, r, "data-key")
	r.Settings[dataKey] = first
	encrypt(1, "start the gateway with this key first")
	r.Restart()
	checkState("fine - older data", plantedIBAN)
	encrypt(0, "Everything is now under the first key")
	checkState("fine Redis")
	encrypt(0, "Values encrypted: 0.")

	second := datakey.Generate()
	r.Settings[dataKey] = second + "," + first
	r.Restart()
	checkState("fine - older data")
	encrypt(0, "Everything is now under the first key")
	r.Settings[dataKey] = second
	r.Restart()
	checkState("fine Redis")
}

func TestAMissingOrWrongKeyStopsStartUpAndChangesNothing(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	before := r.Agent().Query(`{ person(id: "per_demo10001") { bankAccounts { iban } } }`, nil).String()
	r.Shutdown()
	facts := func() []string {
		database, err := db.Inspect(t.Context(), r.Settings["STADTTOR_DATABASE_URL"])
		rig.Must(t, err)
		defer database.Close()
		all, err := db.Values[string](database.Read(t.Context()), `SELECT name || value FROM facts ORDER BY name`)
		rig.Must(t, err)
		return all
	}
	known := facts()
	for key, want := range map[string]string{"": "the database is encrypted", datakey.Generate(): "the database needs the key with the id"} {
		variables := maps.Clone(r.Settings)
		variables[dataKey] = key
		settings, err := config.Parse(variables)
		rig.Must(t, err)
		_, err = app.Open(t.Context(), settings, app.Options{Logger: slog.New(slog.DiscardHandler)})
		rig.Contains(t, fmt.Sprint(err), dataKey, want)
	}
	rig.Equal(t, facts(), known)
	r.Gateway = r.StartGateway()
	r.Agent().Query(`{ person(id: "per_demo10001") { bankAccounts { iban } } }`, nil).Is(before)
}

func TestAnIBANThatIsMovedToAnotherRowIsNotShown(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	rig.Must(t, r.App.DB.Update(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(`UPDATE bank_accounts SET iban = (SELECT MIN(iban) FROM bank_accounts WHERE person_id = ?) WHERE person_id = ?`, company, household)
	}))
	response := r.Customer("10002").Do(`{ me { bankAccounts { iban } } }`, nil)
	rig.Equal(t, response.Codes(), []string{"INTERNAL"})
	lacks(t, "the answer", response.Text, seededAccounts)
}

// The rest of a request is readable elsewhere, so its plain hash would confirm a guess at the IBAN.
func TestACopyOfTheDatabaseShowsNoHashOfARequest(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	id := r.Agent().Succeed("changeBankAccount", newAccount(r, company), "").Get("operation.id").String()
	var hash string
	rig.Must(t, r.App.DB.Update(t.Context(), func(tx *db.Tx) error {
		rows, err := tx.Dump("operations", db.Eq("id", id))
		rig.Must(t, err)
		err = tx.DB().Decrypt("operations", rows[0])
		hash = fmt.Sprint(rows[0]["input_hash"])
		return err
	}))
	rig.Equal(t, len(hash), 64)
	rig.Equal(t, readable(t, r, hash), []string{})
}

func TestLinksAreSignedWithTheDataKey(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const invoice = "pin_pkc_demo10001.1"
	status := func(url string) int {
		response, err := http.Get(url)
		rig.Must(t, err)
		defer response.Body.Close()
		return response.StatusCode
	}
	stored, err := db.Metadata(r.App.DB.Read(t.Context()), "key of document links")
	rig.Must(t, err)
	claims := jwt.RegisteredClaims{Subject: invoice, ExpiresAt: jwt.NewNumericDate(r.Now().Add(time.Minute))}
	withoutDataKey, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(stored))
	rig.Must(t, err)
	rig.Equal(t, status(r.URL+download.Path+withoutDataKey), http.StatusNotFound)

	link := r.Customer("10001").Query(`{ node(id: "`+invoice+`") { ... on ParkingInvoice { pdf { url } } } }`, nil).Get("node.pdf.url").String()
	r.Settings[dataKey] = datakey.Generate() + "," + r.Settings[dataKey]
	r.Restart()
	rig.Equal(t, status(link), http.StatusOK)
}
