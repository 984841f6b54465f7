package auth

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
)

const (
	// maxDocumentBytes bounds each of a provider's answers.
	maxDocumentBytes = 1 << 20
	discoveryTimeout = 5 * time.Second
)

// Endpoints are a provider's addresses for the authorisation code flow.
type Endpoints struct {
	Authorization string `json:"authorization_endpoint"`
	Token         string `json:"token_endpoint"`
}

// keySet is what a provider published at one time. It never changes.
type keySet struct {
	endpoints Endpoints
	keys      []jose.JSONWebKey
}

// withID returns the keys that may have signed a token: all, if it has no key id.
func (s *keySet) withID(keyID string) *oidc.StaticKeySet {
	var named oidc.StaticKeySet
	for _, key := range s.keys {
		if keyID == "" || key.KeyID == keyID {
			named.PublicKeys = append(named.PublicKeys, key.Key)
		}
	}
	return &named
}

func (s *keySet) has(keyID string) bool { return len(s.withID(keyID).PublicKeys) > 0 }

// discover reads a provider's configuration, and then its keys.
func discover(ctx context.Context, issuer string) (*keySet, error) {
	ctx, cancel := context.WithTimeout(ctx, discoveryTimeout)
	defer cancel()
	// Discoveries are minutes apart, so a kept connection would only go stale.
	client := &http.Client{Transport: guardedTransport{&http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true}}}
	provider, err := oidc.NewProvider(oidc.ClientContext(ctx, client), issuer)
	if err != nil {
		return nil, fmt.Errorf("discovery: %w", err)
	}
	var document struct {
		Endpoints
		Keys string `json:"jwks_uri"`
	}
	if err := provider.Claims(&document); err != nil {
		return nil, fmt.Errorf("discovery: %w", err)
	}
	keys, err := fetchKeys(ctx, client, document.Keys)
	if err != nil {
		return nil, fmt.Errorf("jwks_uri: %w", err)
	}
	return &keySet{endpoints: document.Endpoints, keys: keys}, nil
}

// fetchKeys returns the public signing keys, and skips those of other uses and unknown types.
func fetchKeys(ctx context.Context, client *http.Client, address string) ([]jose.JSONWebKey, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Cache-Control", "no-cache")
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var document struct{ Keys []json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&document); err != nil || document.Keys == nil {
		return nil, cmp.Or(err, errors.New("the answer has no list of keys"))
	}
	var keys []jose.JSONWebKey
	for _, encoded := range document.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(encoded) == nil && key.IsPublic() && key.Use != "enc" &&
			(key.Algorithm == "" || slices.Contains(algorithms, key.Algorithm)) {
			keys = append(keys, key)
		}
	}
	return keys, nil
}

// statusError is an answer that is neither a document nor a redirect.
type statusError int

func (e statusError) Error() string { return fmt.Sprintf("HTTP %d", int(e)) }

// guardedTransport keeps every request, redirects included, on secure addresses,
// bounds its answer, and keeps error pages out of errors.
type guardedTransport struct{ next http.RoundTripper }

func (t guardedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if !IsSecureURL(request.URL.String()) {
		return nil, errors.New("the address must start with https://")
	}
	response, err := t.next.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	if response.StatusCode >= http.StatusBadRequest {
		_ = response.Body.Close()
		return nil, statusError(response.StatusCode)
	}
	response.Body = http.MaxBytesReader(nil, response.Body, maxDocumentBytes)
	return response, nil
}
