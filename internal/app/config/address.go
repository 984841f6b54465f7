package config

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// AddressOf returns a digest of the settings that say which system a vendor's writes go to.
func (c *Config) AddressOf(vendor value.Vendor) string {
	var parts []string
	if address, err := url.Parse(c.Vendors()[vendor].URL); err == nil {
		parts = []string{strings.ToLower(address.Host), strings.Trim(address.Path, "/"), address.RawQuery}
	}
	if vendor == value.Schleupen { // One address serves test and live data, and several companies.
		parts = append(parts, c.Schleupen.DataSource, c.Schleupen.Tenant)
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%q", parts)))
}
