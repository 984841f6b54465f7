//go:build unix

// Package account_test tests the work that spans vendors, from GraphQL to their wires.
package account_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	parksim "github.com/stadttor/stadttor/connectors/entervo/sim"
	claimsim "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	debitsim "github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type vars = rig.Vars

// The sandbox's customers and their debts.
const (
	// The company owes 195.00 on an invoice and 217.40 on a claim.
	company        = "10001"
	companyInvoice = "pin_pkc_demo10001.2"
	// The household owes 65.00 on an invoice that is due in eight days, and has paid another.
	household   = "10002"
	openInvoice = "pin_pkc_demo10002.4"
	paidInvoice = "pin_pkc_demo10002.3"
	// The defaulter owes 56.10 and a fee of 3.00 on a debit.
	defaulter         = "10003"
	returnedDebit     = "dbt_demo10003past"
	returnedReference = "demo10003past"

	day = 24 * time.Hour
)

func personOf(number string) string { return "per_demo" + number }

// town is a gateway whose vendors move on only when a test says so.
type town struct {
	*rig.Rig
	t    *testing.T
	bank *debitsim.Environment
}

func start(t *testing.T, settings ...string) town {
	t.Helper()
	return startWith(t, rig.Options{Pace: 1000 * day}, settings...)
}

// startWith takes settings as NAME=value.
func startWith(t *testing.T, options rig.Options, settings ...string) town {
	t.Helper()
	t.Parallel()
	options.Settings = map[string]string{"ACCOUNT_POLL": "200ms", "MEDIAFINANZ_POLL": "400ms"}
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		options.Settings[name] = text
	}
	r := rig.Start(t, options)
	return town{r, t, r.Micropayment.Test()}
}

// eventually waits until read gives want, and otherwise fails with the difference.
func (w town) eventually(read func() []string, want ...string) {
	w.t.Helper()
	var got []string
	defer func() {
		if !slices.Equal(got, want) {
			w.t.Logf("got %q, want %q", got, want)
		}
	}()
	servers.Until(w.t, "the answer is right", func() bool {
		got = read()
		return slices.Equal(got, want)
	})
}

// lines gives each item of a list as its values at the paths.
func lines(list rig.JSON, paths ...string) (all []string) {
	for _, item := range list.List() {
		var words []string
		for _, path := range paths {
			words = append(words, item.Get(path).String())
		}
		all = append(all, strings.Join(words, " "))
	}
	return all
}

func (w town) balance(number string) rig.JSON {
	w.t.Helper()
	return w.Customer(number).Query(`{ me { balance { open { amount } knownOpen { amount } covers missing
		items { vendor stage open { amount } subject { id } freshness { stale } } } } }`, nil).Get("me.balance")
}

// owes waits until a customer sees this sum, made of items such as "ENTERVO INVOICED 65.00".
func (w town) owes(number, sum string, items ...string) {
	w.t.Helper()
	w.eventually(func() []string {
		balance := w.balance(number)
		return append(lines(balance.Get("items"), "vendor", "stage", "open.amount"), balance.Get("open.amount").String())
	}, append(items, sum)...)
}

func (w town) unbooked() rig.JSON {
	w.t.Helper()
	return w.Analyst().Query(`{ unbookedPayments { nodes { id amount { amount } receivedBy missingAt reason operation { id } } } }`, nil).
		Get("unbookedPayments.nodes")
}

// staffSee waits until the list of unbooked payments has these, such as "65.00 MICROPAYMENT ENTERVO NO_VENDOR_CALL".
func (w town) staffSee(payments ...string) {
	w.t.Helper()
	w.eventually(func() []string { return lines(w.unbooked(), "amount.amount", "receivedBy", "missingAt", "reason") }, payments...)
}

func (w town) closeFirstPayment() {
	w.t.Helper()
	w.Agent().Succeed("closeUnbookedPayment", vars{"paymentId": w.unbooked().Get("0.id")}, "")
}

