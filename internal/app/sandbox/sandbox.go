// Package sandbox runs the five simulated vendors, seeded with invented customers. A gateway
// connects to it through its ordinary settings, as it would to the real vendors.
package sandbox

import (
	"crypto/rand"
	"maps"
	"net/http"
	"strings"
	"time"

	creditreform "github.com/stadttor/stadttor/connectors/creditreform/sim"
	entervo "github.com/stadttor/stadttor/connectors/entervo/sim"
	mediafinanz "github.com/stadttor/stadttor/connectors/mediafinanz/sim"
	micropayment "github.com/stadttor/stadttor/connectors/micropayment/sim"
	schleupen "github.com/stadttor/stadttor/connectors/schleupen/sim"
	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/platform/datakey"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Vendors lists the simulated vendors.
var Vendors = value.Vendors

// Options configures the sandbox. A zero duration means each simulator's default.
type Options struct {
	// Pace is how long slow work takes: a process, a job, research, a new claim.
	Pace time.Duration
	// ChargeAfter is the time from approving a debit to its collection.
	ChargeAfter time.Duration
	// Past makes Seed give the customers from 10021 to 10050 three years of invoices, debits and claims.
	Past bool
}

// Sandbox is the five simulators and a mail server.
type Sandbox struct {
	Schleupen    *schleupen.Simulator
	Entervo      *entervo.Simulator
	MediaFinanz  *mediafinanz.Simulator
	Creditreform *creditreform.Simulator
	Micropayment *micropayment.Simulator
	Mail         *Mailbox

	tokenKey, dataKey, notificationSecret string
	past                                  bool
}

// New returns a sandbox with empty simulators.
func New(options Options) *Sandbox {
	return &Sandbox{
		Schleupen:    newSchleupen(options),
		Entervo:      newEntervo(options),
		MediaFinanz:  newMediaFinanz(options),
		Creditreform: newCreditreform(options),
		Micropayment: newMicropayment(options),
		Mail:         &Mailbox{rejects: map[string]int{}, stop: func() {}},

		tokenKey:           rand.Text() + rand.Text(),
		dataKey:            datakey.Generate(),
		notificationSecret: rand.Text(),
		past:               options.Past,
	}
}

// simulator is the part of a simulator that is common to all vendors.
type simulator struct {
	handler http.Handler
	control *simkit.Control
	// path is the end of the vendor's URL. settings are its other settings, without their prefix.
	path     string
	settings map[string]string
	seed     func(*customerSeed) error
}

func (s *Sandbox) simulator(vendor value.Vendor) simulator {
	return map[value.Vendor]func() simulator{
		value.Schleupen: s.schleupen, value.Entervo: s.entervo, value.MediaFinanz: s.mediaFinanz,
		value.Creditreform: s.creditreform, value.Micropayment: s.micropayment,
	}[vendor]()
}

// Control returns a simulator's clock, counts and faults.
func (s *Sandbox) Control(vendor value.Vendor) *simkit.Control { return s.simulator(vendor).control }

// Handler serves each vendor under its own first path segment, and the caught mail.
func (s *Sandbox) Handler() http.Handler {
	mux := http.NewServeMux()
	for _, vendor := range Vendors {
		mux.Handle(pathPrefix(vendor)+"/", http.StripPrefix(pathPrefix(vendor), s.simulator(vendor).handler))
	}
	mux.Handle("GET "+MailPath, s.Mail)
	return mux
}

func pathPrefix(vendor value.Vendor) string { return "/" + strings.ToLower(string(vendor)) }

// Settings returns the gateway settings for a sandbox that is served at address.
func (s *Sandbox) Settings(address string) map[string]string {
	settings := map[string]string{"STADTTOR_TOKEN_KEY": s.tokenKey, "STADTTOR_DATA_KEY": s.dataKey}
	for _, vendor := range Vendors {
		maps.Copy(settings, s.SettingsOf(vendor, address))
	}
	return settings
}

// SettingsOf returns one vendor's part of Settings.
func (s *Sandbox) SettingsOf(vendor value.Vendor, address string) map[string]string {
	prefix, sim := "STADTTOR_"+string(vendor)+"_", s.simulator(vendor)
	settings := map[string]string{prefix + "URL": address + pathPrefix(vendor) + sim.path}
	for name, setting := range sim.settings {
		settings[prefix+name] = setting
	}
	return settings
}

// Stop ends the simulators' scheduled work, and the mail server.
func (s *Sandbox) Stop() {
	s.Mail.stop()
	for _, vendor := range Vendors {
		s.Control(vendor).Stop()
	}
}
