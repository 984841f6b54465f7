// Package notice tells customers what has happened. Each notice is made once, kept
// with its person, and mailed. A required one that cannot be mailed is a task.
package notice

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Prefix marks notices' ids.
const Prefix value.Prefix = "ntc"

// Created is the event of a new notice.
const Created event.Kind = "NOTICE_CREATED"

// Notice is something that a customer was told.
type Notice struct {
	ID   value.ID
	Kind Kind
	// PersonID is empty while the declaration that it answers matches no customer.
	PersonID  value.ID
	SubjectID value.ID
	At        time.Time
	// MailedAt is when the mail server first took it.
	MailedAt *time.Time

	content content
}

// content is the personal data of a notice.
type content struct {
	// Name is whom the mail greets.
	Name string `json:"name"`
	// Language is the code of the language in which it is mailed.
	Language string          `json:"language"`
	Texts    map[string]text `json:"texts"`
}

type text struct {
	Title string `json:"title"`
	Body  string `json:"body"`
}

// IsNode marks Notice as a value.Node.
func (*Notice) IsNode() {}

// Title is the notice's heading in the request's language.
func (n *Notice) Title(ctx context.Context) string { return n.textFor(ctx).Title }

// Body is the notice's text in the request's language.
func (n *Notice) Body(ctx context.Context) string { return n.textFor(ctx).Body }

func (n *Notice) textFor(ctx context.Context) text {
	return n.content.Texts[codeOf(value.LanguageOf(ctx))]
}

var notices = db.NewTable("notices", func(n *Notice) []db.Column {
	return []db.Column{
		db.Col("id", &n.ID),
		db.Col("kind", &n.Kind).Fixed(),
		db.Blank("person_id", &n.PersonID),
		db.Col("subject_id", &n.SubjectID).Fixed(),
		db.Col("at", &n.At).Fixed(),
		db.JSON("content", &n.content).Fixed(),
		db.Col("mailed_at", &n.MailedAt),
	}
})

// ByIDs returns those of the notices that the caller may see.
func (s *Service) ByIDs(ctx context.Context, caller auth.Caller, ids []value.ID) (map[value.ID]*Notice, error) {
	return db.ByKeys(s.db.Read(ctx), notices, ids, caller.Owned("person_id"))
}

// OfPersons returns each person's notices, newest first.
func (s *Service) OfPersons(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*Notice], error) {
	return db.PagesBy(ctx, s.db, notices, "person_id", persons, caller.Owned("person_id"), db.Desc("at"), page)
}
