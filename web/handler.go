// Package web serves GraphiQL, with the schema explorer, subscriptions, examples
// and downloads, and the demo's example portal.
//
// A binary built after `make -C web assets` carries every file that the page
// needs. Any other loads the same versions from a CDN, checked by their hashes.
package web

import (
	"cmp"
	"context"
	"crypto/rand"
	_ "embed" // for page.html
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
)

//go:embed page.html
var pageHTML string

// Options configures the page. The zero value holds no token and asks for one.
type Options struct {
	// Identities are offered in a switch, in this order. Whoever can load the
	// page gets all their tokens, so they are for the demo alone.
	Identities []Identity
	// Provider, if set, returns where users sign in. It is called for each load
	// of the page, which is served also when it fails.
	Provider func(context.Context) (Provider, error)
	// Logger is told why a page could not be served. Nil means slog.Default.
	Logger *slog.Logger
}

// Identity is a user that the page can sign in as.
type Identity struct {
	// Label names the identity in the switch, such as "Customer 10001".
	Label string
	// Role, such as "AGENT", makes this the identity that the page switches to
	// when an [Example] for that role is opened, unless an earlier one has it too.
	Role string
	// Token returns a bearer token. It is called for each load of the page,
	// possibly concurrently, and must not be nil.
	Token func() (string, error)
}

// Handler serves the page at / and its files under /assets/, and answers 404 to
// any other path. The page expects the gateway at the relative URL "graphql".
func Handler(options Options) http.Handler {
	return newHandler(options, embeddedAssets())
}

type handler struct {
	identities []Identity
	provider   func(context.Context) (Provider, error)
	logger     *slog.Logger
	assets     assets
	examples   []pageExample
}

// pageConfig is the counterpart of Config in src/config.ts.
type pageConfig struct {
	Identities   []pageIdentity `json:"identities"`
	Provider     *Provider      `json:"provider"`
	ProviderDown bool           `json:"providerDown"`
	Examples     []pageExample  `json:"examples"`
	StyleNonce   string         `json:"styleNonce"`
}

type pageIdentity struct {
	Label string `json:"label"`
	Role  string `json:"role"`
	Token string `json:"token"`
}

type pageExample struct {
	Query     string `json:"query"`
	Variables string `json:"variables"`
	Tour      bool   `json:"tour"`
}

func newHandler(options Options, assets assets) *handler {
	h := &handler{identities: options.Identities, provider: options.Provider, logger: cmp.Or(options.Logger, slog.Default()), assets: assets}
	for _, example := range Examples() {
		h.examples = append(h.examples, pageExample{Query: example.Query, Variables: string(example.Variables), Tour: example.InTour()})
	}
	return h
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setSecurityHeaders(w.Header())
	name := strings.TrimPrefix(r.URL.Path, "/")
	file, isAsset := h.assets.served[name]
	switch {
	case !isAsset && name != "":
		http.NotFound(w, r)
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "This is GraphiQL. Send GraphQL requests to /graphql.", http.StatusMethodNotAllowed)
	case isAsset:
		file.ServeHTTP(w, r)
	default:
		h.servePage(w, r)
	}
}

func (h *handler) servePage(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	nonce := rand.Text()
	provider := h.findProvider(r.Context())
	page, err := h.render(nonce, provider)
	if err != nil {
		h.logger.ErrorContext(r.Context(), "GraphiQL could not be served", "error", err)
		http.Error(w, "GraphiQL could not be served. The gateway's log says why.", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", pagePolicy(h.assets, nonce, provider))
	_, _ = w.Write(page)
}

func (h *handler) render(styleNonce string, provider *Provider) ([]byte, error) {
	config := pageConfig{Identities: []pageIdentity{}, Examples: h.examples, StyleNonce: styleNonce}
	config.Provider, config.ProviderDown = provider, provider == nil && h.provider != nil
	for _, identity := range h.identities {
		token, err := identity.Token()
		if err != nil {
			return nil, fmt.Errorf("web: token for %q: %w", identity.Label, err)
		}
		config.Identities = append(config.Identities, pageIdentity{Label: identity.Label, Role: identity.Role, Token: token})
	}
	configJSON, err := json.Marshal(config) // It escapes <, so no text can end the script element.
	// html/template calls methods by reflection, so the linker would keep every method of every package.
	page := strings.NewReplacer("{{config}}", string(configJSON), "{{files}}", h.assets.elements(), "{{advice}}", h.assets.cdnHint())
	return []byte(page.Replace(pageHTML)), err
}

// must is for reading embedded files, where only a broken build can fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(fmt.Errorf("web: %w", err))
	}
	return value
}
