package schleupen

import (
	"bytes"
	"errors"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/connectors"
)

var (
	// ErrNoStatus is the cause when the vendor answers 404 for a task or process.
	// It is no proof that the write behind it did not happen: a missing right
	// gives the same answer, and how long a status is kept is not documented.
	// The class Refused then speaks of the status call alone.
	ErrNoStatus = errors.New("the vendor shows no such status, which does not prove that there is none")
	// ErrTenant is the cause of a denial that names the data source or the tenant.
	ErrTenant = errors.New("the data source or tenant does not exist, or the user has no access to it")
	// ErrPartlyApplied is the cause when the vendor rejects a list of several
	// items. It does not say whether it kept some, so the class is Unknown.
	ErrPartlyApplied = errors.New("the vendor rejected a list, and may have kept some of its items")
)

var (
	// Anchored, since the refusal of one object may mention the tenant too, and
	// a denial pauses every call.
	tenantText = regexp.MustCompile(`(?i)^(der|die) angegebene (mandant|datenquelle)\b`)
	stackFrame = regexp.MustCompile(`(\n\s*|\s{3})(at|bei) [\w<>]+\.[^\s(]+\(`)
	markup     = regexp.MustCompile(`(?i)<(!doctype|html|head|body)\b`)
)

// failureOf classifies an error response.
func failureOf(response *connectors.Response, call call) *connectors.Error {
	var answer struct {
		Text scalar `json:"Fehlertext"`
	}
	if decode(response.Body, &answer) != nil || answer.Text == "" {
		return connectors.StatusError(response.Status)
	}

	failure := connectors.StatusError(response.Status)
	failure.Code, failure.Message = strconv.Itoa(response.Status), plainText(answer.Text)
	switch response.Status {
	case http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound:
	default:
		return failure
	}
	switch {
	case tenantText.MatchString(failure.Message):
		failure.Class, failure.Err = connectors.Denied, ErrTenant
	case call.items > 1:
		failure.Class, failure.Err = connectors.Unknown, ErrPartlyApplied
	case call.method == http.MethodGet && response.Status == http.StatusNotFound:
		failure.Class, failure.Err = connectors.Refused, ErrNoStatus
	default:
		failure.Class, failure.Err = connectors.Refused, nil
	}
	return failure
}

// plainText returns a vendor's message without a .NET stack trace or web page.
func plainText(text scalar) string {
	message := string(text)
	for _, start := range []*regexp.Regexp{stackFrame, markup} {
		if at := start.FindStringIndex(message); at != nil {
			message = message[:at[0]]
		}
	}
	return strings.TrimSpace(message)
}

func isHTML(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, byteOrderMark+" \t\r\n"), []byte("<"))
}