func (w town) invoice(id, selection string) rig.JSON {
	w.t.Helper()
	return w.Agent().Query(`query($id: ID!) { node(id: $id) { ... on ParkingInvoice { `+selection+` } } }`, vars{"id": id}).Get("node")
}

func (w town) parkingNumber(customer string) int {
	w.t.Helper()
	number, err := strconv.Atoi(w.Agent().Query(`query($id: ID!) { contract(id: $id) { number } }`, vars{"id": "pkc_demo" + customer}).Get("contract.number").String())
	rig.Must(w.t, err)
	return number
}

// linkAnew gives the household's parking contract, and so its invoices, new ids. It returns the contract's.
func (w town) linkAnew() string {
	w.t.Helper()
	number := strconv.Itoa(w.parkingNumber(household))
	w.Admin().Succeed("unlinkParkingContract", vars{"contractId": "pkc_demo10002"}, "")
	return w.Agent().Succeed("linkParkingContract", vars{"personId": personOf(household), "number": number}, "contract { id }").Get("contract.id").String()
}

// addOverdue gives the household an invoice that is a month old.
func (w town) addOverdue(cents int64) (id string, number int64) {
	w.t.Helper()
	number, err := w.Entervo.AddInvoice(parksim.Invoice{ContractID: w.parkingNumber(household), Date: w.Now().Add(-30 * day), Items: []parksim.Sale{
		{ArticleID: 10100, ArticleName: "Monatspauschale", Quantity: 1, TotalCents: cents},
	}})
	rig.Must(w.t, err)
	return "pin_pkc_demo10002." + strconv.FormatInt(number, 10), number
}

// pay has the household pay an invoice, and returns the debit.
func (w town) pay(invoice string) (id, reference string) {
	w.t.Helper()
	session := w.Customer(household).Succeed("payInvoice", vars{"invoiceId": invoice}, "debitSession { id reference }").Get("debitSession")
	return session.Get("id").String(), session.Get("reference").String()
}

// bounce has the household pay its open invoice, and the bank return the debit.
func (w town) bounce() (id, reference string) {
	w.t.Helper()
	id, reference = w.pay(openInvoice)
	rig.Must(w.t, w.bank.Charge(reference))
	rig.Must(w.t, w.bank.Return(reference, "Konto nicht gedeckt"))
	w.owes(household, "68.00", "MICROPAYMENT RETURNED 68.00")
	return id, reference
}

func (w town) handing(debt string) vars { return vars{"debtId": debt, "lastReminderDate": w.Today()} }

// handOver returns the claim's file number.
func (w town) handOver(debt string) string {
	w.t.Helper()
	return w.Agent().Succeed("handOverToCollection", w.handing(debt), "claim { fileNumber }").Get("claim.fileNumber").String()
}

func (w town) file(number string) claimsim.Claim {
	w.t.Helper()
	claim, found := w.MediaFinanz.Claim(number)
	if !found {
		w.t.Fatalf("mediaFinanz has no file %s", number)
	}
	return claim
}

// refused checks that a mutation gets one user error, "CODE input.path: message", and that nothing is sent.
func (w town) refused(client *rig.Client, mutation string, input vars, want string) {
	w.t.Helper()
	sent := func() int {
		return w.Micropayment.Count(debitsim.OpSessionCreate) + w.MediaFinanz.Count(claimsim.OpNewClaim)
	}
	before := sent()
	payload := client.Mutate(mutation, input, "")
	payload.Get("operation").Is(`null`)
	rig.Equal(w.t, strings.Join(rig.Complaints(payload.Get("userErrors")), ", ")+": "+payload.Get("userErrors.0.message").String(), want)
	rig.Equal(w.t, sent(), before)
}

func (w town) german(number string) *rig.Client {
	client := w.Customer(number)
	client.Header.Set("Accept-Language", "de-DE,de;q=0.9,en;q=0.5")
	return client
}

func euros(cents int64) string { return value.Euros(cents).Amount().String() }
