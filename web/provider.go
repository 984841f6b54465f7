package web

import (
	"context"
	"net/url"
)

// Provider is an OpenID Connect provider that knows the page as a public client,
// with the page's own address to redirect to. It is the counterpart of Provider
// in src/config.ts.
type Provider struct {
	Issuer                string `json:"issuer"`
	AuthorizationEndpoint string `json:"authorizationEndpoint"`
	TokenEndpoint         string `json:"tokenEndpoint"`
	ClientID              string `json:"clientId"`
	// Scope is a space-separated list.
	Scope string `json:"scope"`
}

// findProvider returns the sign-in provider, or nil if there is none or it is unavailable.
func (h *handler) findProvider(ctx context.Context) *Provider {
	if h.provider == nil {
		return nil
	}
	provider, err := h.provider(ctx)
	if err != nil {
		h.logger.WarnContext(ctx, "GraphiQL is served without sign-in", "error", err)
		return nil
	}
	return &provider
}

// connectSources returns the policy's connect-src: the gateway and the provider's token endpoint.
func connectSources(provider *Provider) string {
	if provider != nil {
		if endpoint, err := url.Parse(provider.TokenEndpoint); err == nil {
			return "'self' " + endpoint.Scheme + "://" + endpoint.Host
		}
	}
	return "'self'"
}
