package app

import (
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/web"
)

// access is how callers prove who they are.
type access struct {
	verifier *auth.Verifier
	// provider is nil unless GraphiQL signs in by OpenID Connect.
	provider func(context.Context) (web.Provider, error)
}

func (a *App) openAccess(now func() time.Time) error {
	settings := a.config.Access
	configs, err := settings.Issuers()
	if err != nil {
		return err
	}
	var issuers []*auth.Issuer
	for _, c := range configs {
		issuer := auth.NewIssuer(c, now, a.logger.With("setting", config.IssuerSetting(c)))
		issuers = append(issuers, issuer)
		a.closers = append(a.closers, func() error { issuer.Close(); return nil })
		if c.Staff && settings.GraphiQLClientID != "" {
			a.access.provider = providerOf(issuer, web.Provider{Issuer: c.URL, ClientID: settings.GraphiQLClientID, Scope: settings.GraphiQLScope})
		}
	}
	a.access.verifier = auth.NewVerifier(auth.LocalKey(settings.TokenKey), issuers...)
	a.Logins = login.New(a.Log, a.Operations, a.Cache, a.Persons, login.Options{
		Issuers: a.access.verifier.Issuers(), SignUp: settings.SignUp, CodeLifetime: settings.ActivationCodeLifetime,
	})
	a.watchers = append(a.watchers, a.Logins.Watchers()...)
	a.wirePersons()
	return nil
}

// providerOf completes GraphiQL's client with the endpoints that its issuer publishes.
func providerOf(issuer *auth.Issuer, client web.Provider) func(context.Context) (web.Provider, error) {
	return func(ctx context.Context) (web.Provider, error) {
		endpoints, err := issuer.Endpoints(ctx)
		if err == nil && (!auth.IsSecureURL(endpoints.Authorization) || !auth.IsSecureURL(endpoints.Token)) {
			err = errors.New("the issuer's authorization_endpoint and token_endpoint must start with https://")
		}
		provider := client
		provider.AuthorizationEndpoint, provider.TokenEndpoint = endpoints.Authorization, endpoints.Token
		return provider, err
	}
}

// authenticate verifies a token, and finds the caller's person.
func (a *App) authenticate(ctx context.Context, token string) (auth.Caller, error) {
	caller, err := a.access.verifier.Verify(ctx, token, time.Now())
	if err != nil {
		return auth.Caller{}, err
	}
	return a.Logins.Identify(ctx, caller, auth.ChosenPerson(ctx))
}
