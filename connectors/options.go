package connectors

import (
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"time"
)

// Options is the HTTP policy for one vendor. The zero value is ready to use.
type Options struct {
	// Timeout bounds a call, its wait for a free slot included. Default 30 s.
	Timeout time.Duration
	// MaxResponseBytes caps an answer's body. Default 16 MiB.
	MaxResponseBytes int64
	// MaxConcurrent caps the concurrent calls. Default 16.
	MaxConcurrent int
	// BreakerFailures is how many calls in a row must fail to open the
	// circuit breaker. Refusals do not count. Default 5.
	BreakerFailures int
	// BreakerDelay is how long the open breaker blocks calls before it lets one probe through. Default 5 s.
	BreakerDelay time.Duration
	// DeniedPause is how long all calls are blocked after a denial, so that wrong
	// credentials do not lock the account. Default 15 min.
	DeniedPause time.Duration

	// CAFile names a PEM file whose certificates replace the system's roots.
	CAFile string
	// PinnedCertificate is the SHA-256 fingerprint, in hex, of the only server
	// certificate to accept. It replaces the check of chain and name.
	PinnedCertificate string
	// InsecureSkipVerify accepts any certificate.
	InsecureSkipVerify bool

	// WrapTransport adds a layer, such as NTLM, around every transport.
	WrapTransport func(http.RoundTripper) http.RoundTripper
}

func (o Options) withDefaults() Options {
	o.Timeout = cmp.Or(o.Timeout, 30*time.Second)
	o.MaxResponseBytes = cmp.Or(o.MaxResponseBytes, 16<<20)
	o.MaxConcurrent = cmp.Or(o.MaxConcurrent, 16)
	o.BreakerFailures = cmp.Or(o.BreakerFailures, 5)
	o.BreakerDelay = cmp.Or(o.BreakerDelay, 5*time.Second)
	o.DeniedPause = cmp.Or(o.DeniedPause, 15*time.Minute)
	return o
}

// Validate reports options that New would refuse.
func (o Options) Validate() error {
	if o.Timeout < 0 || o.MaxResponseBytes < 0 || o.MaxConcurrent < 0 ||
		o.BreakerFailures < 0 || o.BreakerDelay < 0 || o.DeniedPause < 0 {
		return errors.New("limits and durations must not be negative")
	}
	_, err := o.tlsConfig()
	return err
}

func (o Options) tlsConfig() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: o.InsecureSkipVerify} //nolint:gosec // The operator's explicit choice.
	if o.CAFile != "" {
		pem, err := os.ReadFile(o.CAFile)
		if err != nil {
			return nil, fmt.Errorf("read the CA file: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("the CA file %s holds no PEM certificate", o.CAFile)
		}
	}
	if o.PinnedCertificate != "" {
		pin, err := hex.DecodeString(strings.ReplaceAll(o.PinnedCertificate, ":", ""))
		if err != nil || len(pin) != sha256.Size {
			return nil, errors.New("the pinned certificate must be a SHA-256 fingerprint of 64 hex digits")
		}
		config.InsecureSkipVerify = true
		config.VerifyConnection = func(state tls.ConnectionState) error {
			if sha256.Sum256(state.PeerCertificates[0].Raw) != [sha256.Size]byte(pin) {
				return ErrNotPinned
			}
			return nil
		}
	}
	return config, nil
}
