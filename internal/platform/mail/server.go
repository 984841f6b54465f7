// Package mail sends plain-text mail by SMTP.
package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/url"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// timeout bounds each step of a conversation with the server.
const timeout = 20 * time.Second

type encryption int

const (
	startTLS encryption = iota
	implicitTLS
	noTLS
)

// Server is an SMTP server.
type Server struct {
	host, port string
	encryption encryption
	user       *url.Userinfo
}

// ParseServer reads a URL. smtp:// demands STARTTLS except on loopback, smtps://
// is TLS from the start, and smtp+insecure:// has none. No error repeats the URL.
func ParseServer(address string) (Server, error) {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" || len(u.Path) > 1 || u.RawQuery != "" || u.Fragment != "" {
		return Server{}, errors.New("give an address such as smtp://user:password@mail.example.org:587, with special characters in the password percent-encoded")
	}
	s := Server{host: u.Hostname(), user: u.User}
	switch u.Scheme {
	case "smtp":
		if s.port = cmp.Or(u.Port(), "587"); s.host == "localhost" || net.ParseIP(s.host).IsLoopback() {
			s.encryption = noTLS
		}
	case "smtps":
		s.port, s.encryption = cmp.Or(u.Port(), "465"), implicitTLS
	case "smtp+insecure":
		if s.port, s.encryption = cmp.Or(u.Port(), "25"), noTLS; s.user != nil {
			return Server{}, errors.New("a password is never sent without TLS; use smtp:// or smtps://")
		}
	default:
		return Server{}, errors.New("give an address that starts with smtp://, smtps:// or smtp+insecure://")
	}
	return s, nil
}

// Connect opens a session in which mail goes out from a sender, and signs in.
func (s Server) Connect(ctx context.Context, from Sender) (*Session, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(s.host, s.port))
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })() // The step under way reports it.
	client, err := s.greet(conn, from)
	if err != nil {
		_ = conn.Close() // The first error is the one that matters.
		return nil, cmp.Or(ctx.Err(), err)
	}
	return &Session{client: client, from: from}, nil
}

func (s Server) greet(conn net.Conn, from Sender) (client *smtp.Client, err error) {
	config := &tls.Config{ServerName: s.host, MinVersion: tls.VersionTLS12}
	switch s.encryption {
	case startTLS:
		if client, err = smtp.NewClientStartTLS(conn, config); err != nil {
			return nil, err
		}
	case implicitTLS:
		client = smtp.NewClient(tls.Client(conn, config))
	case noTLS:
		client = smtp.NewClient(conn)
	}
	client.CommandTimeout, client.SubmissionTimeout = timeout, 3*timeout
	if err := client.Hello(from.domain); err != nil || s.user == nil {
		return client, err
	}
	password, _ := s.user.Password()
	if !client.SupportsAuth(sasl.Plain) && client.SupportsAuth(sasl.Login) {
		return client, client.Auth(sasl.NewLoginClient(s.user.Username(), password))
	}
	return client, client.Auth(sasl.NewPlainClient("", s.user.Username(), password))
}

// Probe signs in and names the sender, but sends nothing.
func (s Server) Probe(ctx context.Context, from Sender) error {
	session, err := s.Connect(ctx, from)
	if err != nil {
		return err
	}
	defer session.Close()
	return session.client.Mail(from.address.Address, nil)
}
