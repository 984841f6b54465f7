package config

import (
	"regexp"

	"github.com/stadttor/stadttor/internal/platform/mail"
	"github.com/stadttor/stadttor/internal/workflow/notice"
)

// Mail says how notices are worded and sent.
type Mail struct {
	SMTPURL    string `env:"SMTP_URL" doc:"The mail server: smtp://user:password@host:587 with STARTTLS, smtps:// with TLS, or smtp+insecure:// for a relay without either. Without it, each required notice is a task."`
	From       string `env:"MAIL_FROM" doc:"The sender, such as Stadtwerke <service@example.org>. Its name signs each mail. Required with a mail server."`
	Language   string `env:"MAIL_LANGUAGE" envDefault:"de" doc:"de or en: the language of mail to a person whose own is not known."`
	Templates  string `env:"MAIL_TEMPLATES" doc:"A directory with texts that replace the built-in ones."`
	CreditorID string `env:"CREDITOR_ID" doc:"The SEPA creditor identifier for advance notices, where Micropayment gives none, as in its classic interface."`
}

var creditorIDPattern = regexp.MustCompile(`^[A-Z]{2}[0-9]{2}[A-Z0-9]{4,31}$`)

func (m Mail) check(p problems) {
	if m.SMTPURL != "" {
		_, err := mail.ParseServer(m.SMTPURL)
		p.add("SMTP_URL", err)
		_, err = mail.ParseSender(m.From)
		p.add("MAIL_FROM", err)
	}
	p.expect(notice.IsLanguage(m.Language), "MAIL_LANGUAGE", "give de or en")
	_, err := notice.LoadTemplates(m.Templates)
	p.add("MAIL_TEMPLATES", err)
	p.expect(m.CreditorID == "" || creditorIDPattern.MatchString(m.CreditorID), "CREDITOR_ID", "give an identifier such as DE98ZZZ09999999999")
}

// Server returns the mail server, or nil if none is set, and the sender. The settings must have been checked.
func (m Mail) Server() (*mail.Server, mail.Sender) {
	if m.SMTPURL == "" {
		return nil, mail.Sender{}
	}
	server, _ := mail.ParseServer(m.SMTPURL)
	from, _ := mail.ParseSender(m.From)
	return &server, from
}
