package utility

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// usageOf takes a line for each register: its meter, its OBIS code, and readings such as
// 2025-01-01=100. A reading that ends in ~ is an estimate, and a meter that ends in - is removed.
// A code such as 1.8.0/MWh has a unit of its own.
func usageOf(t *testing.T, unit string, lines ...string) *Usage {
	t.Helper()
	var devices []*Meter
	var counters []*Register
	var all []*Reading
	for _, line := range lines {
		words := strings.Fields(line)
		meter := &Meter{ID: value.ID(words[0]), Removed: strings.HasSuffix(words[0], "-")}
		code, own, _ := strings.Cut(words[1], "/")
		if own == "" {
			own = unit
		}
		register := &Register{ID: value.ID(words[0] + words[1]), meterID: meter.ID, RegisterInfo: RegisterInfo{OBISCode: &code, Unit: value.OrNil(own), Digits: new(5)}}
		devices, counters = append(devices, meter), append(counters, register)
		for _, word := range words[2:] {
			day, shown, _ := strings.Cut(strings.TrimSuffix(word, "~"), "=")
			at, err := time.ParseInLocation(time.DateOnly, day, value.Berlin)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, &Reading{Value: value.NewDecimal(decimal.RequireFromString(shown)), ReadAt: at, Estimated: strings.HasSuffix(word, "~"), registerID: register.ID})
		}
	}
	return newUsage(devices, counters, all)
}

