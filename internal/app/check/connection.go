package check

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"

	"github.com/stadttor/stadttor/connectors"
)

// blame is which of a connection's settings a failure points to.
type blame int

const (
	theAddress blame = iota
	theAuthority
	thePin
)

// connectionCause names what kept a call from its server. It is "" for any other failure.
func connectionCause(err error) (string, blame) {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Sprintf("name: %s cannot be resolved", lookup.Name), theAddress
	}
	if wrongName, ok := errors.AsType[x509.HostnameError](err); ok {
		return "certificate: " + wrongName.Error(), theAddress
	}
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "certificate: " + untrusted.Err.Error(), theAuthority
	}
	if errors.Is(err, connectors.ErrNotPinned) {
		return "certificate: it is not the pinned one", thePin
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return "connection: the server does not speak TLS on this port", theAddress
	}
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" {
		return "connection: " + dial.Error(), theAddress
	}
	if slow, ok := errors.AsType[net.Error](err); ok && slow.Timeout() || errors.Is(err, context.DeadlineExceeded) {
		return "connection: no answer in time", theAddress
	}
	return "", theAddress
}
