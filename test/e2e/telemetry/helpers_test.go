//go:build unix

// Package telemetry_test watches a gateway as its operator does: through Prometheus's
// port, a trace collector, the logs and `stadttor check`.
package telemetry_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

type vars = rig.Vars

const (
	demoClaim = "clm_demo10001"
	// parkingQuery reads two fields of one answer from entervo.
	parkingQuery = `{ person(customerNumber: "10001") { contracts { nodes { ... on ParkingContract { details { email } again: details { phone } } } } } }`
	ownParking   = `{ me { contracts { nodes { ... on ParkingContract { details { email } again: details { phone } } } } } }`
)

func get(t testing.TB, url string) (status int, body string) {
	t.Helper()
	answer, err := http.Get(url)
	rig.Must(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	rig.Must(t, err)
	return answer.StatusCode, string(text)
}

func lacks(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in:\n%s", part, text)
		}
	}
}

// scraped is a rig whose gateway serves metrics.
type scraped struct {
	*rig.Rig
	t       *testing.T
	address string
}

func startScraped(t *testing.T, options rig.Options) scraped {
	address := servers.FreeAddress(t)
	if options.Settings == nil {
		options.Settings = map[string]string{}
	}
	options.Settings["METRICS_LISTEN"] = address
	return scraped{rig.Start(t, options), t, address}
}

// awaitWatchers waits for the work that follows a start, which invalidates cached responses.
func (s scraped) awaitWatchers() {
	servers.Until(s.t, "the watchers have run", func() bool {
		report, err := s.App.Health.Report(s.t.Context(), auth.Gateway)
		rig.Must(s.t, err)
		busy, err := db.Value[int](s.App.DB.Read(s.t.Context()), `SELECT COUNT(*) FROM watchers WHERE holder <> '' OR due_at = 0`)
		rig.Must(s.t, err)
		return busy == 0 && !slices.ContainsFunc(report.Watchers, func(w health.Watcher) bool { return w.SucceededAt == nil })
	})
}

func (s scraped) text() string {
	status, text := get(s.t, "http://"+s.address+"/metrics")
	rig.Equal(s.t, status, http.StatusOK)
	return text
}

// value returns -1 for a series that does not exist.
func (s scraped) value(series string) float64 {
	for line := range strings.Lines(s.text()) {
		if text, ok := strings.CutPrefix(line, series+" "); ok {
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			rig.Must(s.t, err)
			return value
		}
	}
	return -1
}

func (s scraped) until(series string, want float64) {
	s.t.Helper()
	defer func() {
		if s.t.Failed() {
			s.t.Log(series, "is", s.value(series))
		}
	}()
	servers.Until(s.t, fmt.Sprint(series, " is ", want), func() bool { return s.value(series) == want })
}
