//go:build unix

package access_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app/cli"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

const issueCode = `mutation($id: ID!) { issueActivationCode(input: {personId: $id}) { code expiresAt userErrors { code field } } }`

var wrongCode, noAttempts = []string{"INVALID input.code"}, []string{"CONFLICT"}

func (w town) code(person string) string {
	return w.Agent().Query(issueCode, vars{"id": person}).Get("issueActivationCode.code").String()
}

func claim(number, code string) vars { return vars{"customerNumber": number, "code": code} }

// local is a login with no person whose token outlasts a moved clock.
func (w town) local(subject string) *rig.Client {
	return w.As(auth.Caller{Role: auth.Customer, Subject: subject})
}

func TestACodeWorksOnce(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	replaced, code, bert := w.code(household), w.code(household), w.visitor("bert")
	rig.Equal(t, bert.Refused("redeemActivationCode", claim("10002", replaced)), wrongCode)
	rig.Equal(t, bert.Refused("redeemActivationCode", claim("10003", code)), wrongCode)

	typed := " " + strings.NewReplacer("-", "", "0", "o", "1", "l ").Replace(strings.ToLower(code))
	query, variables := rig.Mutation("redeemActivationCode", "once", claim(" 10002 ", typed), "person { id verification }")
	first := bert.Query(query, variables)
	first.Get("payload.person").Is(`{"id": "` + household + `", "verification": "VERIFIED"}`)
	bert.Query(query, variables).Is(first.String())
	rig.Equal(t, me(bert), household)
	rig.Equal(t, w.visitor("carl").Refused("redeemActivationCode", claim("10002", code)), wrongCode)

	w.Agent().Succeed("unlinkLogin", w.link(household, "bert"), "")
	bert.Query(query, variables).Get("payload.person").Is(`null`)
	rig.Equal(t, me(bert), "null")
	trail := w.Admin().Query(`{ auditTrail(filter: {personId: "`+household+`"}) { nodes { field } } }`, nil)
	rig.Contains(t, trail.String(), "issueActivationCode", "redeemActivationCode")
}

func TestACodeIsStoredHashedAndExpires(t *testing.T) {
	t.Parallel()
	w := start(t, settings{"ACTIVATION_CODE_LIFETIME": "48h"})
	used, late := w.code(household), w.code(neighbour)
	w.local("bert").Succeed("redeemActivationCode", claim("10002", used), "")
	kept := w.dump(t) + w.Logs()
	for _, code := range []string{used, late} {
		rig.Equal(t, strings.Contains(kept, code) || strings.Contains(kept, strings.ReplaceAll(code, "-", "")), false)
	}
	w.Advance(49 * time.Hour)
	rig.Equal(t, w.local("carl").Refused("redeemActivationCode", claim("10003", late)), wrongCode)
}

func TestAttemptsAreFew(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	code := w.code(household)
	for i := range 10 {
		rig.Equal(t, w.local("greedy").Refused("redeemActivationCode", claim(strconv.Itoa(i), "guess")), wrongCode)
	}
	rig.Equal(t, w.local("greedy").Refused("redeemActivationCode", claim("10002", code)), noAttempts)

	// A crowd gets ten guesses at one number, and the same answers whether or not it exists.
	crowd := func(number string) []string {
		answers := make([]string, 14)
		together(len(answers), func(i int) {
			query, variables := rig.Mutation("redeemActivationCode", number, claim(number, "guess"), "person { id }")
			response, err := w.local("guest"+strconv.Itoa(i)).Try(t.Context(), query, variables)
			if answers[i] = response.Text; err != nil {
				t.Error(err)
			}
		})
		slices.Sort(answers)
		return answers
	}
	answers := crowd("10002")
	rig.Equal(t, answers, crowd("77777"))
	rig.Equal(t, strings.Count(strings.Join(answers, ""), "INVALID"), 10)
	rig.Equal(t, w.local("bert").Refused("redeemActivationCode", claim("10002", code)), noAttempts)

	w.local("bert").Succeed("redeemActivationCode", claim("10002", w.code(household)), "")
	w.Advance(25 * time.Hour)
	w.local("greedy").Succeed("redeemActivationCode", claim("10003", w.code(neighbour)), "")
}

