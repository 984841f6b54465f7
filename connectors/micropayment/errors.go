package micropayment

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/connectors"
)

var (
	// ErrBadID is the cause of a refusal of CreateSession that means either that
	// the session id is taken or that the customer is unknown. The vendor has one
	// code for both; GetSession tells them apart.
	ErrBadID = errors.New("the session id is taken, or the customer is unknown")
	// ErrTestOnly is the cause when a test function is called in ModeLive.
	ErrTestOnly = errors.New("must be on for a test function")
	// ErrSEPAOnly is the cause when GenerationClassic has no place for a value.
	ErrSEPAOnly = errors.New("needs the SEPA generation")
	// ErrCharset is the cause when the character set cannot hold a text.
	ErrCharset = errors.New("holds text that the character set cannot carry")

	errRequired = errors.New("is required")
)

// FieldError is the cause of a refusal by the client itself: nothing was sent.
type FieldError struct {
	// Field is the vendor's name for the parameter.
	Field string
	Err   error
}

func (e *FieldError) Error() string { return e.Field + " " + e.Err.Error() }

func (e *FieldError) Unwrap() error { return e.Err }

// Only codeBadID has been seen from the Debit API. The others are those of the
// vendor's card service, which shares its protocol.
const (
	codeMaintenance   = 2001
	codeNotAuthorised = 3000
	codeBadID         = 3006
	codeNotFound      = 3110
	codeExists        = 3111
	codeMisconfigured = 3200
	codeNotSetUp      = 3220
	codeNotActivated  = 3221
)

// failure returns the error that an answer reports, or nil for a success.
func (c *Client) failure(action string, answer *message) error {
	code := answer.integer("error")
	if answer.err != nil || code == 0 {
		return answer.err
	}
	failure := &connectors.Error{Class: classOf(code), Code: strconv.FormatInt(code, 10), Err: causeOf(action, code)}
	// The text of a server's failure can be a script's or a database's own.
	if failure.Class != connectors.Unknown {
		failure.Message = c.plainText(cmp.Or(answer.text("errorMessage"), answer.text("errormessage")))
	}
	return failure
}

// classOf returns the class of an error code. 1xxx and 2xxx are server failures, which can happen
// halfway through a write; 3xxx and 4xxx are the caller's and the payer's.
func classOf(code int64) connectors.Class {
	switch code {
	case codeMaintenance:
		return connectors.NotSent
	case codeNotAuthorised, codeMisconfigured, codeNotSetUp, codeNotActivated:
		return connectors.Denied
	}
	if code >= 3000 && code < 5000 {
		return connectors.Refused
	}
	return connectors.Unknown
}

func causeOf(action string, code int64) error {
	switch {
	case code == codeBadID && action == "sessionCreate":
		return ErrBadID
	case code == codeBadID && action == "customerCreate", code == codeExists:
		return connectors.ErrDuplicate
	case code == codeBadID, code == codeNotFound:
		return connectors.ErrNotFound
	}
	return nil
}

var (
	markup   = regexp.MustCompile(`</?[a-zA-Z][a-zA-Z0-9]*(\s[^<>]*)?/?>`)
	unescape = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`)
)

// plainText returns an error message without the access key, or "" if it has
// markup. The message can repeat any parameter.
func (c *Client) plainText(text string) string {
	if markup.MatchString(text) {
		return ""
	}
	return strings.ReplaceAll(unescape.Replace(text), c.config.AccessKey, "[access key]")
}
