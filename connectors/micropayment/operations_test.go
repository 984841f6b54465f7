package micropayment_test

import (
	"encoding/json"
	"testing"
	"time"

	mp "github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/connectors/micropayment/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
)

// result checks a result, and that it survives being stored as JSON.
func result[T any](t *testing.T, got, want T) {
	t.Helper()
	equal(t, got, want)
	var stored T
	check(t, json.Unmarshal(must(json.Marshal(got)), &stored))
	equal(t, stored, want)
}

func TestEveryOperation(t *testing.T) {
	f := setUp(t, mp.GenerationSEPA, sim.Config{})
	for _, step := range []func(*testing.T, *fixture){customerCalls, accountCalls, sessionCalls, moneyCalls} {
		step(t, f)
	}
	equal(t, len(sim.Operations()), 25)
	for _, op := range sim.Operations() {
		if f.sim.Count(op) == 0 && op != sim.OpSessionRefund { // TestARefundIsBookedOnItsSession has that.
			t.Errorf("%s was never reached", op)
		}
	}
	equal(t, f.sim.Ledger(), map[simkit.Effect]int{
		{Op: sim.OpCustomerCreate, Key: "c1"}:                     1,
		{Op: sim.OpCustomerSet, Key: "c1/a=,c=3"}:                 1,
		{Op: sim.OpAddressSet, Key: "c1/Weg 1/01067/Dresden"}:     1,
		{Op: sim.OpContactDataSet, Key: "c1/e+1@example.org/1/2"}: 1,
		{Op: sim.OpContactDataSet, Key: "c1///"}:                  1,
		{Op: sim.OpBankAccountSet, Key: "c1/" + testIBAN}:         1,
		{Op: sim.OpBankAccountBar, Key: otherIBAN + "/BARRED"}:    1,
		{Op: sim.OpSessionCreate, Key: "s1"}:                      1,
		{Op: sim.OpSessionSet, Key: "s1/n=2"}:                     1,
		{Op: sim.OpSessionApprove, Key: "s1"}:                     1,
		{Op: sim.OpSessionChargeTest}:                             1,
		{Op: sim.OpSessionReverseTest, Key: "s1"}:                 1,
		{Op: sim.OpSessionRechargeTest, Key: "s1/1000"}:           1,
		{Op: sim.OpSessionRechargeTest, Key: "s1/0"}:              1,
		{Op: sim.OpTransactionCreate, Key: "s1/-50/Mahngebühr"}:   1,
		{Op: sim.OpResetTest}:                                     1,
	})
}

func customerCalls(t *testing.T, f *fixture) {
	ctx := t.Context()
	equal(t, must(f.CreateCustomer(ctx, "c1", mp.FreeParams{"a": "1", "b": "2"})), "c1")
	f.sent("customerCreate", "customerId=c1&freeParams%5Ba%5D=1&freeParams%5Bb%5D=2")
	check(t, f.SetCustomerParams(ctx, "c1", mp.FreeParams{"a": "", "c": "3"}))
	f.sent("customerSet", "customerId=c1&freeParams%5Ba%5D=&freeParams%5Bc%5D=3")
	result(t, must(f.GetCustomerParams(ctx, "c1")), mp.FreeParams{"b": "2", "c": "3"})
	f.sent("customerGet", "customerId=c1")

	address := mp.Address{Company: "A & B", FirstName: "Jörg", Surname: "Muster", Street: "Weg 1", PostalCode: "01067", City: "Dresden", Country: "DE"}
	check(t, f.SetAddress(ctx, "c1", address))
	f.sent("addressSet", "customerId=c1&firstName=J%C3%B6rg&surName=Muster&street=Weg+1&zip=01067&city=Dresden&country=DE&company=A+%26+B")
	result(t, must(f.GetAddress(ctx, "c1")), address)
	f.sent("addressGet", "customerId=c1")

	check(t, f.SetContactData(ctx, "c1", mp.ContactChange{Email: new("e+1@example.org"), Phone: new("1"), Mobile: new("2")}))
	f.sent("contactDataSet", "customerId=c1&email=e%2B1%40example.org&phone=1&mobile=2")
	check(t, f.SetContactData(ctx, "c1", mp.ContactChange{Phone: new("")}))
	f.sent("contactDataSet", "customerId=c1&phone=")
	result(t, must(f.GetContactData(ctx, "c1")), mp.ContactData{Email: "e+1@example.org", Mobile: "2"})
	f.sent("contactDataGet", "customerId=c1")
}

