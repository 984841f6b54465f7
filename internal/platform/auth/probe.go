package auth

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"

	"github.com/coreos/go-oidc/v3/oidc"
)

// Probe reads the provider's configuration and keys, as the first token would. Its
// error is one line for an operator, and is about the URL: only a token can show
// whether the audience and the claims are right.
func (config IssuerConfig) Probe(ctx context.Context) error {
	keys, err := discover(ctx, config.URL)
	switch {
	case err != nil:
		return explain(err)
	case len(keys.keys) == 0:
		return errors.New("it publishes no public key for RSA, ECDSA or EdDSA signatures")
	default:
		return nil
	}
}

// explain names the cause of a failed discovery.
func explain(err error) error {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Errorf("the name cannot be resolved: %w", lookup)
	}
	if certificate, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("its certificate is not accepted (SSL_CERT_FILE names a private authority): %w", certificate.Err)
	}
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		return fmt.Errorf("it calls itself %.200q, and the address must be exactly that", mismatch.Discovered)
	}
	if status, _ := errors.AsType[statusError](err); status == http.StatusNotFound {
		return fmt.Errorf("wrong path: %w", err)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("it does not answer in time: %w", err)
	}
	return err
}
