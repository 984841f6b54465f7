package web

import (
	"net/http"
	"strings"
)

func setSecurityHeaders(header http.Header) {
	header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("X-Frame-Options", "DENY")
}

// pagePolicy returns the page's Content-Security-Policy. It allows single files on
// the CDN, not the host, since anyone can publish there.
func pagePolicy(assets assets, styleNonce string, provider *Provider) string {
	return strings.Join([]string{
		"default-src 'none'",
		"script-src " + sources(assets.Scripts),
		"style-src " + sources(assets.Styles) + " 'nonce-" + styleNonce + "'",
		// GraphiQL's style sheet carries its fonts and a few images.
		"font-src data:",
		"img-src 'self' data:",
		"connect-src " + connectSources(provider),
		"base-uri 'none'",
		"form-action 'none'",
		"frame-ancestors 'none'",
	}, "; ")
}

func sources(links []link) string {
	allowed := []string{"'self'"}
	for _, link := range links {
		if strings.HasPrefix(link.URL, cdn) {
			allowed = append(allowed, link.URL)
		}
	}
	return strings.Join(allowed, " ")
}
