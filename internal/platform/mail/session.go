package mail

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/emersion/go-smtp"
)

// Session is an open connection to the server.
type Session struct {
	client *smtp.Client
	from   Sender
}

// Rejection is the server's refusal of one message. It omits the server's
// text, which can contain the recipient's address.
type Rejection struct{ Code int }

func (r *Rejection) Error() string { return fmt.Sprintf("the mail server answered %d", r.Code) }

// Permanent reports whether a retry would fail too.
func (r *Rejection) Permanent() bool { return r.Code >= 500 }

// Send sends a message. After an error other than a *Rejection, the session is unusable.
func (s *Session) Send(m Message) error {
	var encoded bytes.Buffer
	if err := m.write(&encoded, s.from); err != nil {
		return err
	}
	// A refused sender is no fault of this message.
	if err := s.client.Mail(s.from.address.Address, nil); err != nil {
		return err
	}
	err := s.transmit(m.To, &encoded)
	if answer, ok := errors.AsType[*smtp.SMTPError](err); ok {
		_ = s.client.Reset() // If this fails, so does the next Send.
		return &Rejection{Code: answer.Code}
	}
	return err
}

func (s *Session) transmit(to string, encoded *bytes.Buffer) error {
	if err := s.client.Rcpt(to, nil); err != nil {
		return err
	}
	data, err := s.client.Data()
	if err != nil {
		return err
	}
	if _, err := encoded.WriteTo(data); err != nil {
		return err
	}
	return data.Close()
}

// Close ends the session. What was sent stays sent.
func (s *Session) Close() {
	if s.client.Quit() != nil {
		_ = s.client.Close() // The connection is broken already.
	}
}