func accountCalls(t *testing.T, f *fixture) {
	ctx := t.Context()
	holder := mp.Holder{Name: "Erika Muster", Street: "Weg 1", PostalCode: "01067", City: "Dresden", Country: "DE"}
	allowed := mp.AccountStatus{BankName: "Testbank", BarStatus: mp.Allowed}
	result(t, must(f.SetBankAccount(ctx, "c1", mp.Account{IBAN: testIBAN, BIC: "TESTDE00XXX"}, holder)), allowed)
	f.sent("bankaccountSet", "customerId=c1&iban="+testIBAN+"&bic=TESTDE00XXX&accountHolder=Erika+Muster"+
		"&holderAddress=Weg+1&holderZip=01067&holderCity=Dresden&holderCountry=DE")
	result(t, must(f.GetBankAccount(ctx, "c1")), mp.BankAccount{
		Account:       mp.Account{IBAN: testIBAN, BIC: "TESTDE00XXX", Country: "DE", BankCode: "88888888", AccountNumber: "1234567890"},
		AccountStatus: allowed,
		Holder:        holder,
	})
	f.sent("bankaccountGet", "customerId=c1")
	equal(t, must(f.CheckBank(ctx, mp.Account{BankCode: "88888888"})), "Testbank")
	f.sent("bankCheck", "bankCode=88888888")

	// A bar holds for the account, however it is written.
	check(t, f.SetBarStatus(ctx, mp.Account{IBAN: otherIBAN}, mp.Barred))
	f.sent("bankaccountBar", "iban="+otherIBAN+"&barStatus=BARRED")
	result(t, must(f.CheckBankAccount(ctx, mp.Account{Country: "DE", BankCode: "37040044", AccountNumber: "532013000"})),
		mp.AccountStatus{BankName: "Musterbank Süd 37040044", BarStatus: mp.Barred})
	f.sent("bankaccountCheck", "country=DE&bankCode=37040044&accountNumber=532013000")
}

func sessionCalls(t *testing.T, f *fixture) {
	ctx := t.Context()
	notice := mp.AdvanceNotice{MandateReference: "M-1", CreditorID: "DE98ZZZ09999999999", DueOn: "2026-03-08", Sequence: mp.SequenceFirst}
	result(t, must(f.CreateSession(ctx, mp.NewSession{
		CustomerID: "c1", ID: "s1", Amount: 4250, Currency: "EUR", Title: "Strom", PayText: "Abschlag", IP: "192.0.2.1",
		ProjectCampaign: "spring", WebmasterAccount: "w", WebmasterCampaign: "wc", FreeParams: mp.FreeParams{"m": "1"},
		Mandate: mp.Mandate{Reference: "M-1", SignedOn: "2026-01-31", Recurrence: mp.Recurring},
	})), mp.CreatedSession{
		ID: "s1", Status: mp.StatusInit, Expires: "2026-03-04 00:30:00",
		Amount: new(int64(4250)), Currency: "EUR", Title: "Strom", PayText: "Abschlag", Notice: notice,
	})
	f.sent("sessionCreate", "customerId=c1&sessionId=s1&project=werke&projectCampaign=spring&account=w&webmasterCampaign=wc"+
		"&amount=4250&currency=EUR&title=Strom&payText=Abschlag&ip=192.0.2.1"+
		"&mandateRef=M-1&mandateSignDate=2026-01-31&mandateRecur=RECURRING&freeParams%5Bm%5D=1")
	check(t, f.SetSessionParams(ctx, "s1", mp.FreeParams{"n": "2"}))
	f.sent("sessionSet", "sessionId=s1&freeParams%5Bn%5D=2")
	result(t, must(f.ApproveSession(ctx, "s1")), mp.Approval{Status: mp.StatusApproved, At: "2026-03-03 00:30:00"})
	f.sent("sessionApprove", "sessionId=s1")
	result(t, must(f.GetSession(ctx, "s1")), mp.Session{
		ID: "s1", Status: mp.StatusApproved, Expires: "2026-03-03 00:30:00", CustomerID: "c1",
		Project: "werke", ProjectCampaign: "spring", WebmasterAccount: "w", WebmasterCampaign: "wc",
		Amount: 4250, OpenAmount: new(int64(4250)), Currency: "EUR", Title: "Strom", PayText: "Abschlag", IP: "192.0.2.1",
		FreeParams: mp.FreeParams{"m": "1", "n": "2"}, Notice: notice,
	})
	f.sent("sessionGet", "sessionId=s1")
	equal(t, must(f.ListSessions(ctx, "c1", mp.SessionFilter{From: start, To: start.Add(time.Hour), Limit: 5})), []string{"s1"})
	f.sent("sessionList", "customerId=c1&dtmFrom=2026-03-03+00%3A30%3A00&dtmTo=2026-03-03+01%3A30%3A00&count=5")
}

