package value

import "fmt"

// ErrorCode is what a client finds in a GraphQL error's extensions.code.
type ErrorCode string

// The error codes.
const (
	CodeUnauthenticated     ErrorCode = "UNAUTHENTICATED"
	CodeForbidden           ErrorCode = "FORBIDDEN"
	CodeBadUserInput        ErrorCode = "BAD_USER_INPUT"
	CodeLimitExceeded       ErrorCode = "LIMIT_EXCEEDED"
	CodeRateLimited         ErrorCode = "RATE_LIMITED"
	CodeCursorExpired       ErrorCode = "CURSOR_EXPIRED"
	CodeVendorUnavailable   ErrorCode = "VENDOR_UNAVAILABLE"
	CodeVendorNotConfigured ErrorCode = "VENDOR_NOT_CONFIGURED"
	CodeInternal            ErrorCode = "INTERNAL"
)

// Error is a failure whose message may be shown to a client. All other errors are masked.
type Error struct {
	Code    ErrorCode
	Message string
	Vendor  Vendor
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an Error with the given code.
func Errorf(code ErrorCode, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// BadInput reports an argument that the caller got wrong.
func BadInput(format string, args ...any) error { return Errorf(CodeBadUserInput, format, args...) }

// NotConfigured reports that a vendor that was asked for by name is turned off.
func NotConfigured(vendor Vendor) error {
	return &Error{Code: CodeVendorNotConfigured, Message: vendor.Name() + " is not configured on this gateway", Vendor: vendor}
}
