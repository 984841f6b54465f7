package connectors

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// Class says what a failed call did at the vendor, and so what may be done next.
type Class int

const (
	// Unknown means the vendor may or may not have acted: a timeout, a lost or unreadable answer, a
	// bare 5xx. It is the zero value, since it is the safe assumption.
	Unknown Class = iota
	// NotSent means the vendor did not act, and the same call may work later.
	NotSent
	// Denied means the vendor did not act because it rejects our credentials or
	// configuration. No call will work until an operator fixes that.
	Denied
	// Refused means the vendor understood the call and said no.
	Refused
)

func (c Class) String() string {
	switch c {
	case NotSent:
		return "not sent"
	case Denied:
		return "denied"
	case Refused:
		return "refused"
	default:
		return "outcome unknown"
	}
}

var (
	// ErrNotFound is the cause of a refusal that says the object does not exist.
	ErrNotFound = errors.New("not found")
	// ErrDuplicate is the cause of a refusal that says the object exists already.
	ErrDuplicate = errors.New("exists already")
	// ErrBreakerOpen is the cause when the circuit breaker blocks a call after repeated failures.
	ErrBreakerOpen = errors.New("calls are held back after repeated failures")
	// ErrPaused is the cause when a call is blocked after a denial.
	ErrPaused = errors.New("calls are paused because the vendor rejected the credentials")
	// ErrNotPinned is the cause when a server's certificate is not Options.PinnedCertificate.
	ErrNotPinned = errors.New("the server's certificate is not the pinned one")
	// ErrTooLarge is the cause when an answer exceeds Options.MaxResponseBytes.
	ErrTooLarge = errors.New("the answer exceeds the size limit")
)

// Error is a failed vendor call.
type Error struct {
	Vendor string
	// Op names the vendor's operation.
	Op    string
	Class Class
	// Status is the HTTP status, or 0 where no answer arrived.
	Status int
	// Code is the vendor's own error code, if it gave one.
	Code string
	// Message is the vendor's plain-text explanation. It can repeat personal
	// data, so Error leaves it out and it must not be logged.
	Message string
	// Err is the cause. It holds no personal data.
	Err error
}

func (e *Error) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s %s: %s", e.Vendor, e.Op, e.Class)
	if e.Status != 0 {
		fmt.Fprintf(&text, " (HTTP %d)", e.Status)
	}
	if e.Code != "" {
		fmt.Fprintf(&text, " with code %s", e.Code)
	}
	if e.Err != nil {
		fmt.Fprintf(&text, ": %v", e.Err)
	}
	return text.String()
}

func (e *Error) Unwrap() error { return e.Err }

// ClassOf returns the class of a failure. Errors from elsewhere are Unknown.
func ClassOf(err error) Class {
	if failure, ok := errors.AsType[*Error](err); ok {
		return failure.Class
	}
	return Unknown
}

// StatusError classifies a response by its HTTP status alone. It is for
// responses without a vendor error, such as a proxy's page.
func StatusError(status int) *Error {
	failure := &Error{Class: Unknown, Status: status}
	switch status {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusProxyAuthRequired:
		failure.Class = Denied
	case http.StatusTooManyRequests, http.StatusRequestTimeout:
		failure.Class = NotSent
	case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusMovedPermanently,
		http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		failure.Class, failure.Err = NotSent, errors.New("the vendor's service is not at this address")
	default:
		if status >= 400 && status < 500 {
			failure.Class = Refused
		}
	}
	return failure
}
