package check

import (
	"net"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/app/config"
)

// These two cases would leave the machine if they went through the command.

func TestAnUnknownNameBlamesTheURL(t *testing.T) {
	lookup := &net.OpError{Op: "dial", Err: &net.DNSError{Name: "parking.example", IsNotFound: true}}
	got := diagnose(&connectors.Error{Class: connectors.NotSent, Err: lookup}, "PASSWORD")
	if diff := cmp.Diff(failure("name: parking.example cannot be resolved", "URL"), got); diff != "" {
		t.Error(diff)
	}
}

func TestCreditreformsHostGivesItsMode(t *testing.T) {
	for address, want := range map[string]config.Mode{
		"https://KTU.onlineservice.creditreform.de:443/webservice": config.Test,
		"https://onlineservice.creditreform.de/webservice":         config.Live,
		"https://proxy.example/creditreform":                       "",
	} {
		if got := creditreformMode(address); got != want {
			t.Errorf("%s is in mode %q, want %q", address, got, want)
		}
	}
}
