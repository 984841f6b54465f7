// Package health reports the state of each vendor's connection and queue. It calls no vendor.
package health

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Status is what this process's latest calls say about a vendor.
type Status string

// The statuses.
const (
	NotConfigured Status = "NOT_CONFIGURED"
	Untried       Status = "UNTRIED"
	Up            Status = "UP"
	Failing       Status = "FAILING"
	Down          Status = "DOWN"
	Denied        Status = "DENIED"
)

// Vendor is one vendor's health.
type Vendor struct {
	Vendor                      value.Vendor
	Status                      Status
	LastAnswerAt, LastFailureAt *time.Time
	// LastFeedReadAt is that of the feed that is furthest behind.
	LastFeedReadAt *time.Time
	operation.Backlog
}

// Watcher is recurring work, with its last success on any replica.
type Watcher struct {
	event.Watcher
	SucceededAt *time.Time
}

// Report is the health of all five vendors, and of the recurring work.
type Report struct {
	Vendors  []*Vendor
	Watchers []Watcher
}

// Client is a vendor's connector.
type Client interface{ Health() connectors.Health }

// Service reports on the vendors.
type Service struct {
	log      *event.Log
	engine   *operation.Engine
	clients  map[value.Vendor]Client
	watchers []event.Watcher

	probing   sync.Mutex
	writtenAt time.Time
}

// New returns the service. clients holds those of the vendors that are configured.
func New(log *event.Log, engine *operation.Engine, clients map[value.Vendor]Client, watchers []event.Watcher) *Service {
	return &Service{log: log, engine: engine, clients: clients, watchers: watchers}
}

// Connections returns the health of each configured vendor's connection. It needs no database.
func (s *Service) Connections() map[value.Vendor]connectors.Health {
	connections := map[value.Vendor]connectors.Health{}
	for vendor, client := range s.clients {
		connections[vendor] = client.Health()
	}
	return connections
}

// Writable returns an error while the database accepts no writes, as on a full disk. A success
// is cached for a second, since anyone can ask and each check is a commit.
func (s *Service) Writable(ctx context.Context) error {
	s.probing.Lock()
	defer s.probing.Unlock()
	if time.Since(s.writtenAt) < time.Second {
		return nil
	}
	err := s.log.DB().CheckWritable(ctx)
	if err == nil {
		s.writtenAt = time.Now()
	}
	return err
}

// Report returns the health of all vendors and watchers. It is for staff only.
func (s *Service) Report(ctx context.Context, caller auth.Caller) (report Report, err error) {
	if err := caller.Require(auth.Analyst, auth.Agent); err != nil {
		return Report{}, err
	}
	backlogs, err := s.engine.Backlogs(ctx)
	if err != nil {
		return Report{}, err
	}
	successes, err := s.log.Successes(ctx)
	if err != nil {
		return Report{}, err
	}
	for _, w := range s.watchers {
		report.Watchers = append(report.Watchers, Watcher{w, timeOrNil(successes[w.Name])})
	}
	for _, name := range value.Vendors {
		v := &Vendor{Vendor: name, Status: NotConfigured, Backlog: backlogs[name], LastFeedReadAt: s.lastFeedRead(name, successes)}
		if client, ok := s.clients[name]; ok {
			connection := client.Health()
			v.Status, v.LastAnswerAt, v.LastFailureAt = statusOf(connection), timeOrNil(connection.LastAnswer), timeOrNil(connection.LastFailure)
		}
		report.Vendors = append(report.Vendors, v)
	}
	return report, nil
}

func (s *Service) lastFeedRead(vendor value.Vendor, successes map[string]time.Time) *time.Time {
	var reads []time.Time
	for _, w := range s.watchers {
		if w.FeedOf == vendor {
			reads = append(reads, successes[w.Name])
		}
	}
	if len(reads) == 0 {
		return nil
	}
	return timeOrNil(slices.MinFunc(reads, time.Time.Compare))
}

func statusOf(connection connectors.Health) Status {
	switch {
	case connection.Denied:
		return Denied
	case connection.BreakerOpen:
		return Down
	case connection.LastFailure.After(connection.LastAnswer):
		return Failing
	case connection.LastAnswer.IsZero():
		return Untried
	default:
		return Up
	}
}

func timeOrNil(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return new(t.UTC())
}
