//go:build unix

// Package speed_test asserts the counts behind the gateway's speed, which do not
// depend on the clock, and that its caches never give a wrong answer.
package speed_test

import (
	_ "embed"
	"log/slog"
	"testing"

	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/test/rig"
)

type vars = rig.Vars

//go:embed mine.graphql
var mine string

// quiet is a gateway without its background work, so that all that it does is for a request.
type quiet struct {
	*rig.Gateway
	vendors *rig.Rig
}

func startQuiet(t testing.TB, options rig.Options) *quiet {
	t.Helper()
	vendors := rig.Prepare(t, options)
	vendors.LogLevel = slog.LevelInfo // A line for each request would count as its cost.
	return &quiet{vendors.StartQuietGateway(), vendors}
}

// work is what requests have cost.
type work struct{ SQL, Redis, Vendor int64 }

func (q *quiet) count(requests func()) work {
	total := func() (w work) {
		w.SQL = q.App.DB.Statements()
		if q.App.Redis != nil {
			w.Redis = q.App.Redis.Reads()
		}
		for _, vendor := range sandbox.Vendors {
			w.Vendor += int64(q.vendors.Control(vendor).Count(""))
		}
		return w
	}
	before := total()
	requests()
	after := total()
	return work{after.SQL - before.SQL, after.Redis - before.Redis, after.Vendor - before.Vendor}
}
