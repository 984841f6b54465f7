package value_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	os.Exit(m.Run())
}

func TestMoneyHasItsCurrencysDecimals(t *testing.T) {
	for want, money := range map[string]value.Money{
		"10.50 EUR": value.Euros(1050), "-0.05 EUR": value.Euros(-5), "0.00 EUR": value.Euros(0),
		"1050 JPY": {Cents: 1050, Currency: "JPY"}, "1.050 KWD": {Cents: 1050, Currency: "KWD"},
	} {
		if money.String() != want {
			t.Errorf("got %s, want %s", money, want)
		}
	}
}

func TestMoneyIsNeverRounded(t *testing.T) {
	for _, amount := range []string{"0.005", "92233720368547758.08"} {
		if money, err := value.NewMoney(decimal.RequireFromString(amount), value.EUR); err == nil {
			t.Errorf("%s became %s", amount, money)
		}
	}
}

func TestAnAmountComesBackFromItsText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := value.Euros(rapid.Int64Range(0, 999_999_999).Draw(t, "cents"))
		amount, err := value.ParseDecimal(want.Amount().String())
		check := value.NewCheck()
		if got := check.Euros("amount", value.MoneyInput{Amount: amount, Currency: value.EUR}, 0); got != want || err != nil || check.Err() != nil {
			t.Fatalf("%s became %s: %v, %v", want, got, err, check.Err())
		}
	})
}

func TestADecimalIsPlainDigits(t *testing.T) {
	for _, text := range []string{"", "1e2000000", "1,50", "1.", ".5", " 1", "1\n", "NaN", "٣", strings.Repeat("9", 100)} {
		if d, err := value.ParseDecimal(text); err == nil {
			t.Errorf("%q became %s", text, d)
		}
	}
}

func TestADateMustExist(t *testing.T) {
	for _, text := range []string{"2026-06-31", "2027-02-29", "31.12.2026", "2026-1-1", "2026-01-01T00:00:00Z", "0001-01-01"} {
		if d, err := value.ParseDate(text); err == nil {
			t.Errorf("%q became %s", text, d)
		}
	}
}

func TestTheDayBeginsInBerlin(t *testing.T) {
	if got := value.Today(time.Date(2026, 12, 31, 23, 30, 0, 0, time.UTC)).String(); got != "2027-01-01" {
		t.Errorf("got %s", got)
	}
	if got := (value.YearMonth{Year: 2027, Month: 12}).AddMonths(2).LastDay().String(); got != "2028-02-29" {
		t.Errorf("got %s", got)
	}
}

func TestAnIBANIsTakenAsTypedAndOneWrongDigitIsCaught(t *testing.T) {
	if iban, ok := value.ParseIBAN(" de89 8888 8888\u00a01234 5678 90"); !ok || iban != "DE89888888881234567890" {
		t.Fatalf("got %s, %t", iban, ok)
	}
	rapid.Check(t, func(t *rapid.T) {
		iban := []byte(value.NewIBAN("DE", fmt.Sprintf("%018d", rapid.Int64Range(0, 1e18-1).Draw(t, "account"))))
		_, valid := value.ParseIBAN(string(iban))
		at := rapid.IntRange(2, 21).Draw(t, "position")
		iban[at] = '0' + (iban[at]-'0'+rapid.ByteRange(1, 9).Draw(t, "shift"))%10
		if _, mistyped := value.ParseIBAN(string(iban)); !valid || mistyped {
			t.Fatalf("%s: valid %t, mistyped %t", iban, valid, mistyped)
		}
	})
}

func TestAMessagesArgumentsStayText(t *testing.T) {
	got := value.RejectedBy(value.Entervo, "", "{0} 100%s")[0].Message(value.WithLanguage(t.Context(), value.German))
	if want := "entervo hat abgelehnt: {0} 100%s"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
