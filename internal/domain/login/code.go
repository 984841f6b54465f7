package login

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// channel is how a code reaches the customer. A person has one code for each, so that a
// stranger who asks for an e-mail cannot invalidate the code in a letter.
type channel string

const (
	byStaff channel = "staff"
	byEmail channel = "email"

	emailLifetime = 24 * time.Hour
	// codeBytes gives 80 bits, too many to guess from a stolen hash.
	codeBytes = 10
)

var (
	// crockford is an alphabet without letters that look like digits.
	crockford  = base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ")
	lookalikes = strings.NewReplacer("O", "0", "I", "1", "L", "1")

	msgNotVerified = value.NewMessage("activation.notVerified",
		"This person has signed up and is not verified.", "Diese Person hat sich registriert und ist nicht geprüft.")
)

// Code is an activation code, which can be read only when it is made.
type Code struct {
	Text      string
	ExpiresAt time.Time
}

type storedCode struct {
	id        string
	personID  value.ID
	hash      string
	expiresAt time.Time
}

var codes = db.NewTable("activation_codes", func(c *storedCode) []db.Column {
	return []db.Column{db.Col("id", &c.id), db.Col("person_id", &c.personID), db.Col("hash", &c.hash), db.Col("expires_at", &c.expiresAt)}
})

func codeID(personID value.ID, via channel) string { return string(personID) + " " + string(via) }

func newCode(personID value.ID, via channel, expiresAt time.Time) (Code, *storedCode) {
	random := make([]byte, codeBytes)
	_, _ = rand.Read(random) // It never fails.
	plain := crockford.EncodeToString(random)
	text := strings.Join([]string{plain[:4], plain[4:8], plain[8:12], plain[12:]}, "-")
	return Code{text, expiresAt}, &storedCode{codeID(personID, via), personID, hashCode(personID, text), expiresAt}
}

// hashCode hashes a code, ignoring letter case and separators.
func hashCode(personID value.ID, typed string) string {
	plain := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, norm.NFKC.String(typed))
	return hash(string(personID), lookalikes.Replace(plain))
}

func hash(parts ...string) string {
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(parts, "\n"))))
}

// IssueCodeInput names whom a code is for.
type IssueCodeInput struct{ PersonID value.ID }

// IssueCodeByAgent creates a code for staff to pass on. It is not an operation, because the journal would store the code.
func (s *Service) IssueCodeByAgent(ctx context.Context, caller auth.Caller, in IssueCodeInput) (code Code, err error) {
	if err := caller.Require(auth.Agent); err != nil {
		return code, err
	}
	err = s.log.UpdateFor(ctx, []value.ID{in.PersonID}, func(tx *event.Tx) error {
		p, err := person.Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return err
		}
		if !p.Verified() {
			return value.Refuse(value.Conflict, "personId", msgNotVerified)
		}
		// The event tells the audit trail whom it concerned.
		tx.Emit(event.Event{Kind: event.PersonUpdated, SubjectID: p.ID, PersonID: p.ID, StaffOnly: true})
		if err := closeLetterTasks(tx, p.ID); err != nil {
			return err
		}
		// A stranger's guesses must not keep the customer out.
		if err := guessesAtNumber.reset(tx.Tx, p.CustomerNumber); err != nil {
			return err
		}
		var stored *storedCode
		code, stored = newCode(p.ID, byStaff, tx.Now.Add(s.options.CodeLifetime))
		return codes.Put(tx.Tx, stored)
	})
	return code, err
}

// IssueCode makes a code that is about to be sent by e-mail.
func (s *Service) IssueCode(tx *event.Tx, personID value.ID) (text string, expiresAt time.Time, err error) {
	code, stored := newCode(personID, byEmail, tx.Now.Add(min(emailLifetime, s.options.CodeLifetime)))
	return code.Text, code.ExpiresAt, codes.Put(tx.Tx, stored)
}

// SendCodesWith sets the function that delivers a requested code. The default is
// OpenCodeLetterTask. Call it before serving.
func (s *Service) SendCodesWith(send func(tx *event.Tx, personID value.ID) error) { s.sendCode = send }
