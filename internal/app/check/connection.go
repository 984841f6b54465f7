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

// connectionSetting is the setting that a connection failure points to.
type connectionSetting int

const (
	settingURL connectionSetting = iota
	settingCAFile
	settingPin
)

// connectionCause describes why a call did not reach its server. It returns "" for any other failure.
func connectionCause(err error) (string, connectionSetting) {
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Sprintf("name: %s cannot be resolved", lookup.Name), settingURL
	}
	if wrongName, ok := errors.AsType[x509.HostnameError](err); ok {
		return "certificate: " + wrongName.Error(), settingURL
	}
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return "certificate: " + untrusted.Err.Error(), settingCAFile
	}
	if errors.Is(err, connectors.ErrNotPinned) {
		return "certificate: it is not the pinned one", settingPin
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return "connection: the server does not speak TLS on this port", settingURL
	}
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" {
		return "connection: " + dial.Error(), settingURL
	}
	if slow, ok := errors.AsType[net.Error](err); ok && slow.Timeout() || errors.Is(err, context.DeadlineExceeded) {
		return "connection: no answer in time", settingURL
	}
	return "", settingURL
}
