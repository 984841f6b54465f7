package auth

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/test/rig/issuer"
)

func TestProbe(t *testing.T) {
	t.Parallel()
	kept := func(server *httptest.Server) string {
		t.Cleanup(server.Close)
		return server.URL
	}
	good, down, keyless := issuer.Start(time.Hour), issuer.Start(time.Hour), issuer.Start(time.Hour)
	down.Down.Store(true)
	keyless.Publish()
	page := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html>\n<p>Welcome") })

	if err := (IssuerConfig{URL: kept(good.Server)}).Probe(t.Context()); err != nil {
		t.Errorf("a good issuer: %v", err)
	}
	for address, want := range map[string]string{
		good.URL + "/":                    `it calls itself "` + good.URL + `"`,
		good.URL + "/realms/none":         "wrong path",
		kept(down.Server):                 "HTTP 503",
		kept(keyless.Server):              "no public key",
		kept(httptest.NewTLSServer(page)): "its certificate is not accepted",
		kept(httptest.NewServer(page)):    "application/json",
	} {
		err := IssuerConfig{URL: address}.Probe(t.Context())
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want one line with %q", err, want)
		}
	}
}

func TestExplainNetworkFailures(t *testing.T) {
	t.Parallel()
	for want, cause := range map[string]error{
		"the name cannot be resolved": &net.DNSError{Name: "id.example", Err: "no such host"},
		"it does not answer in time":  context.DeadlineExceeded,
	} {
		if got := explain(fmt.Errorf("discovery: %w", cause)).Error(); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
