package web

import (
	"embed"
	"encoding/json"
	"io/fs"
	"net/http"
	"sync"
)

// PortalPath is where the example portal expects to be served.
const PortalPath = "/portal/"

const portalPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// The bundle is empty but for its .gitignore until `make assets` has run.
//
//go:embed portal/page.html portal/page.css all:portal/bundle
var portalFiles embed.FS

// PortalOptions is what the example portal needs of the demo.
type PortalOptions struct {
	// Token returns a customer's bearer token. Every visitor gets one.
	Token func() (string, error)
	// NewLoginToken returns the token of a login that starts without an account.
	NewLoginToken func() (string, error)
	// SetOutage takes a simulated vendor down, or brings it back. Calls do not overlap.
	SetOutage func(down bool)
}

type portal struct {
	options PortalOptions

	mu     sync.Mutex
	outage bool
}

// portalSession is the counterpart of Session in portal/src/demo.tsx.
type portalSession struct {
	Token  string `json:"token"`
	Outage bool   `json:"outage"`
}

// Portal serves the example portal under [PortalPath]. It is for the demo alone.
func Portal(options PortalOptions) http.Handler { return newPortal(options, portalFiles) }

func newPortal(options PortalOptions, files fs.FS) http.Handler {
	p, mux := &portal{options: options}, http.NewServeMux()
	mux.HandleFunc("GET "+PortalPath+"session", p.serveSession)
	// Browsers send these two methods across sites only after a CORS preflight.
	mux.HandleFunc("PUT "+PortalPath+"outage", p.switchOutage)
	mux.HandleFunc("DELETE "+PortalPath+"outage", p.switchOutage)
	if script, err := readAsset(files, "portal/bundle/main.js"+gzipSuffix); err == nil {
		mux.Handle("GET "+PortalPath+"main.js", script)
		mux.Handle("GET "+PortalPath+"page.css", must(readAsset(files, "portal/page.css")))
		mux.Handle("GET "+PortalPath+"{$}", must(readAsset(files, "portal/page.html")))
	} else {
		mux.HandleFunc("GET "+PortalPath+"{$}", func(w http.ResponseWriter, _ *http.Request) {
			http.Error(w, "This binary was built without the example portal. Install npm, and run `make demo` again.", http.StatusNotFound)
		})
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		setSecurityHeaders(w.Header())
		w.Header().Set("Content-Security-Policy", portalPolicy)
		mux.ServeHTTP(w, r)
	})
}

func (p *portal) serveSession(w http.ResponseWriter, r *http.Request) {
	sign := p.options.Token
	if r.URL.Query().Get("login") == "new" {
		sign = p.options.NewLoginToken
	}
	token, err := sign()
	if err != nil {
		http.Error(w, "The demo could not sign a token: "+err.Error(), http.StatusInternalServerError)
		return
	}
	p.mu.Lock()
	session := portalSession{Token: token, Outage: p.outage}
	p.mu.Unlock()
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	_ = json.NewEncoder(w).Encode(session) // The visitor may be gone.
}

func (p *portal) switchOutage(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outage = r.Method == http.MethodPut
	p.options.SetOutage(p.outage)
	w.WriteHeader(http.StatusNoContent)
}
