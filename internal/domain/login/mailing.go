package login

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Mailing says who gets a letter with a code.
type Mailing struct {
	// CustomerNumbers are the recipients. If it is empty, they are all customers without a login.
	CustomerNumbers []string
	// Replace includes customers whose last code is still valid.
	Replace  bool
	Lifetime time.Duration
}

// Letter is one customer's part of a mailing.
type Letter struct {
	person.Addressee
	Code Code
}

// Run creates the codes and passes the letters to write. The codes replace earlier ones only if write
// succeeds. A customer with a doubtful address gets a task for staff instead of a letter.
func (m Mailing) Run(ctx context.Context, log *event.Log, write func(letters []Letter, leftToStaff int) error) error {
	database := log.DB()
	now := database.Now()
	addressees, err := person.Addressees(database.Read(ctx), m.recipients(now))
	if err != nil {
		return err
	}
	for _, number := range m.CustomerNumbers {
		if !slices.ContainsFunc(addressees, func(a person.Addressee) bool { return a.CustomerNumber == number }) {
			return fmt.Errorf("no verified customer has the number %q", number)
		}
	}
	doubtful, err := person.WithDoubtfulAddress(database.Read(ctx), m.recipients(now))
	if err != nil {
		return err
	}
	for _, id := range doubtful {
		if err := log.UpdateFor(ctx, []value.ID{id}, func(tx *event.Tx) error { return OpenCodeLetterTask(tx, id) }); err != nil {
			return err
		}
	}
	addressees = slices.DeleteFunc(addressees, func(a person.Addressee) bool { return slices.Contains(doubtful, a.ID) })
	letters, stored := make([]Letter, len(addressees)), make([]*storedCode, len(addressees))
	for i, addressee := range addressees {
		letters[i].Addressee = addressee
		letters[i].Code, stored[i] = newCode(addressee.ID, byStaff, now.Add(m.Lifetime))
	}
	if err := write(letters, len(doubtful)); err != nil {
		return err
	}
	return database.UpdateUnlocked(ctx, func(tx *db.Tx) error {
		return cmp.Or(codes.PutAll(tx, stored), audit.NewEntry(auth.Gateway, audit.Write, "stadttor activation-codes", audit.Object{}).Store(tx))
	})
}

func (m Mailing) recipients(now time.Time) db.Cond {
	if len(m.CustomerNumbers) > 0 {
		return db.In("customer_number", m.CustomerNumbers)
	}
	withoutLogin := db.Where("id NOT IN (SELECT person_id FROM logins) AND id IN (SELECT person_id FROM addresses)")
	if m.Replace {
		return withoutLogin
	}
	return db.And(withoutLogin, db.Where("id NOT IN (SELECT person_id FROM activation_codes WHERE expires_at > ? AND activation_codes.id LIKE ?)", now, "% "+string(byStaff)))
}
