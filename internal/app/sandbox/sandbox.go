// Package sandbox is the five simulated vendors with a town of invented
// customers. A gateway reaches it by its settings alone, as it would the real ones.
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

// Options varies the sandbox. A time that is zero is left to each simulator.
type Options struct {
	// Pace is how long slow work takes: a process, a job, research, a new claim.
	Pace time.Duration
	// ChargeAfter is the time from approving a debit to its collection.
	ChargeAfter time.Duration
	// Past has Seed give the customers from 10021 to 10050 three years of invoices, debits and claims.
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

// New returns simulators that know no customer yet.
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

// simulated is what the sandbox needs of each vendor.
type simulated struct {
	handler http.Handler
	control *simkit.Control
	// path is what the vendor's URL ends in, and settings are its others, without their prefix.
	path     string
	settings map[string]string
	seed     func(*seeding) error
}

func (s *Sandbox) simulated(vendor value.Vendor) simulated {
	return map[value.Vendor]func() simulated{
		value.Schleupen: s.schleupen, value.Entervo: s.entervo, value.MediaFinanz: s.mediaFinanz,
		value.Creditreform: s.creditreform, value.Micropayment: s.micropayment,
	}[vendor]()
}

// Control returns a simulator's clock, counts and faults.
func (s *Sandbox) Control(vendor value.Vendor) *simkit.Control { return s.simulated(vendor).control }

// Handler serves each vendor under its own first path segment, and the caught mail.
func (s *Sandbox) Handler() http.Handler {
	mux := http.NewServeMux()
	for _, vendor := range Vendors {
		mux.Handle(segment(vendor)+"/", http.StripPrefix(segment(vendor), s.simulated(vendor).handler))
	}
	mux.Handle("GET "+MailPath, s.Mail)
	return mux
}

func segment(vendor value.Vendor) string { return "/" + strings.ToLower(string(vendor)) }

// Settings returns those with which a gateway uses the sandbox at an address.
func (s *Sandbox) Settings(address string) map[string]string {
	settings := map[string]string{"STADTTOR_TOKEN_KEY": s.tokenKey, "STADTTOR_DATA_KEY": s.dataKey}
	for _, vendor := range Vendors {
		maps.Copy(settings, s.SettingsOf(vendor, address))
	}
	return settings
}

// SettingsOf returns one vendor's part of Settings.
func (s *Sandbox) SettingsOf(vendor value.Vendor, address string) map[string]string {
	prefix, simulated := "STADTTOR_"+string(vendor)+"_", s.simulated(vendor)
	settings := map[string]string{prefix + "URL": address + segment(vendor) + simulated.path}
	for name, setting := range simulated.settings {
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
