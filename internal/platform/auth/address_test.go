package auth_test

import (
	"net/http"
	"testing"

	"github.com/stadttor/stadttor/internal/platform/auth"
)

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	proxies, err := auth.ParseProxies([]string{"10.0.0.0/8", " ::1"})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		peer      string
		forwarded []string
		want      string
	}{
		"no proxy":                 {"192.0.2.1:4000", nil, "192.0.2.1"},
		"a header from a stranger": {"192.0.2.1:4000", []string{"198.51.100.7"}, "192.0.2.1"},
		"one proxy":                {"[::1]:4000", []string{"2001:db8::7"}, "2001:db8::7"},
		"an invented entry":        {"10.0.0.1:4000", []string{"203.0.113.9, 198.51.100.7"}, "198.51.100.7"},
		"two proxies, two lines":   {"10.0.0.1:4000", []string{"198.51.100.7:5000", "10.0.0.2"}, "198.51.100.7"},
		"IPv4 within IPv6":         {"[::ffff:10.0.0.1]:4000", []string{"::ffff:198.51.100.7"}, "198.51.100.7"},
		"a proxy that is silent":   {"10.0.0.1:4000", nil, ""},
		"no address":               {"10.0.0.1:4000", []string{"198.51.100.7, unknown"}, ""},
	} {
		r := &http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": c.forwarded}}
		if got := auth.ClientIP(auth.WithClientIP(t.Context(), proxies.ClientOf(r))); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	if _, err := auth.ParseProxies([]string{"proxy.example.org"}); err == nil {
		t.Error("a host name passed as a network")
	}
}