func moneyCalls(t *testing.T, f *fixture) {
	ctx := t.Context()
	equal(t, must(f.ChargeTest(ctx)), 1)
	f.sent("sessionChargeTest", "")
	f.wantSession("s1", mp.StatusCharged, 0)
	equal(t, must(f.ReverseTest(ctx, "s1", mp.Return{Code: "9055", Reason: mp.ReasonContradicted})), new(int64(4550)))
	f.sent("sessionReverseTest", "sessionId=s1&reverseCode=9055&reverseReason=CONTRADICTED")
	equal(t, must(f.GetSession(ctx, "s1")).StatusDetail, "9055 CONTRADICTED")
	equal(t, must(f.RechargeTest(ctx, "s1", 1000)), 1000)
	f.sent("sessionRechargeTest", "sessionId=s1&amount=1000")
	check(t, f.CreateTransaction(ctx, mp.NewTransaction{SessionID: "s1", Amount: -50, Date: "2026-03-01", Description: "Mahngebühr"}))
	f.sent("transactionCreate", "sessionId=s1&amount=-50&date=2026-03-01&description=Mahngeb%C3%BChr")
	f.wantSession("s1", mp.StatusReversed, 3600)
	equal(t, must(f.RechargeTest(ctx, "s1", 0)), 3600)
	f.wantSession("s1", mp.StatusRecharged, 0)

	ids := must(f.ListTransactions(ctx, "s1"))
	f.sent("transactionList", "sessionId=s1")
	const now = "2026-03-03 00:30:00"
	want := []mp.Transaction{
		{Date: now, Type: mp.Booking, Amount: 4250, Description: "Abschlag"},
		{Date: now, Type: mp.Reversal, Amount: -4550, Description: "9055 CONTRADICTED"},
		{Date: now, Type: mp.Backpay, Amount: 1000, Description: "Nachzahlung"},
		{Date: "2026-03-01 00:00:00", Type: mp.External, Amount: -50, Description: "Mahngebühr"},
		{Date: now, Type: mp.Backpay, Amount: 3600, Description: "Nachzahlung"},
	}
	equal(t, len(ids), len(want))
	for i, id := range ids {
		want[i].ID, want[i].SessionID = id, "s1"
		result(t, must(f.GetTransaction(ctx, id)), want[i])
		f.sent("transactionGet", "transactionId="+id)
	}

	check(t, f.ResetTest(ctx))
	f.sent("resetTest", "")
	if _, ok := f.sim.Test().Customer("c1"); ok {
		t.Error("the customer outlived resetTest")
	}
}

func TestClassicGeneration(t *testing.T) {
	f, ctx := setUp(t, mp.GenerationClassic, sim.Config{}), t.Context()
	id := must(f.CreateCustomer(ctx, "", nil))
	f.sent("customerCreate", "")
	must(f.SetBankAccount(ctx, id, mp.Account{IBAN: otherIBAN, BIC: "COBADEFFXXX"}, mp.Holder{Name: "Łukasz Weiß"}))
	f.sent("bankaccountSet", "customerId="+id+"&country=DE&bankCode=37040044&accountNumber=0532013000&accountHolder=Lukasz+Wei%DF")
	equal(t, f.sim.Calls(sim.OpBankAccountSet)[0].Header.Get("Content-Type"), "application/x-www-form-urlencoded; charset=ISO-8859-1")
	result(t, must(f.GetBankAccount(ctx, id)), mp.BankAccount{
		Account:       mp.Account{Country: "DE", BankCode: "37040044", AccountNumber: "0532013000"},
		AccountStatus: mp.AccountStatus{BankName: "Musterbank Süd 37040044", BarStatus: mp.Allowed},
		Holder:        mp.Holder{Name: "Lukasz Weiß"},
	})

	created := must(f.CreateSession(ctx, mp.NewSession{CustomerID: id, ProjectAmount: true}))
	f.sent("sessionCreate", "customerId="+id+"&project=werke")
	equal(t, created.Notice, mp.AdvanceNotice{})
	equal(t, created.Amount, new(int64(100)))
	equal(t, must(f.ApproveSession(ctx, created.ID)).Status, mp.StatusApproved)
	equal(t, must(f.ListSessions(ctx, id, mp.SessionFilter{})), []string{created.ID})
}
