package notice

import (
	"cmp"
	"time"

	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// lateAfter is how long a required notice waits before staff hear of it.
	lateAfter = time.Hour
	// giveUpAfter is how long a mail is tried.
	giveUpAfter = 3 * 24 * time.Hour

	minDelay, maxDelay = 5 * time.Second, 10 * time.Minute
)

// Unsent is the task of a required notice that has not been mailed. Its subject is the notice.
var Unsent = task.NewKind("NOTICE_UNSENT", task.Done)

var (
	msgSendByPost = value.NewMessage("notice.sendByPost",
		"The customer must get this notice. Send its text by post or in another way.",
		"Der Kunde muss diese Mitteilung erhalten. Bitte ihren Text per Post oder auf anderem Weg senden.")
	msgNoServer  = value.NewMessage("notice.noServer", "No mail server is set up.", "Es ist kein Mailserver eingerichtet.")
	msgNoAddress = value.NewMessage("notice.noAddress", "No usable e-mail address is known.", "Es ist keine brauchbare E-Mail-Adresse bekannt.")
	msgRejected  = value.NewMessage("notice.rejected", "The mail server rejected the mail with code {0}.", "Der Mailserver hat die E-Mail mit Code {0} abgelehnt.")
	msgLate      = value.NewMessage("notice.late",
		"The mail server has not taken the mail for over an hour. If it still does, this task closes.",
		"Der Mailserver nimmt die E-Mail seit über einer Stunde nicht an. Gelingt es noch, schließt sich diese Aufgabe.")
	msgGivenUp  = value.NewMessage("notice.givenUp", "The mail server did not take the mail in three days.", "Der Mailserver hat die E-Mail drei Tage lang nicht angenommen.")
	msgRestored = value.NewMessage("notice.restored",
		"The database was restored from a backup in which the mail was unsent. The mail server's log shows whether it has gone since.",
		"Die Datenbank wurde aus einer Sicherung wiederhergestellt, in der die E-Mail noch nicht versandt war. Ob sie danach versandt wurde, zeigt das Protokoll des Mailservers.")
)

// queuedMail is a mail that has not left yet.
type queuedMail struct {
	id                 string
	personID, noticeID value.ID
	recipient          string
	// urgent mail is sent before bills, of which there can be many.
	urgent bool
	// epoch is the event log's epoch when the mail was caused. It differs after a restore.
	epoch            string
	createdAt, dueAt time.Time
}

// isCode reports whether the mail is an activation code. That has no notice, and gets its recipient when it is sent.
func (m *queuedMail) isCode() bool { return m.noticeID == "" }

// locksOf returns each mail's person, or its notice where it has no person.
func locksOf(mails ...*queuedMail) (locks []value.ID) {
	for _, m := range mails {
		locks = append(locks, cmp.Or(m.personID, m.noticeID))
	}
	return locks
}

var outbox = db.NewTable("mails", func(m *queuedMail) []db.Column {
	return []db.Column{
		db.Col("id", &m.id),
		db.Blank("person_id", &m.personID).Fixed(),
		db.Blank("notice_id", &m.noticeID).Fixed(),
		db.Col("recipient", &m.recipient).Fixed(),
		db.Col("urgent", &m.urgent).Fixed(),
		db.Col("epoch", &m.epoch).Fixed(),
		db.Col("created_at", &m.createdAt).Fixed(),
		db.Col("due_at", &m.dueAt),
	}
})

func (s *Service) enqueue(tx *event.Tx, n *Notice, recipients []string, epoch string) error {
	if s.options.Server == nil {
		return openUnsent(tx, n, task.Because(msgNoServer))
	}
	if recipients = mailable(recipients); len(recipients) == 0 {
		return openUnsent(tx, n, task.Because(msgNoAddress))
	}
	mails := make([]*queuedMail, len(recipients))
	for i, recipient := range recipients {
		mails[i] = &queuedMail{
			id: digest(string(n.ID) + recipient), personID: n.PersonID, noticeID: n.ID, recipient: recipient,
			urgent: n.Kind != BillIssued, epoch: epoch, createdAt: tx.Now, dueAt: tx.Now,
		}
	}
	return cmp.Or(outbox.InsertAll(tx.Tx, mails), tx.Trigger(mailWatcher))
}

func openUnsent(tx *event.Tx, n *Notice, why []task.Reason) error {
	if !kinds[n.Kind].required || n.MailedAt != nil {
		return nil
	}
	return task.Open(tx, task.Task{
		Kind: Unsent, Cause: string(n.ID), PersonID: n.PersonID, SubjectID: n.ID, Reasons: append(why, task.Reason{Key: msgSendByPost}),
	})
}

// noticeOf returns nil for an activation code, and for a notice that has been erased.
func noticeOf(r db.Reader, m *queuedMail) (*Notice, error) {
	return notices.Find(r, db.Eq("id", m.noticeID))
}

func markSent(tx *event.Tx, m *queuedMail) error {
	if err := outbox.Delete(tx.Tx, db.Eq("id", m.id)); err != nil {
		return err
	}
	n, err := noticeOf(tx, m)
	if n == nil || n.MailedAt != nil {
		return err
	}
	n.MailedAt = &tx.Now
	return cmp.Or(notices.Update(tx.Tx, n), task.Close(tx, Unsent, string(n.ID)))
}

// postpone sets the next try after half of the time that the mail has waited so far.
func postpone(tx *event.Tx, m *queuedMail) error {
	waited := tx.Now.Sub(m.createdAt)
	if waited >= giveUpAfter {
		return giveUp(tx, m, task.Because(msgGivenUp))
	}
	m.dueAt = tx.Now.Add(min(max(waited/2, minDelay), maxDelay))
	if err := outbox.Update(tx.Tx, m); err != nil || waited < lateAfter {
		return err
	}
	return reportUnsent(tx, m, task.Because(msgLate))
}

func giveUp(tx *event.Tx, m *queuedMail, why []task.Reason) error {
	// An erasure may have removed the mail meanwhile.
	if removed, err := tx.ExecCount(`DELETE FROM mails WHERE id = ?`, m.id); removed == 0 {
		return err
	}
	if m.isCode() {
		return login.OpenCodeLetterTask(tx, m.personID)
	}
	return reportUnsent(tx, m, why)
}

func reportUnsent(tx *event.Tx, m *queuedMail, why []task.Reason) error {
	n, err := noticeOf(tx, m)
	if n == nil {
		return err
	}
	return openUnsent(tx, n, why)
}
