package sandbox

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/emersion/go-message/mail"
	"github.com/emersion/go-smtp"
)

// MailPath is where caught mail is shown.
const MailPath = "/mail"

// maxMails bounds the memory of a long-running sandbox.
const maxMails = 5000

// Mail is a message that the mailbox has caught, decoded.
type Mail struct {
	ID, To, Subject, Body string
	Header                mail.Header
}

// Mailbox is an SMTP server that keeps all mail and delivers none.
type Mailbox struct {
	mu      sync.Mutex
	mails   []Mail
	down    bool
	rejects map[string]int
	stop    func()
}

// Start serves SMTP on the listener until the sandbox stops, and returns the gateway's mail settings.
func (m *Mailbox) Start(listener net.Listener) map[string]string {
	server := smtp.NewServer(smtp.BackendFunc(m.newSession))
	server.ReadTimeout, server.MaxMessageBytes, server.ErrorLog = time.Minute, 1<<20, log.New(io.Discard, "", 0)
	var serving sync.WaitGroup
	serving.Go(func() { _ = server.Serve(listener) }) // It ends only when it is closed.
	m.stop = func() {
		_, _ = server.Close(), listener.Close() // Serve may not have taken the listener yet.
		serving.Wait()
	}
	return map[string]string{
		"STADTTOR_SMTP_URL":  "smtp+insecure://" + listener.Addr().String(),
		"STADTTOR_MAIL_FROM": "service@stadtwerke.example",
	}
}

// Mails returns what was caught, oldest first.
func (m *Mailbox) Mails() []Mail {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.mails)
}

// SetDown sets whether the server refuses every connection.
func (m *Mailbox) SetDown(down bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.down = down
}

// Reject makes the server answer mail for an address with an SMTP error code. Code 0 accepts it again.
func (m *Mailbox) Reject(address string, code int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.rejects[address] = code
}

// ServeHTTP shows the mail as plain text, newest first.
func (m *Mailbox) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	mails := m.Mails()
	fmt.Fprintf(w, "Mail that the sandbox has caught, newest first: %d. Reload the page for more.\n", len(mails))
	for _, caught := range slices.Backward(mails) {
		fmt.Fprintf(w, "\n%s\nTo: %s\nDate: %s\nSubject: %s\n\n%s", strings.Repeat("-", 72), caught.To, caught.Header.Get("Date"), caught.Subject, caught.Body)
	}
}

func (m *Mailbox) newSession(*smtp.Conn) (smtp.Session, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.down {
		return nil, &smtp.SMTPError{Code: 421, Message: "Service not available"}
	}
	return &mailSession{box: m}, nil
}

type mailSession struct {
	box *Mailbox
	to  []string
}

func (s *mailSession) Reset() { s.to = nil }

func (*mailSession) Logout() error { return nil }

func (*mailSession) Mail(string, *smtp.MailOptions) error { return nil }

func (s *mailSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.box.mu.Lock()
	defer s.box.mu.Unlock()
	if code := s.box.rejects[to]; code != 0 {
		return &smtp.SMTPError{Code: code, Message: "Mailbox " + to + " unavailable"}
	}
	s.to = append(s.to, to)
	return nil
}

func (s *mailSession) Data(r io.Reader) error {
	message, err := mail.CreateReader(r)
	if err != nil {
		return err
	}
	part, err := message.NextPart()
	if err != nil {
		return err
	}
	body, err := io.ReadAll(part.Body)
	if err != nil {
		return err
	}
	subject, err := message.Header.Subject()
	if err != nil {
		return err
	}
	s.box.mu.Lock()
	defer s.box.mu.Unlock()
	s.box.mails = append(s.box.mails[max(0, len(s.box.mails)-maxMails+1):], Mail{
		ID: message.Header.Get("Message-Id"), To: strings.Join(s.to, ", "), Subject: subject,
		Body: strings.ReplaceAll(string(body), "\r\n", "\n"), Header: message.Header,
	})
	return nil
}
