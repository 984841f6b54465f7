package auth

import (
	"context"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

type clientIPKey struct{}

// WithClientIP sets the address that a request came from.
func WithClientIP(ctx context.Context, address netip.Addr) context.Context {
	return context.WithValue(ctx, clientIPKey{}, address)
}

// ClientIP returns the address that a request came from. It is "" in background
// work, and where a trusted proxy did not pass the address on.
func ClientIP(ctx context.Context) string {
	if address, _ := ctx.Value(clientIPKey{}).(netip.Addr); address.IsValid() {
		return address.String()
	}
	return ""
}

// Proxies are the networks whose X-Forwarded-For header is trusted.
type Proxies []netip.Prefix

// ParseProxies reads addresses and networks in CIDR form.
func ParseProxies(texts []string) (proxies Proxies, err error) {
	for _, text := range texts {
		network, err := netip.ParsePrefix(strings.TrimSpace(text))
		if address := parseAddress(text); address.IsValid() {
			network, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, err
		}
		proxies = append(proxies, network)
	}
	return proxies, nil
}

// ClientOf returns the nearest address that is no trusted proxy. Each proxy appends
// its own peer to the header, so entries further left may be forged.
func (p Proxies) ClientOf(r *http.Request) netip.Addr {
	client := parseAddress(r.RemoteAddr)
	if !p.contain(client) {
		return client
	}
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header["X-Forwarded-For"], ","), ",")) {
		if client = parseAddress(hop); !p.contain(client) {
			break
		}
	}
	return client
}

func (p Proxies) contain(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// parseAddress takes an address with or without a port, and returns the zero value for anything else.
func parseAddress(text string) netip.Addr {
	text = strings.TrimSpace(text)
	withPort, err := netip.ParseAddrPort(text)
	address := withPort.Addr()
	if err != nil {
		address, _ = netip.ParseAddr(text)
	}
	return address.Unmap().WithZone("")
}
