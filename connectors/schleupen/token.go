package schleupen

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/stadttor/stadttor/connectors"
)

// ErrNoToken is the cause when the token endpoint gives none.
var ErrNoToken = errors.New("get a token")

// tokenSource fetches and caches the token of a client-credentials grant.
type tokenSource struct {
	config clientcredentials.Config
	http   *connectors.Client
	token  atomic.Pointer[oauth2.Token]
	// fetching is a lock whose wait can be cancelled.
	fetching chan struct{}
}

// callToken is the token that one call uses.
type callToken struct {
	*oauth2.Token
	// fresh is true if the token was issued for this call, and not taken from the cache.
	fresh bool
}

func newTokenSource(auth Auth) (*tokenSource, error) {
	client, err := connectors.New(vendor, auth.TokenHTTP)
	if err != nil {
		return nil, err
	}
	return &tokenSource{
		config: clientcredentials.Config{
			TokenURL: auth.TokenURL, ClientID: auth.ClientID, ClientSecret: auth.ClientSecret, Scopes: auth.Scopes,
			// Detecting the style would try a wrong secret twice.
			AuthStyle: oauth2.AuthStyleInHeader,
		},
		http:     client,
		fetching: make(chan struct{}, 1),
	}, nil
}

// get returns a valid token. It fails as Denied or NotSent: without a token, nothing reaches the vendor.
func (s *tokenSource) get(ctx context.Context) (callToken, *connectors.Error) {
	select {
	case s.fetching <- struct{}{}:
		defer func() { <-s.fetching }()
	case <-ctx.Done():
		return callToken{}, &connectors.Error{Class: connectors.NotSent, Err: ctx.Err()}
	}
	if token := s.token.Load(); token.Valid() {
		return callToken{Token: token}, nil
	}

	token, err := s.config.Token(context.WithValue(ctx, oauth2.HTTPClient, &http.Client{Transport: s}))
	if failure, ok := errors.AsType[*connectors.Error](err); ok {
		class := connectors.NotSent
		if failure.Class == connectors.Denied {
			class = connectors.Denied
		}
		return callToken{}, &connectors.Error{Class: class, Err: fmt.Errorf("%w: %w", ErrNoToken, failure.Err)}
	}
	if err != nil || !isHeaderValue(token.AccessToken) {
		// The library's error quotes the answer, which can hold a token.
		return callToken{}, &connectors.Error{Class: connectors.NotSent, Err: fmt.Errorf("%w: the answer holds none", ErrNoToken)}
	}
	s.token.Store(token)
	return callToken{Token: token, fresh: true}, nil
}

// rejected drops a token that the vendor answered with 401. A cached token may have been
// revoked, so only a fresh one proves that the configuration is wrong.
func (s *tokenSource) rejected(token callToken) *connectors.Error {
	s.token.CompareAndSwap(token.Token, nil)
	if token.fresh {
		return &connectors.Error{Class: connectors.Denied, Err: errors.New("the vendor rejects a new token")}
	}
	return &connectors.Error{Class: connectors.NotSent, Err: errors.New("the token is no longer valid")}
}

// RoundTrip puts the OAuth library's request under the shared HTTP policy.
func (s *tokenSource) RoundTrip(request *http.Request) (*http.Response, error) {
	defer request.Body.Close()
	form, err := io.ReadAll(request.Body)
	if err != nil {
		return nil, err
	}
	var answer *http.Response
	err = s.http.Do(request.Context(), connectors.Request{
		Op: "token", Method: request.Method, URL: request.URL.String(), Header: request.Header, Body: form,
	}, func(response *connectors.Response) error {
		switch response.Status {
		case http.StatusOK:
			answer = &http.Response{StatusCode: response.Status, Header: response.Header, Body: io.NopCloser(bytes.NewReader(response.Body))}
			return nil
		case http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden:
			return &connectors.Error{Class: connectors.Denied, Err: errors.New("the identity provider rejects the client or its scopes")}
		default:
			return fmt.Errorf("the identity provider answers with HTTP %d", response.Status)
		}
	})
	return answer, err
}
