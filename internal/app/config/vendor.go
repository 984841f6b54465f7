package config

import (
	"net/url"
	"time"

	"github.com/stadttor/stadttor/connectors"
)

// Vendor is the settings that every vendor has.
type Vendor struct {
	URL                string        `env:"URL" doc:"The service's address. Setting it turns the vendor on."`
	Timeout            time.Duration `env:"TIMEOUT" envDefault:"30s" doc:"The longest a read or a write may take. After a lost answer, the subject's writes wait this long."`
	MaxConcurrent      uint16        `env:"MAX_CONCURRENT" envDefault:"16" doc:"The most concurrent calls in one process. Writes take up to half."`
	MaxResponseBytes   uint32        `env:"MAX_RESPONSE_BYTES" envDefault:"16777216" doc:"The largest answer that is read."`
	BreakerDelay       time.Duration `env:"BREAKER_DELAY" envDefault:"5s" doc:"How long calls are held back after five failures in a row."`
	DeniedPause        time.Duration `env:"DENIED_PAUSE" envDefault:"15m" doc:"How long calls are held back after the vendor has rejected the credentials."`
	CAFile             string        `env:"CA_FILE" doc:"A PEM file with the private CA that signed the vendor's certificate."`
	PinnedCertificate  string        `env:"PINNED_CERTIFICATE" doc:"The SHA-256 fingerprint of the only certificate to accept."`
	InsecureSkipVerify bool          `env:"INSECURE_SKIP_VERIFY" doc:"Accepts any certificate. Prefer one of the two above."`
}

// On reports whether the vendor is configured.
func (v Vendor) On() bool { return v.URL != "" }

func (v Vendor) http() connectors.Options {
	return connectors.Options{
		Timeout: v.Timeout, MaxConcurrent: int(v.MaxConcurrent), MaxResponseBytes: int64(v.MaxResponseBytes),
		BreakerDelay: v.BreakerDelay, DeniedPause: v.DeniedPause,
		CAFile: v.CAFile, PinnedCertificate: v.PinnedCertificate, InsecureSkipVerify: v.InsecureSkipVerify,
	}
}

func (v Vendor) check(p problems) {
	p.expect(isHTTP(v.URL), "URL", "give an address that starts with https:// or http://, without a user name")
	v.checkPolicy(p)
}

func (v Vendor) checkPolicy(p problems) {
	p.expect(v.MaxConcurrent > 0, "MAX_CONCURRENT", "give at least 1")
	p.expect(v.MaxResponseBytes > 0, "MAX_RESPONSE_BYTES", "give at least 1")
	p.add("CA_FILE", connectors.Options{CAFile: v.CAFile}.Validate())
	p.add("PINNED_CERTIFICATE", connectors.Options{PinnedCertificate: v.PinnedCertificate}.Validate())
}

func isHTTP(address string) bool {
	parsed, err := url.Parse(address)
	return err == nil && (parsed.Scheme == "http" || parsed.Scheme == "https") && parsed.Host != "" && parsed.User == nil
}

// Mode says whether a vendor's calls move real money.
type Mode string

// The modes. There is no default.
const (
	Test Mode = "test"
	Live Mode = "live"
)

func (m Mode) check(p problems) {
	p.expect(m == Test || m == Live, "MODE", "set it to test or live; there is no default")
}
