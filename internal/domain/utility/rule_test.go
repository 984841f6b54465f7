package utility

import (
	"errors"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestAHouseNumberIsSplitOverSchleupensFields(t *testing.T) {
	for text, want := range map[string]string{
		"12 a": "12 a||", "112-114 a": "112-114|a|", "1120-1140": "1120||-1140", "12 b Haus 3": "12|b|Haus 3",
		"7 Hinterhaus links": "", "Flurstück 12": "",
	} {
		number, suffix, part, fits := splitHouseNumber(text)
		if got := number + "|" + suffix + "|" + part; fits != (want != "") || fits && got != want {
			t.Errorf("%q: got %q and %v, want %q", text, got, fits, want)
		}
	}
}

func TestACustomersInstalmentsDoNotMoveTheRange(t *testing.T) {
	on := func(month time.Month) value.Date { return value.Date{Year: 2026, Month: month, Day: 1} }
	instalments := Schedule[value.Money]{{Value: value.Euros(41000)}}
	expect := func(least, most int64) {
		t.Helper()
		if got := (InstalmentLimits{Decrease: 20, Increase: 100}).rangeAround(instalments.baseline()); got.Min.Cents != least || got.Max.Cents != most {
			t.Errorf("got %v, want %d to %d cents", got, least, most)
		}
	}
	expect(32800, 82000)
	instalments = instalments.With(Dated[value.Money]{From: on(2), Value: value.Euros(32800), ByCustomer: true})
	expect(32800, 82000)
	instalments = instalments.imported(new(value.Euros(32800)), on(3).Start(time.UTC))
	expect(32800, 82000)
	instalments = instalments.With(Dated[value.Money]{From: on(4), Value: value.Euros(1001)})
	expect(801, 2002)
}

func TestACustomersReadingAgainstItsRegister(t *testing.T) {
	now := time.Date(2026, time.June, 15, 10, 0, 0, 0, time.UTC)
	shown := func(n int64) value.Decimal { return value.NewDecimal(decimal.NewFromInt(n)) }
	// The register counts 10 a day.
	history := []*Reading{
		{Value: shown(12005), ReadAt: now.AddDate(0, 0, -395), Status: ReadingImported},
		{Value: shown(15655), ReadAt: now.AddDate(0, 0, -30), Status: ReadingImported},
	}
	for _, test := range []struct {
		value   int64
		daysAgo int
		in      SubmitReadingInput
		want    value.Message
	}{
		{15955, 0, SubmitReadingInput{}, "allow"},
		{19255, 0, SubmitReadingInput{}, "allow"},
		{19256, 0, SubmitReadingInput{}, msgHigher},
		{999999, 0, SubmitReadingInput{ConfirmHigher: true}, "allow"},
		{900000, 35, SubmitReadingInput{ConfirmHigher: true}, msgAboveLater},
		{15600, 0, SubmitReadingInput{}, msgLower},
		{15600, 0, SubmitReadingInput{ConfirmLower: true}, "allow"},
		{0, 0, SubmitReadingInput{ConfirmLower: true}, msgAskDrop},
		{15000, 90, SubmitReadingInput{}, msgAskBilled},
		{15656, 30, SubmitReadingInput{ReadingDetails: ReadingDetails{Replace: true}}, msgNotOwnLast},
	} {
		c := (&Service{trendFactor: 4}).compare(&Register{RegisterInfo: RegisterInfo{Digits: new(6)}}, history, shown(test.value), now.AddDate(0, 0, -test.daysAgo), value.Today(now))
		check, got := value.NewCheck(), value.Message("allow")
		c.check(check, test.in, false)
		if refusal, refused := errors.AsType[value.UserErrors](check.Err()); refused {
			got = refusal[0].Key
		} else if reasons := c.reasons(); len(reasons) > 0 {
			got = reasons[0].Key
		}
		if got != test.want {
			t.Errorf("%d, %d days ago: got %s, want %s", test.value, test.daysAgo, got, test.want)
		}
	}
}