func describe(periods []*Consumption) string {
	var words []string
	for _, p := range periods {
		word := p.From.String()[5:] + "=" + p.Amount.String()
		if p.Estimated {
			word += "~"
		}
		if !p.Complete {
			word += "/" + p.Until.String()[8:]
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func TestConsumptionByMonth(t *testing.T) {
	for name, c := range map[string]struct {
		registers []string
		want      string
	}{
		"one reading":           {[]string{"a 1.8.0 2025-01-01=100"}, ""},
		"read at a month's end": {[]string{"a 1.8.0 2024-12-31=100 2025-01-31=410 2025-03-01=690"}, "01-01=310 02-01=280"},
		"shared out by day":     {[]string{"a 1.8.0 2025-01-22=0 2025-03-11=480"}, "01-22=100~/31 02-01=280~ 03-01=100~/10"},
		"an estimate":           {[]string{"a 1.8.0 2025-01-01=0 2025-02-01=310 2025-03-01=600~"}, "01-01=310 02-01=290~"},
		"a roll-over":           {[]string{"a 1.8.0 2025-01-01=99900 2025-02-01=210"}, "01-01=310"},
		"a typing error":        {[]string{"a 1.8.0 2025-01-01=100 2025-02-01=99999 2025-03-01=690"}, "01-01=310~ 02-01=280~"},
		"one that is too low":   {[]string{"a 1.8.0 2025-01-01=5100 2025-02-01=541 2025-03-01=5690"}, "01-01=310~ 02-01=280~"},
		"a fall is no use":      {[]string{"a 1.8.0 2025-01-01=5000 2025-02-01=5310 2025-03-01=20 2025-04-01=330"}, "01-01=310 02-01=280~ 03-01=310"},
		"a meter change":        {[]string{"a- 1.8.0 2025-01-01=7000 2025-01-11=7100", "b 1.8.0 2025-01-11=3 2025-02-01=213"}, "01-01=310"},
		"one that is not told":  {[]string{"a 1.8.0 2025-01-01=7000 2025-01-11=7100", "b 1.8.0 2025-01-21=3 2025-02-01=113"}, "01-01=310~"},
		"rates, total, feed-in": {[]string{
			"a 1-1:1.8.0 2025-01-01=0 2025-02-01=300", "a 1-1:1.8.1 2025-01-01=0 2025-02-01=200", "a 1-1:1.8.2 2025-01-01=0 2025-02-01=100",
			"a 1-1:2.8.0 2025-01-01=0 2025-02-01=900", "a 1-1:1.6.0 2025-01-01=0 2025-02-01=9",
		}, "01-01=300"},
		"a rate that lags":  {[]string{"a 1.8.1 2025-01-01=0 2025-02-01=200 2025-03-01=400", "a 1.8.2 2025-01-01=0 2025-02-01=31"}, "01-01=231 02-01=228~"},
		"another unit":      {[]string{"a- 6.8/MWh 2025-01-01=7 2025-01-11=7.1", "b 6.8 2025-01-11=3 2025-02-01=213"}, "01-01=310"},
		"energy and volume": {[]string{"a 6.8 2025-01-01=0 2025-02-01=310", "a 6.26/m³ 2025-01-01=0 2025-02-01=9"}, "01-01=310"},
		"gas":               {[]string{"a 7-20:3.0.0 2025-01-01=0.5 2025-02-01=200.75"}, "01-01=200.25"},
	} {
		if got := describe(usageOf(t, "kWh", c.registers...).By(ByMonth, nil, nil)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestMonthsAndYearsAddUpToWhatTheMeterCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		day, shown, counted, line := value.Date{Year: 2023, Month: 11, Day: 5}, 90_000+random.IntN(9_999), 0, "a 1.8.0"
		for i := range 2 + random.IntN(8) {
			if used := random.IntN(3000); i > 0 {
				day, shown, counted = day.AddDays(2+random.IntN(300)), (shown+used)%100_000, counted+used
			}
			line += fmt.Sprintf(" %s=%d", day, shown)
		}
		for _, interval := range []Interval{ByMonth, ByYear} {
			sum := decimal.Zero
			for _, period := range usageOf(t, "kWh", line).By(interval, nil, nil) {
				sum = sum.Add(period.Amount.Decimal)
			}
			if !sum.Equal(decimal.NewFromInt(int64(counted))) {
				t.Fatalf("%s by %s: got %s, want %d", line, interval, sum, counted)
			}
		}
	}
}

func TestAYearsUseIsInTheUnitThatIsBilled(t *testing.T) {
	catalogue, err := ParseCatalogue(`divisions: [{code: GA, unit: kWh, unitsPerCubicMetre: 10.5}, {code: G2, unit: kWh}]`)
	if err != nil {
		t.Fatal(err)
	}
	s := &Service{catalogue: catalogue}
	twoYears := usageOf(t, "m3", "a 7-20:3.0.0 2024-01-01=0 2025-01-01=5000 2026-01-01=6000")
	var got []string
	for _, use := range []*value.Decimal{
		s.ExpectedYearlyUse(Terms{Division: "GA"}, twoYears),
		s.ExpectedYearlyUse(Terms{Division: "G2"}, twoYears),
		s.ExpectedYearlyUse(Terms{Division: "GA"}, usageOf(t, "kWh", "a 1.8.0 2025-01-01=0 2025-04-11=1000")),
		s.ExpectedYearlyUse(Terms{Division: "GA"}, usageOf(t, "kWh", "a 1.8.0 2025-01-01=0 2025-02-01=1000")),
		s.ExpectedYearlyUse(Terms{Division: "G2"}, usageOf(t, "MWh", "a 6.8 2025-01-01=0 2026-01-01=3.5")),
		s.ExpectedYearlyUse(Terms{Division: "GA"}, usageOf(t, "", "a 7-20:3.0.0 2025-01-01=0 2026-01-01=1000")),
	} {
		got = append(got, value.OrZero(use).String())
	}
	if diff := cmp.Diff([]string{"10500", "0", "3650", "0", "3500", "10500"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestARegisterHasItsPriceWithOrWithoutItsChannel(t *testing.T) {
	catalogue, err := ParseCatalogue(`{divisions: [{code: ST}], tariffs: [{code: Z, division: st, centsPerUnit: 34, centsPerUnitByRegister: {"1-1:1.8.2": 26}}]}`)
	if err != nil {
		t.Fatal(err)
	}
	for code, want := range map[string]string{"1-1:1.8.2": "26", "1-0:1.8.2": "26", "1.8.2": "26", "1.8.1": "34", "": "34"} {
		if got := catalogue.Tariff("ST", "Z").priceOf(code).String(); got != want {
			t.Errorf("%q costs %s, want %s", code, got, want)
		}
	}
}
