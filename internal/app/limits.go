package app

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/auth"
)

// headerBytes is the room for headers beside a GET's query string.
const headerBytes = 64 << 10

// newGraph returns the GraphQL endpoint, under the limits of the settings.
func (a *App) newGraph(options graph.Options) (*graph.Server, error) {
	l := a.config.Limits
	options.Limits = limits.Limits{
		BodyBytes: l.BodyBytes, JSONValues: l.JSONValues, Tokens: l.Tokens, NameLength: l.NameLength,
		Selections: l.Selections, Overlaps: l.Overlaps, Depth: l.Depth, IntrospectionDepth: l.IntrospectionDepth,
		Aliases: l.Aliases, Mutations: l.Mutations, PageSize: l.PageSize, DecimalDigits: l.DecimalDigits,
		Cost: l.Cost, StaffCost: l.StaffCost, Subscriptions: l.Subscriptions, StaffSubscriptions: l.StaffSubscriptions,
	}
	options.Origins, options.WriteTimeout = l.Origins, l.WriteTimeout
	if public, err := url.Parse(a.config.PublicURL); err == nil && public.Host != "" {
		// A proxy may pass on another Host than the one that the gateway's own pages came from.
		defaultPort := map[string]string{"http": ":80", "https": ":443"}[public.Scheme]
		options.Origins = append(slices.Clip(l.Origins), public.Scheme+"://"+strings.TrimSuffix(public.Host, defaultPort))
	}
	options.Rates = limits.NewRates(int(l.Rate), l.MutationQuota, a.Redis, a.DB.Now)
	options.Proxies, _ = auth.ParseProxies(l.TrustedProxies) // The settings are checked.
	server, err := graph.NewServer(options)
	if err != nil || l.TrustedDocuments == "" {
		return server, err
	}
	manifest, err := config.ReadText(l.TrustedDocuments)
	if err == nil {
		err = server.Trust([]byte(manifest))
	}
	if err != nil {
		return nil, fmt.Errorf("%sTRUSTED_DOCUMENTS: %w", config.Prefix, err)
	}
	return server, nil
}
