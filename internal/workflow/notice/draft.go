package notice

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/mail"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// draft is a notice before it is rendered and stored.
type draft struct {
	kind Kind
	// cause names what happened. The notice's id is derived from it, so each cause gets one notice.
	cause               string
	personID, subjectID value.ID
	fields              func(value.Language) fields
	// name is used in the greeting if the recipient is not a customer.
	name string
	// alsoTo is a recipient in addition to the stored addresses.
	alsoTo string
	// verifiedOnly sends no mail to an unverified person, who can give any address and repeat the cause at will.
	verifiedOnly bool
	// missingInfo, if set, says what the notice lacks. Staff get a task to complete it.
	missingInfo value.Message
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}

// store keeps a notice and queues its mail, unless its cause has one already.
func (s *Service) store(tx *event.Tx, d draft, epoch string) error {
	n := &Notice{ID: Prefix.ID(digest(d.cause)), Kind: d.kind, PersonID: d.personID, SubjectID: d.subjectID, At: tx.Now}
	if known, err := notices.Count(tx, db.Eq("id", n.ID)); known > 0 || err != nil {
		return cmp.Or(err, assignReceipts(tx, d))
	}
	to, err := s.addresseeOf(tx, d.personID)
	if err != nil {
		return err
	}
	if to == nil {
		// The person may have been merged into another since the draft was made.
		if d.personID, err = db.Value[value.ID](tx, `SELECT merged_into FROM persons WHERE id = ? AND merged_into IS NOT NULL`, d.personID); d.personID == "" {
			return err
		}
		return s.store(tx, d, epoch)
	}
	n.content = content{Name: onOneLine(cmp.Or(to.name, d.name)), Language: codeOf(to.language), Texts: map[string]text{}}
	for _, l := range []value.Language{value.English, value.German} {
		values := d.fields(l)
		for name, text := range values {
			values[name] = onOneLine(text)
		}
		n.content.Texts[codeOf(l)] = s.options.Templates.render(d.kind, l, values)
	}
	if err := cmp.Or(notices.Insert(tx.Tx, n), assignReceipts(tx, d)); err != nil {
		return err
	}
	tx.Emit(event.Event{Kind: Created, SubjectID: n.ID, PersonID: n.PersonID})
	if d.missingInfo != "" {
		err = task.Open(tx, task.Task{Kind: Unsent, Cause: string(n.ID) + " flaw", PersonID: n.PersonID, SubjectID: n.ID, Reasons: task.Because(d.missingInfo)})
	}
	if d.verifiedOnly && !to.verified {
		to.addresses = nil
	} else if !kinds[d.kind].warning {
		to.addresses = to.addresses[:min(1, len(to.addresses))]
	}
	return cmp.Or(err, s.enqueue(tx, n, append(to.addresses, d.alsoTo), epoch))
}

// assignReceipts gives a person the receipts of a declaration that staff have since matched to them.
func assignReceipts(tx *event.Tx, d draft) error {
	if d.personID == "" || !kinds[d.kind].required {
		return nil
	}
	return tx.Exec(`UPDATE notices SET person_id = ? WHERE subject_id = ? AND person_id IS NULL`, d.personID, d.subjectID)
}

type addressee struct {
	name     string
	language value.Language
	verified bool
	// addresses are those on file that mail can go to, oldest first.
	addresses []string
}

// addresseeOf returns nil for a person who has been erased or merged.
func (s *Service) addresseeOf(r db.Reader, personID value.ID) (*addressee, error) {
	language, err := s.languageOf(r, personID)
	if err != nil {
		return nil, err
	}
	if personID == "" {
		return &addressee{language: language}, nil
	}
	p, err := person.Named(r, auth.Gateway, personID, "")
	if isRefusal(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	addresses, err := db.Values[string](r, `SELECT value FROM contacts WHERE person_id = ? AND kind = ? ORDER BY created_at, id`, personID, person.Email)
	if err != nil {
		return nil, err
	}
	return &addressee{name: p.DisplayName(), language: language, verified: p.Verified(), addresses: mailable(addresses)}, nil
}

// mailable returns the valid addresses, each once.
func mailable(addresses []string) (valid []string) {
	for _, typed := range addresses {
		address, ok := mail.Normalize(typed)
		if ok && !slices.ContainsFunc(valid, func(known string) bool { return strings.EqualFold(known, address) }) {
			valid = append(valid, address)
		}
	}
	return valid
}

func isRefusal(err error) bool {
	_, ok := errors.AsType[value.UserErrors](err)
	return ok
}
