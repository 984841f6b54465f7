// Package sim simulates Micropayment's Debit API: both generations, both modes,
// and the notifications. It is not part of the module's Go API.
//
// The vendor publishes no table of errors. Beyond 3006 for a bad id, the 3xxx
// codes here are those of its card service, and the 4xxx codes are invented.
package sim

import (
	"cmp"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// The paths that a client's URL ends in. As at the vendor, the path chooses the
// generation, and both work on the same data.
const (
	// Path is that of the SEPA generation, in UTF-8.
	Path = "/public/debit/v2.3/nvp/"
	// PathClassic is that of the classic generation, in ISO-8859-1.
	PathClassic = "/public/debit/v1.4/nvp/"
)

// Never, as Config.ChargeAfter or Config.ExpireAfter, turns that step off.
const Never time.Duration = -1

// Config sets a simulator up. AccessKey and Project are required.
type Config struct {
	AccessKey string
	Project   string
	// Campaigns are the project's valid campaigns.
	Campaigns []string
	// CreditorID defaults to the Bundesbank's test id.
	CreditorID string
	// DefaultAmount, in cents, and DefaultTitle are the project's. They default to
	// 100 and "Lastschrift".
	DefaultAmount int64
	DefaultTitle  string
	// IgnoreAmount makes the project use only its defaults; see SetIgnoreAmount.
	IgnoreAmount bool
	// ReturnFee is in cents. Default 300.
	ReturnFee int64
	// AlwaysLatin1 makes the SEPA generation speak ISO-8859-1 too.
	AlwaysLatin1 bool

	// ChargeAfter is the time from approval to collection, in either mode. Default 2 s.
	ChargeAfter time.Duration
	// ExpireAfter is how long a session awaits approval. Default 24 h.
	ExpireAfter time.Duration

	// NotifyByPOST sends notifications as a form instead of a query.
	NotifyByPOST bool
	// NotifyTimeout is how long a notification waits for its reply. Default 5 s.
	NotifyTimeout time.Duration
}

// Simulator is the vendor, as an http.Handler. Stop ends its scheduled work.
type Simulator struct {
	simkit.Control

	config     Config
	test, live *Environment
	notifier   notifier

	mu           sync.Mutex // guards what follows, and both environments
	ignoreAmount bool
	keepID       bool
	serial       int
	outbox       []Notification // notifications to send when mu is released
}

// New returns a simulator with no customers, which notifies nobody.
func New(config Config) *Simulator {
	config.CreditorID = cmp.Or(config.CreditorID, "DE98ZZZ09999999999")
	config.DefaultAmount = cmp.Or(config.DefaultAmount, 100)
	config.DefaultTitle = cmp.Or(config.DefaultTitle, "Lastschrift")
	config.ReturnFee = cmp.Or(config.ReturnFee, 300)
	config.ChargeAfter = cmp.Or(config.ChargeAfter, 2*time.Second)
	config.ExpireAfter = cmp.Or(config.ExpireAfter, 24*time.Hour)
	config.NotifyTimeout = cmp.Or(config.NotifyTimeout, 5*time.Second)
	s := &Simulator{config: config, ignoreAmount: config.IgnoreAmount}
	s.test = &Environment{sim: s, test: true, data: newData()}
	s.live = &Environment{sim: s, data: newData()}
	return s
}

// Test returns the data of calls with testMode=1.
func (s *Simulator) Test() *Environment { return s.test }

// Live returns the data of calls with testMode=0.
func (s *Simulator) Live() *Environment { return s.live }

// SetIgnoreAmount says whether sessionCreate silently replaces amount and title
// with the project's defaults.
func (s *Simulator) SetIgnoreAmount(ignore bool) {
	s.update(func() { s.ignoreAmount = ignore })
}

// SetKeepOverwrittenID says whether a session that overwrites another answers with
// that one's id, whatever id it was given. The manual allows either.
func (s *Simulator) SetKeepOverwrittenID(keep bool) {
	s.update(func() { s.keepID = keep })
}

// ServeHTTP answers a call by GET or POST.
func (s *Simulator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	sepa := strings.HasSuffix(r.URL.Path, Path)
	if !sepa && !strings.HasSuffix(r.URL.Path, PathClassic) {
		http.NotFound(w, r)
		return
	}
	c, status := readCall(r, sepa, !sepa || s.config.AlwaysLatin1)
	if status != http.StatusOK {
		http.Error(w, http.StatusText(status), status)
		return
	}
	action := c.optional("action")
	s.Serve(w, r, action, func(w http.ResponseWriter, _ *http.Request) {
		s.dispatch(action, c)
		c.writeAnswer(w)
	})
}

func (s *Simulator) dispatch(action string, c *call) {
	key := c.optional("accessKey")
	// A missing testMode counts as 1, as the vendor has been seen to do.
	environment := s.test
	if c.oneOf("testMode", "0", "1") == "0" {
		environment = s.live
	}
	function, known := functions[action]
	switch {
	case key == "" || key != s.config.AccessKey:
		c.refusal = refuse(codeNotAuthorised, "access denied: the access key is not valid")
	case action == "":
		c.refusal = refuse(codeNoAction, "no action was given")
	case !known:
		c.refusal = refuse(codeBadAction, "there is no action %q", action)
	default:
		apply := function(environment, c)
		if c.rejectUnread(); c.refusal == nil {
			s.update(func() { c.refusal = apply() })
		}
	}
}

// update runs change under the lock, and then sends the notifications that it
// caused, so that their receiver is free to call back.
func (s *Simulator) update(change func()) {
	for _, notification := range s.locked(change) {
		s.notify(notification)
	}
}

func (s *Simulator) locked(change func()) []Notification {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outbox = nil
	change()
	return s.outbox
}

func (s *Simulator) timestamp(at time.Time) string { return at.In(simkit.Berlin).Format(time.DateTime) }

func (s *Simulator) day(at time.Time) string { return at.In(simkit.Berlin).Format(time.DateOnly) }
