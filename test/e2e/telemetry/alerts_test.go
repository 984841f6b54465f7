//go:build unix

package telemetry_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var (
	selector = regexp.MustCompile(`\b(stadttor_\w+|up)\b(\{[^}]*\})?`)
	matcher  = regexp.MustCompile(`(\w+)(?:=~|!=|=)"`)
	grouping = regexp.MustCompile(`by \((\w+)`)
	family   = regexp.MustCompile(`(?m)^# TYPE (stadttor_\w+)`)
)

func page(t *testing.T, name string) string {
	text, err := os.ReadFile("../../../docs/" + name)
	rig.Must(t, err)
	return string(text)
}

func TestAlertsAndTheManualNameTheMetricsThatExist(t *testing.T) {
	t.Parallel()
	r := startScraped(t, rig.Options{Settings: map[string]string{"REDIS_URL": servers.StartRedis(t).URL()}})
	r.Agent().Query(parkingQuery, nil)
	get(t, r.URL+debit.NotificationPath+"wrong")
	// Prometheus adds this one itself.
	served := r.text() + "up{job=\"stadttor\"} 1\n"
	requireSeries := func(owner, name string, labels ...string) {
		line := regexp.MustCompile(`(?m)^` + name + `[{ ].*`).FindString(served)
		if line == "" {
			t.Errorf("%s names %s, which is not served", owner, name)
		}
		for _, label := range labels {
			if !strings.Contains(line, label+`="`) {
				t.Errorf("%s needs the label %s, which %q lacks", owner, label, line)
			}
		}
	}

	var file struct {
		Groups []struct {
			Rules []struct{ Alert, Expr string }
		}
	}
	rig.Must(t, yaml.Unmarshal([]byte(page(t, "alerts.yml")), &file))
	rules, manual := file.Groups[0].Rules, page(t, "operating.md")
	rig.Equal(t, strings.Count(manual, "\n| `Stadttor"), len(rules))
	for _, rule := range rules {
		rig.Contains(t, manual, "\n| `"+rule.Alert+"` |")
		selectors := selector.FindAllStringSubmatch(rule.Expr, -1)
		if len(selectors) == 0 {
			t.Errorf("%s names no metric", rule.Alert)
		}
		for _, s := range selectors {
			var labels []string
			for _, match := range append(matcher.FindAllStringSubmatch(s[2], -1), grouping.FindAllStringSubmatch(rule.Expr, -1)...) {
				labels = append(labels, match[1])
			}
			requireSeries(rule.Alert, s[1], labels...)
		}
	}
	rig.Contains(t, page(t, "alerts.yml"), `route="`+debit.NotificationPath+`"`)
	rig.Contains(t, served, `route="`+debit.NotificationPath+`"`)

	described := page(t, "telemetry.md")
	families := family.FindAllStringSubmatch(served, -1)
	rig.Equal(t, strings.Count(described, "`stadttor_"), len(families))
	for _, match := range families {
		rig.Contains(t, described, "`"+match[1]+"`")
	}
}