func TestAskingForACodeShowsNothing(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	w.Agent().Mutate("removeContact", vars{"contactId": "con_demo10002"}, "").Get("userErrors").Is(`[]`)
	ask := func(subject, number string) string {
		return w.visitor(subject).Query(`mutation($number: String!, $key: String!) { requestActivationCode(input: {customerNumber: $number}, idempotencyKey: $key) {
			operation { status kind person { id } steps { id } } userErrors { code } } }`, vars{"number": number, "key": w.Now().String()}).String()
	}
	for range 5 {
		rig.Equal(t, ask("bert", "10002"), ask("carl", "77777"))
	}
	rig.Contains(t, ask("bert", "10003"), "CONFLICT")
	w.awaitCodeRequests(t)
	w.Agent().Eventually(`{ tasks(filter: {kind: ACTIVATION_LETTER}) { totalCount } }`, nil, "tasks.totalCount", "1")
	w.code(household)
	w.tasks(household, "ACTIVATION_LETTER").Is(`[]`)
}

func TestRedeemingVerifiesTheLogin(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	twin, carer := w.visitor("twin"), w.visitor("carer")
	id, carerID := signUp(twin, w.twin()), signUp(carer, newcomer("Öztürk"))
	rig.Equal(t, rig.Complaints(w.Agent().Query(issueCode, vars{"id": id}).Get("issueActivationCode.userErrors")), []string{"CONFLICT input.personId"})
	twin.Succeed("redeemActivationCode", claim("10002", w.code(household)), "person { id }").Get("person.id").Is(`"` + household + `"`)
	twin.Succeed("changeBankAccount", paying(household, freshIBAN), "")
	rig.Equal(t, myAccounts(twin), []string{household})
	w.tasks(id, "SIGN_UP").Is(`[]`)

	// Someone else's code does not vouch for an application in one's own name.
	application := w.apply(carer, carerID)
	carer.Succeed("redeemActivationCode", claim("10003", w.code(neighbour)), "")
	rig.Equal(t, myAccounts(carer), []string{neighbour, carerID})
	w.Agent().TaskOf(application)
}

// run runs a command on the gateway's database, and returns its exit status and all that it printed.
func (w town) run(t *testing.T, args ...string) (int, string) {
	var printed strings.Builder
	process := cli.Process{Stdout: &printed, Stderr: &printed}
	for name, setting := range w.Settings {
		process.Environment = append(process.Environment, name+"="+setting)
	}
	return cli.Run(t.Context(), args, process), printed.String()
}

func TestAMailing(t *testing.T) {
	t.Parallel()
	w := start(t, nil)
	signUp(w.visitor("anne"), newcomer("Öztürk"))
	w.Agent().Succeed("linkLogin", w.link(company, "boss"), "")
	file := filepath.Join(t.TempDir(), "letters.csv")
	status, printed := w.run(t, "activation-codes", "-o", file)
	rig.Equal(t, printed, "Wrote "+file+". Codes: 2.\n")
	rig.Equal(t, status, 0)

	// Neither of these invalidates the letters.
	_, printed = w.run(t, "activation-codes", "-o", file)
	rig.Contains(t, printed, "--replace")
	_, printed = w.run(t, "activation-codes", "-o", file, "--customer", "10002,77777")
	rig.Contains(t, printed, "77777")

	text, err := os.ReadFile(file)
	rig.Must(t, err)
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = ';'
	rows, err := reader.ReadAll()
	rig.Must(t, err)
	rig.Equal(t, rows[1][:5], []string{"10002", "", "", "Käthe", "Müller"})

	_, token := w.run(t, "token", "--role", "CUSTOMER", "--subject", "visitor")
	visitor := w.WithToken(strings.TrimSpace(token))
	rig.Equal(t, me(visitor), "null")
	visitor.Succeed("redeemActivationCode", claim("10002", rows[1][slices.Index(rows[0], "code")]), "")
	rig.Equal(t, me(visitor), household)
}

// dump returns all that the database holds.
func (w town) dump(t *testing.T) string {
	var all strings.Builder
	rig.Must(t, w.App.DB.Update(t.Context(), func(tx *db.Tx) error {
		tables, err := tx.Tables()
		for _, table := range tables {
			rows, err := tx.Dump(table, db.Cond{})
			rig.Must(t, err)
			fmt.Fprintln(&all, rows)
		}
		return err
	}))
	return all.String()
}
