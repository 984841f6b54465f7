package mail

import (
	"errors"
	"io"
	netmail "net/mail"
	"strings"
	"time"
	"unicode"

	"github.com/emersion/go-message/mail"
	"golang.org/x/net/idna"
)

// Sender is the From of all mail.
type Sender struct {
	address netmail.Address
	domain  string
}

// ParseSender reads an address with or without a name.
func ParseSender(text string) (Sender, error) {
	if parsed, err := netmail.ParseAddress(text); err == nil {
		if address, ok := Normalize(parsed.Address); ok {
			return Sender{netmail.Address{Name: parsed.Name, Address: address}, address[strings.LastIndex(address, "@")+1:]}, nil
		}
	}
	return Sender{}, errors.New("give an address such as Stadtwerke <service@example.org>")
}

// Name is the sender's name, or else the address.
func (s Sender) Name() string {
	if s.address.Name == "" {
		return s.address.Address
	}
	return s.address.Name
}

// Normalize returns a single bare address as SMTP needs it, with its domain in
// ASCII. It reports false for any other text.
func Normalize(text string) (string, bool) {
	text = strings.TrimSpace(text)
	if parsed, err := netmail.ParseAddress(text); err != nil || parsed.Address != text {
		return "", false
	}
	at := strings.LastIndex(text, "@")
	domain, err := idna.Lookup.ToASCII(text[at+1:])
	return text[:at+1] + domain, err == nil && !strings.ContainsFunc(text[:at], func(r rune) bool { return r > unicode.MaxASCII })
}

// Message is one mail to one recipient.
type Message struct {
	// ID is the same in every try, so that a mailbox can drop a repeat.
	ID string
	// To has passed Normalize.
	To            string
	Subject, Body string
	Date          time.Time
}

func (m Message) write(w io.Writer, from Sender) error {
	var header mail.Header
	header.SetMessageID(m.ID + "@" + from.domain)
	header.SetDate(m.Date)
	header.SetAddressList("From", []*mail.Address{&from.address})
	header.SetAddressList("To", []*mail.Address{{Address: m.To}})
	// A reader would decode what looks like an encoded word.
	header.SetSubject(strings.ReplaceAll(strings.Join(strings.Fields(m.Subject), " "), "=?", "= ?"))
	header.Set("Auto-Submitted", "auto-generated")
	header.SetContentType("text/plain", map[string]string{"charset": "utf-8"})
	body, err := mail.CreateSingleInlineWriter(w, header)
	if err != nil {
		return err
	}
	_, err = io.WriteString(body, m.Body)
	return errors.Join(err, body.Close())
}
