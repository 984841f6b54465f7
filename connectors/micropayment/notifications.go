package micropayment

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
)

// MaxNotificationBytes caps a notification's query and body together.
const MaxNotificationBytes = 256 << 10

// NotificationKind is a notification's action. The vendor may send others than those listed.
type NotificationKind string

const (
	// SessionStatusChanged reports a session's creation and each change of its status.
	SessionStatusChanged NotificationKind = "sessionStatus"
	// TransactionCreated reports a new transaction.
	TransactionCreated NotificationKind = "transactionCreate"
)

// Notification is a call from the vendor. It is not signed, and can come early,
// late, twice or never: take it as a hint, and confirm it with GetSession.
type Notification struct {
	Kind NotificationKind `json:"action"`
	// Mode need not be the client's, since both modes notify one address.
	Mode      Mode   `json:"mode"`
	SessionID string `json:"sessionId"`
	// Status and FreeParams come with SessionStatusChanged.
	Status     Status     `json:"status,omitempty"`
	FreeParams FreeParams `json:"freeParams,omitempty"`
	// Transaction comes with TransactionCreated.
	Transaction *Transaction `json:"transaction,omitempty"`
}

// ParseNotification reads a notification from a GET's query or a POST's form,
// in either character set. Its errors hold no personal data.
func ParseNotification(r *http.Request) (Notification, error) {
	form, err := readForm(r)
	if err != nil {
		return Notification{}, fmt.Errorf("%s notification: %w", vendor, err)
	}
	m := parsePairs(form, "&")
	n := Notification{Kind: NotificationKind(m.required("action")), SessionID: m.required("sessionId")}
	switch m.required("testMode") {
	case "1", "true":
		n.Mode = ModeTest
	case "0", "false":
		n.Mode = ModeLive
	default:
		m.fail("testMode", "is neither 0 nor 1")
	}
	switch n.Kind {
	case SessionStatusChanged:
		n.Status, n.FreeParams = Status(m.required("status")), m.entries("freeParams")
	case TransactionCreated:
		n.Transaction = new(decodeTransaction(m, m.required("transactionId")))
	}
	if m.err != nil {
		return Notification{}, fmt.Errorf("%s notification: %w", vendor, m.err)
	}
	return n, nil
}

func readForm(r *http.Request) (string, error) {
	if r.Method != http.MethodGet && r.Method != http.MethodPost {
		return "", errors.New("the method must be GET or POST")
	}
	var body []byte
	if r.Method == http.MethodPost && r.Body != nil {
		var err error
		if body, err = io.ReadAll(io.LimitReader(r.Body, MaxNotificationBytes+1)); err != nil {
			return "", fmt.Errorf("read the body: %w", err)
		}
	}
	if len(r.URL.RawQuery)+len(body) > MaxNotificationBytes {
		return "", fmt.Errorf("it is larger than %d bytes", MaxNotificationBytes)
	}
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // Without one, the body is tried as a form.
	if len(body) > 0 && mediaType != "" && mediaType != "application/x-www-form-urlencoded" {
		return "", errors.New("the body must be a URL-encoded form")
	}
	return r.URL.RawQuery + "&" + string(body), nil
}

// The manual implies the first line of each reply; shipped receivers send the rest.
const (
	acknowledgement = "error=0\nstatus=ok\n"
	rejection       = "error=1\nstatus=error\nmessage="
)

// Acknowledge replies that a notification was accepted. Do not wait for running calls to
// the vendor first, since they may be waiting for this reply.
func Acknowledge(w http.ResponseWriter) { reply(w, http.StatusOK, acknowledgement) }

// AcknowledgeWith is Acknowledge with free parameters, which the vendor adds to
// the session of a SessionStatusChanged. On an error nothing is written.
func (c *Client) AcknowledgeWith(w http.ResponseWriter, params FreeParams) error {
	r := &request{charset: c.config.Charset}
	if r.freeParams(params); r.err != nil {
		return fmt.Errorf("%s notification: %w", vendor, r.err)
	}
	var lines strings.Builder
	for _, p := range r.params {
		lines.WriteString(p.name + "=" + url.QueryEscape(p.raw) + "\n")
	}
	reply(w, http.StatusOK, acknowledgement+lines.String())
	return nil
}

// Reject replies, with an HTTP status, that a notification was not taken. The
// vendor then e-mails the operator; it is not known to try again.
func Reject(w http.ResponseWriter, status int) {
	reply(w, status, rejection+url.QueryEscape(http.StatusText(status))+"\n")
}

func reply(w http.ResponseWriter, status int, body string) {
	w.Header().Set("Content-Type", "text/plain")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body) // The vendor may have hung up.
}
