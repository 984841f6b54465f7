package mediafinanz

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/soap"
)

// The values of [connectors.Error.Code] that a caller is likely to tell apart.
const (
	// CodeFunctionForbidden: the function is blocked for this application.
	CodeFunctionForbidden = "-210"
	// CodeNotApprovedForLive: the vendor has yet to approve the function for live use.
	CodeNotApprovedForLive = "-211"
	// CodeClaimNotAccepted: newClaim failed for a reason outside the claim's data.
	CodeClaimNotAccepted = "-300"
	// CodeClaimNotIdentified: no claim, or no single claim, fits the identifier.
	CodeClaimNotIdentified = "-400"
	// CodeOptionNotAvailable: the claim's status does not allow the call.
	CodeOptionNotAvailable = "-601"
	// CodeFunctionBlocked: the function is blocked for this creditor.
	CodeFunctionBlocked = "-700"
	// CodeMaintenance: the function is down for maintenance.
	CodeMaintenance = "-999"
)

// ErrDeclined is the cause of a refusal where the vendor answered false.
var ErrDeclined = errors.New("the vendor answered false")

// RejectionError is the cause of a refusal where newClaim answered with an
// errorList. Get it with [errors.AsType]. Its texts can repeat personal data, so
// Error leaves them out and they must not be logged.
type RejectionError struct {
	// Errors is the errorList, with at least one entry.
	Errors []string
	// Info is a hint for the creditor, if there is one.
	Info string
}

func (e *RejectionError) Error() string {
	return fmt.Sprintf("the claim failed %d of the vendor's checks", len(e.Errors))
}

// fixedReasons gives the code of a fault that comes with its text alone.
var fixedReasons = map[string]string{
	"server error":                     "-100",
	"incomplete or invalid parameters": "-100",
	"call to unknown function":         "-101",
	"unknown operation":                "0",
	"invalid parameter":                "0",
	"forbidden function call":          CodeFunctionForbidden,
	"claim could not be identified":    CodeClaimNotIdentified,
	"invalid payout number":            "-501",

	"option not available for current claim-status": CodeOptionNotAvailable,
}

var (
	codeInFaultCode = regexp.MustCompile(`^(?:.*[:.])?(-?\d{1,9})$`)
	// Any other number in a text could be part of an invoice number.
	codeInReason  = regexp.MustCompile(`^Authentication failed! Error-Code (-2\d\d)$`)
	markupOrStack = regexp.MustCompile(`(?i)</\w+>|<(br|hr|p|html|!doctype)\b|stack trace|\.php\b`)
)

func faultError(fault *soap.Fault, licenceKey string) *connectors.Error {
	code := faultCode(fault)
	if code == "" {
		// Its text comes from the vendor's framework, and is not meant for users.
		return &connectors.Error{Class: connectors.Unknown, Err: errors.New("the fault has no code of the vendor's")}
	}
	failure := &connectors.Error{Code: code, Message: plainText(fault.Reason, licenceKey)}
	switch code {
	case "-100", "0":
		// These stand both for a rejected request and for a crash half-way.
		if fixedReasons[fault.Reason] == code && fault.Reason != "server error" {
			failure.Class = connectors.Refused
		}
	case "-102", "-201", "-202", "-203", "-204", "-205", "-206", "-207", "-208", "-209", "-212", "-213":
		failure.Class = connectors.Denied
	case CodeFunctionForbidden, CodeNotApprovedForLive, CodeFunctionBlocked, "-101":
		// Not Denied: the other functions still work.
		failure.Class = connectors.Refused
	case CodeClaimNotAccepted, CodeOptionNotAvailable, "-801", "-802", "-803", "-804", "-805":
		failure.Class = connectors.Refused
	case CodeClaimNotIdentified, "-501", "-502":
		failure.Class, failure.Err = connectors.Refused, connectors.ErrNotFound
	case CodeMaintenance:
		failure.Class = connectors.NotSent
	}
	return failure
}

func faultCode(fault *soap.Fault) string {
	if match := codeInFaultCode.FindStringSubmatch(fault.Code); match != nil {
		return match[1]
	}
	if match := codeInReason.FindStringSubmatch(fault.Reason); match != nil {
		return match[1]
	}
	return fixedReasons[fault.Reason]
}

// plainText returns the vendor's text, or "" if it has markup, a stack trace or the licence key.
func plainText(text, licenceKey string) string {
	if markupOrStack.MatchString(text) || strings.Contains(text, licenceKey) {
		return ""
	}
	return text
}
