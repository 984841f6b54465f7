package credit

import (
	"slices"
	"testing"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func date(text string) value.Date { return dayOf(creditreform.Date(text)) }

// told reads terms as the vendor writes them.
func told(t *testing.T, elements string) terms {
	t.Helper()
	remote, err := creditreform.ParseReport([]byte("<reportResponse><body><referencenumber>1</referencenumber>" + elements + "</body></reportResponse>"))
	if err != nil {
		t.Fatal(err)
	}
	return termsOf(remote.Monitoring)
}

const (
	standard  = "<endofstandardmonitoring>2016-04-10</endofstandardmonitoring>"
	open      = "<extendedmonitoring/>"
	untilJune = "<extendedmonitoring><endofextendedmonitoring>2021-06-30</endofextendedmonitoring></extendedmonitoring>"
	plusFrom  = "<extendedmonitoringplus><startofextendedmonitoringplus>2016-04-11</startofextendedmonitoringplus>"
	plusOpen  = plusFrom + "</extendedmonitoringplus>"
	plusJune  = plusFrom + "<endofextendedmonitoringplus>2021-06-30</endofextendedmonitoringplus></extendedmonitoringplus>"
	plusYear  = plusFrom + "<endofextendedmonitoringplus>2017-04-30</endofextendedmonitoringplus></extendedmonitoringplus>"
)

func TestTheTwelveStatesOnEitherSideOfEachEnd(t *testing.T) {
	t.Parallel()
	days := []string{"2016-04-10", "2016-04-11", "2017-04-30", "2017-05-01", "2021-06-30", "2021-07-01"}
	for elements, want := range map[string][]int{
		"":                              {0, 0, 0, 0, 0, 0},
		standard:                        {1, 0, 0, 0, 0, 0},
		standard + open:                 {2, 6, 6, 6, 6, 6},
		standard + untilJune:            {3, 7, 7, 7, 7, 0},
		standard + open + plusOpen:      {4, 8, 8, 8, 8, 8},
		standard + untilJune + plusJune: {5, 9, 9, 9, 9, 0},
		standard + open + plusYear:      {5, 10, 10, 6, 6, 6},
		standard + untilJune + plusYear: {5, 11, 11, 7, 7, 0},
		open:                            {6, 6, 6, 6, 6, 6},
		untilJune:                       {7, 7, 7, 7, 7, 0},
	} {
		var got []int
		for _, day := range days {
			got = append(got, slices.Index(monitoringStates, told(t, elements).state(date(day))))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", elements, got, want)
		}
	}
}

func TestAPeriodEndsAtMidnightInBerlin(t *testing.T) {
	t.Parallel()
	midnight := time.Date(2016, time.April, 10, 22, 0, 0, 0, time.UTC)
	before, after := told(t, standard).state(value.Today(midnight.Add(-time.Second))), told(t, standard).state(value.Today(midnight))
	if before != Standard || after != NotMonitored {
		t.Errorf("got %s and then %s", before, after)
	}
}

func TestOlderTermsNeverReplaceNewerOnes(t *testing.T) {
	t.Parallel()
	var r Report
	noon := time.Date(2015, time.May, 4, 12, 0, 0, 0, time.UTC)
	newer := told(t, standard+open)
	r.observe(observation{newer, noon})
	if r.observe(observation{told(t, standard), noon.Add(-time.Millisecond)}) || r.terms != newer {
		t.Errorf("got %+v", r.terms)
	}
}

func TestAnEndHonoursTheMinimumTermAndTheTenYearLimit(t *testing.T) {
	t.Parallel()
	const commercial = creditreform.ProductCommercial
	bought := date("2015-04-11")
	running := func(elements, today string) monitoringContext {
		return monitoringContext{told(t, elements), commercial, true, date(today)}
	}
	for _, test := range []struct {
		name        string
		standing    monitoringContext
		goal        Goal
		first, last string
	}{
		{"at home", atPurchase(commercial, true, false, bought), GoalMonitoring, "2016-05", "2025-12"},
		{"Plus", atPurchase(commercial, true, false, bought), GoalPlus, "2017-04", "2025-12"},
		{"a private person", atPurchase(commercial, true, true, bought), GoalMonitoring, "2015-11", "2025-12"},
		{"abroad", atPurchase(commercial, false, false, bought), GoalMonitoring, "2016-04", "2025-12"},
		{"a signal", atPurchase(creditreform.ProductSignal1101, true, false, bought), GoalMonitoring, "2015-05", "2025-12"},
		{"from a month's first day", atPurchase(commercial, true, false, date("2015-04-01")), GoalMonitoring, "2016-04", "2025-12"},
		{"into a short month", atPurchase(creditreform.ProductSignal1101, true, false, date("2015-01-31")), GoalMonitoring, "2015-02", "2025-12"},
		{"never in the past", running(standard+open, "2018-02-05"), GoalMonitoring, "2018-02", "2028-12"},
		{"an upgrade", running(standard+open, "2018-02-05"), GoalPlus, "2019-02", "2028-12"},
		{"a downgrade", running(standard+open+plusOpen, "2016-08-01"), GoalMonitoring, "2017-04", "2026-12"},
	} {
		first, last := date(test.first+"-01").YearMonth(), date(test.last+"-01").YearMonth()
		for until, want := range map[value.YearMonth]bool{first.AddMonths(-1): false, first: true, last: true, last.AddMonths(1): false} {
			check := value.NewCheck()
			if test.standing.requestFor(MonitoringInput{test.goal, &until}, check); (check.Err() == nil) != want {
				t.Errorf("%s until %s: %v", test.name, until, check.Err())
			}
		}
	}
}

func TestACombinationIsCancelledAtTheLevelThatRuns(t *testing.T) {
	t.Parallel()
	for today, want := range map[string]paidMonitoring{
		"2016-08-01": {true, date("2017-04-01").YearMonth()},
		"2017-06-15": {false, date("2017-06-01").YearMonth()},
	} {
		s := monitoringContext{told(t, standard+open+plusYear), creditreform.ProductCommercial, true, date(today)}
		if got := s.callFor(MonitoringInput{Goal: GoalCancel}, value.NewCheck()); value.OrZero(got.Wish) != want {
			t.Errorf("on %s: got %+v, want %+v", today, got.Wish, want)
		}
	}
}
