package mail

import (
	"bytes"
	"errors"
	"io"
	"log"
	"net"
	netmail "net/mail"
	"strings"
	"testing"

	"github.com/emersion/go-message/mail"
	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

func TestAnAddressSaysHowTheConnectionIsEncrypted(t *testing.T) {
	for address, want := range map[string]Server{
		"smtp://mail.example.org":        {host: "mail.example.org", port: "587", encryption: startTLS},
		"smtps://mail.example.org/":      {host: "mail.example.org", port: "465", encryption: implicitTLS},
		"smtp://[::1]:2525":              {host: "::1", port: "2525", encryption: noTLS},
		"smtp+insecure://relay.internal": {host: "relay.internal", port: "25", encryption: noTLS},
	} {
		if got, err := ParseServer(address); got != want || err != nil {
			t.Errorf("%s: got %+v, %v", address, got, err)
		}
	}
	for _, address := range []string{"mail.example.org:25", "https://u:hidden@example.org", "smtp+insecure://u:hidden@relay", "smtp://u:hidden/#@example.org"} {
		if _, err := ParseServer(address); err == nil || strings.Contains(err.Error(), "hidden") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestASubjectStaysOneHeaderOfText(t *testing.T) {
	from, _ := ParseSender("Stadtwerke Süd <service@example.org>")
	long := strings.TrimSpace(strings.Repeat("Kündigung ", 150))
	for subject, want := range map[string]string{"a\r\nBcc: b@example.org": "a Bcc: b@example.org", "=?utf-8?q?x?=": "= ?utf-8?q?x?=", long: long} {
		var wire bytes.Buffer
		if err := (Message{ID: "1", To: "a@example.org", Subject: subject, Body: "ü"}).write(&wire, from); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(wire.String(), "\r\n") {
			if len(line) > 998 || strings.HasPrefix(line, "Bcc") || strings.ContainsRune(line, 'ü') {
				t.Errorf("the line %q", line)
			}
		}
		read, err := mail.CreateReader(&wire)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := read.Header.Subject(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// guarded is a server's session that takes a sender only after the right password.
type guarded struct {
	smtp.Session
	signedIn bool
}

func (*guarded) Reset()                   {}
func (*guarded) Logout() error            { return nil }
func (*guarded) AuthMechanisms() []string { return []string{sasl.Plain} }

func (g *guarded) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if g.signedIn = user == "me" && password == "p@ss"; !g.signedIn {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (g *guarded) Mail(string, *smtp.MailOptions) error {
	if !g.signedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

func TestSigningIn(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	theirs := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &guarded{}, nil }))
	theirs.AllowInsecureAuth, theirs.ErrorLog = true, log.New(io.Discard, "", 0)
	go func() { _ = theirs.Serve(listener) }()
	defer theirs.Close()

	from := Sender{netmail.Address{Address: "service@example.org"}, "example.org"}
	for user, want := range map[string]int{"me:p%40ss@": 0, "me:wrong@": 535, "": 502} {
		server, _ := ParseServer("smtp://" + user + listener.Addr().String())
		err := server.Probe(t.Context(), from)
		if answer, _ := errors.AsType[*smtp.SMTPError](err); (err == nil) != (want == 0) || err != nil && (answer == nil || answer.Code != want) {
			t.Errorf("%q: got %v, want %d", user, err, want)
		}
	}

	server, _ := ParseServer("smtp://me:p%40ss@" + listener.Addr().String())
	server.encryption = startTLS
	if err := server.Probe(t.Context(), from); err == nil || !strings.Contains(err.Error(), "STARTTLS") {
		t.Errorf("a server without STARTTLS: got %v", err)
	}
}
