//go:build unix

package debit_test

import (
	"testing"

	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func newAddress(number, street string) vars {
	return vars{"personId": personOf(number), "address": vars{"street": street, "houseNumber": "3", "postalCode": "04998", "city": "Groß Beispielau"}}
}

func newAccount(number string, account vars) vars {
	return vars{"personId": personOf(number), "bankAccount": account, "mandate": vars{"reference": "M-NEW", "signedOn": signedOn}}
}

func TestAPersonsChangesReachTheirCustomer(t *testing.T) {
	t.Parallel()
	w := start(t)
	const held = "debitCustomer { address { company street postalCode city } bankAccount { iban bic holder bankName barred } }"
	w.person(company, held).Get("debitCustomer.address").Is(`null`)
	w.wasSent(sim.OpAddressGet, form{"customerId": "kunde10001"})
	w.wasSent(sim.OpBankAccountGet, form{"customerId": "kunde10001"})

	w.Customer(company).Succeed("changeAddress", newAddress(company, "Römerweg"), "")
	w.wasSent(sim.OpAddressSet, form{
		"customerId": "kunde10001", "company": "Bäckerei Schäfer & Söhne GmbH", "street": "Römerweg 3", "zip": "04998", "city": "Groß Beispielau", "country": "DE",
	})
	iban := ibanOf("7700001")
	w.Customer(company).Succeed("changeBankAccount", newAccount(company, vars{"iban": iban, "bic": "TESTDE00XXX", "holder": "Käthe Schäfer"}), "")
	w.wasSent(sim.OpBankAccountSet, form{"customerId": "kunde10001", "iban": iban, "bic": "TESTDE00XXX", "accountHolder": "Käthe Schäfer"})

	w.person(company, held).Get("debitCustomer").Is(`{
		"address": {"company": "Bäckerei Schäfer & Söhne GmbH", "street": "Römerweg 3", "postalCode": "04998", "city": "Groß Beispielau"},
		"bankAccount": {"iban": "` + iban + `", "bic": "TESTDE00XXX", "holder": "Käthe Schäfer", "bankName": "Testbank", "barred": false}}`)

	w.Agent().Succeed("changeAddress", newAddress(newcomer, "Römerweg"), "")
	rig.Equal(t, w.Micropayment.Count(sim.OpAddressSet), 1)
}

func TestACustomersContactAndParametersChangeInPart(t *testing.T) {
	t.Parallel()
	w := start(t)
	who := vars{"personId": personOf(household)}
	w.Agent().Succeed("setDebitCustomerContact", rig.With(who, vars{"email": "k+m@example.org", "phone": "+49 30 23125 1"}), "")
	w.Agent().Succeed("setDebitCustomerContact", rig.With(who, vars{"phone": nil, "mobile": "0171 3920001"}), "")
	w.wasSent(sim.OpContactDataSet, form{"customerId": "kunde10002", "phone": "", "mobile": "0171 3920001"})
	w.Agent().Succeed("setDebitCustomerParameters", rig.With(who, vars{"parameters": []vars{{"key": "tariff", "value": "Öko=1&error=0"}}}), "")
	w.wasSent(sim.OpCustomerSet, form{"customerId": "kunde10002", "freeParams[tariff]": "Öko=1&error=0"})

	w.person(household, "debitCustomer { contact { email phone mobile } parameters { key value } }").Get("debitCustomer").
		Is(`{"contact": {"email": "k+m@example.org", "phone": null, "mobile": "0171 3920001"}, "parameters": [{"key": "tariff", "value": "Öko=1&error=0"}]}`)
	w.wasSent(sim.OpContactDataGet, form{"customerId": "kunde10002"})
	w.wasSent(sim.OpCustomerGet, form{"customerId": "kunde10002"})
}

func TestACustomerWhoseCreationWentUnansweredIsNotCreatedTwice(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.Micropayment.Inject(simkit.Fault{Op: sim.OpCustomerCreate, DropAnswer: true})
	created := w.Agent().Mutate("createDebitSession", newDebit(newcomer, "5"), "")
	w.passDeadline(created, "NOT_SENT")
	w.Agent().Await(created, "SUCCEEDED")
	rig.Equal(t, w.Micropayment.Count(sim.OpCustomerCreate), 2)
	rig.Equal(t, w.Micropayment.Applied(sim.OpCustomerCreate, "stdemo10004"), 1)
}

func TestBanksAndAccountsAreLookedUp(t *testing.T) {
	t.Parallel()
	w := start(t)
	const byIBAN = `query($iban: String) { bankName(iban: $iban) }`
	w.Customer(company).Query(byIBAN, vars{"iban": "de89 8888 8888 1234 5678 90"}).Is(`{"bankName": "Testbank"}`)
	w.wasSent(sim.OpBankCheck, form{"iban": "DE89888888881234567890"})
	w.Analyst().Query(`{ bankName(bankCode: "99999999") }`, nil).Is(`{"bankName": null}`)
	w.wasSent(sim.OpBankCheck, form{"bankCode": "99999999"})
	rig.Equal(t, w.Analyst().Do(byIBAN, vars{"iban": "DE88"}).Codes(), []string{"BAD_USER_INPUT"})
	rig.Equal(t, w.Analyst().Do(byIBAN, nil).Codes(), []string{"BAD_USER_INPUT"})

	const check = `query($iban: String!) { debitAccountCheck(iban: $iban) { valid bankName barred } }`
	w.Analyst().Query(check, vars{"iban": ibanOf("7700001")}).Get("debitAccountCheck").Is(`{"valid": true, "bankName": "Testbank", "barred": false}`)
	w.wasSent(sim.OpBankAccountCheck, form{"iban": ibanOf("7700001")})
	w.Analyst().Query(check, vars{"iban": value.NewIBAN("DE", "999999990000000001")}).Get("debitAccountCheck.valid").Is(`false`)
	w.nothingChanged()
}

func TestABarredAccountIsNotDebited(t *testing.T) {
	t.Parallel()
	w := start(t)
	iban := ibanOf("4200000")
	w.Agent().Succeed("setDebitAccountBarred", vars{"iban": iban, "barred": true}, "")
	w.wasSent(sim.OpBankAccountBar, form{"iban": iban, "barStatus": "BARRED"})
	w.failure("createDebitSession", newDebit(company, "5")).Get("0.vendorCode").Is(`"BARRED"`)
	w.failure("approveDebitSession", approval(openDebit, "84.50")).Get("0.vendorCode").Is(`"BARRED"`)
	rig.Equal(t, w.Micropayment.Count(sim.OpSessionCreate)+w.Micropayment.Count(sim.OpSessionApprove), 0)

	w.Agent().Succeed("setDebitAccountBarred", vars{"iban": iban, "barred": false}, "")
	w.wasSent(sim.OpBankAccountBar, form{"iban": iban, "barStatus": "ALLOWED"})
	w.Agent().Succeed("approveDebitSession", approval(openDebit, "84.50"), "")
}

func TestABarredAccountIsRefusedBeforeAnyVendorIsChanged(t *testing.T) {
	t.Parallel()
	w := startWith(t, sandbox.Vendors)
	iban := ibanOf("7700001")
	w.Agent().Succeed("setDebitAccountBarred", vars{"iban": iban, "barred": true}, "")

	for _, number := range []string{company, newcomer} {
		before := w.person(number, "bankAccounts { iban mandate { reference } }")
		rig.Equal(t, w.Customer(number).Refused("changeBankAccount", newAccount(number, vars{"iban": iban})), []string{"VENDOR_REJECTED input.bankAccount.iban"})
		w.person(number, "bankAccounts { iban mandate { reference } }").Is(before.String())
	}
	w.Agent().Query(`{ operations { nodes { kind } } }`, nil).Get("operations.nodes").Is(`[{"kind": "setDebitAccountBarred"}]`)
	rig.Equal(t, w.Micropayment.Count(sim.OpBankAccountSet), 0)
}

func TestAChangeOfAccountOutlastsAnOutage(t *testing.T) {
	t.Parallel()
	w := start(t, shortWriteWait)
	w.StopVendor(value.Micropayment)
	payload := w.Agent().Mutate("changeBankAccount", newAccount(company, vars{"iban": ibanOf("7700001")}), "")
	w.StartVendor(value.Micropayment)
	w.Advance(pastTheDeadline)
	w.Agent().Await(payload, "SUCCEEDED")
	rig.Equal(t, w.sent(sim.OpBankAccountSet)["iban"], ibanOf("7700001"))
}
