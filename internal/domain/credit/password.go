package credit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	passwordEntry     = "Creditreform password"
	nextPasswordEntry = "next Creditreform password"
	// accountSubject is what a password change is about.
	accountSubject value.ID = "creditreform"
	// replicaGrace lets other replicas' calls with the old password arrive first.
	replicaGrace = time.Second
)

// ChangePasswordInput is a new individual password.
type ChangePasswordInput struct{ NewPassword string }

// passwordProbes records that a password was rejected, so that it is not tried again.
type passwordProbes struct {
	NewRejected bool `json:"newRejected,omitzero"`
}

type passwordWrite = operation.Write[struct{}, passwordProbes]

// changingKey marks the context of the one call that is allowed during a change.
type changingKey struct{}

var (
	errPasswordInDoubt = fmt.Errorf("%w, or may: a change of password has not ended", connectors.ErrPaused)

	msgPassword = value.NewMessage("credit.password",
		"A password has at least 6 characters, and no white space.", "Ein Passwort hat mindestens 6 Zeichen und keine Leerzeichen.")
	msgPasswordUnderWay = value.NewMessage("credit.passwordUnderWay",
		"Another change of password has not ended.", "Eine andere Passwortänderung ist noch nicht abgeschlossen.")
	msgPasswordKept = value.NewMessage("credit.passwordKept",
		"The password was not changed. The old one still holds.", "Das Passwort wurde nicht geändert. Das alte gilt weiter.")
)

// ChangePassword replaces the account's individual password, for every replica. The password
// is stored encrypted, and never in the journal.
func (s *Service) ChangePassword(ctx context.Context, caller auth.Caller, in ChangePasswordInput, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, auth.Admin); err != nil {
		return nil, err
	}
	sealed, fingerprint, err := s.vault.seal(in.NewPassword)
	if err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "changeCreditreformPassword", Key: key, Input: fingerprint}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		check := value.NewCheck()
		check.Text("newPassword", in.NewPassword, maxFreeText)
		check.That(utf8.RuneCountInString(in.NewPassword) >= creditreform.MinPassword && !strings.ContainsFunc(in.NewPassword, unicode.IsSpace), "newPassword", msgPassword)
		underWay, err := s.changePassword.Unfinished(tx, accountSubject)
		if len(underWay) > 0 {
			check.Fail(value.Conflict, "newPassword", msgPasswordUnderWay)
		}
		if err := cmp.Or(err, check.Err()); err != nil {
			return operation.Plan{}, err
		}
		plan := operation.Plan{SubjectID: accountSubject, StaffOnly: true, Steps: []operation.Step{s.changePassword.Step(struct{}{})}}
		return plan, db.SetMetadata(tx.Tx, nextPasswordEntry, sealed)
	})
}

// Password returns the individual password in force. It fails while a change
// leaves that in doubt, since wrong passwords may lock the account.
func (s *Service) Password(ctx context.Context) (string, error) {
	if ctx.Value(changingKey{}) == nil {
		changes, err := s.changePassword.Unfinished(s.db.Read(ctx), accountSubject)
		if err != nil {
			return "", err
		}
		if len(changes) > 0 && changes[0].Op.Status != operation.Queued {
			return "", errPasswordInDoubt
		}
	}
	return s.confirmedPassword(ctx)
}

// SettledPassword is Password for a process that runs no operations. It fails
// from the moment a change is accepted until it has ended.
func SettledPassword(r db.Reader, config creditreform.Config) (string, error) {
	if next, err := db.Metadata(r, nextPasswordEntry); next != "" || err != nil {
		return "", cmp.Or(err, errors.New("a change of password has not ended"))
	}
	stored, err := newVault(config).open(r, passwordEntry)
	return cmp.Or(stored, config.IndividualPassword), err
}

func (s *Service) confirmedPassword(ctx context.Context) (string, error) {
	stored, err := s.vault.open(s.db.Read(ctx), passwordEntry)
	return cmp.Or(stored, s.config.IndividualPassword), err
}

func (s *Service) passwordKind() *operation.Kind[struct{}, passwordProbes] {
	forget := func(tx *event.Tx, _ *passwordWrite) error { return db.SetMetadata(tx.Tx, nextPasswordEntry, "") }
	return &operation.Kind[struct{}, passwordProbes]{
		Name:   "creditreform.password",
		Vendor: value.Creditreform,
		Prepare: func(ctx context.Context, w *passwordWrite) error {
			if w.Out = (passwordProbes{}); !s.db.Shared() {
				return nil
			}
			select {
			case <-ctx.Done():
			case <-time.After(min(replicaGrace, s.config.HTTP.Timeout/4)):
			}
			return ctx.Err()
		},
		Send: func(ctx context.Context, _ *passwordWrite) (operation.Verdict, error) {
			next, err := s.vault.open(s.db.Read(ctx), nextPasswordEntry)
			if next == "" {
				return operation.Undecided, cmp.Or[error](err, value.Refuse(value.Conflict, "", msgPasswordKept))
			}
			return operation.Done, s.client.ChangePassword(context.WithValue(ctx, changingKey{}, true), next)
		},
		LookUp: s.lookUpPassword,
		Apply: func(tx *event.Tx, w *passwordWrite) error {
			sealed, err := db.Metadata(tx, nextPasswordEntry)
			if err != nil {
				return err
			}
			return errors.Join(db.SetMetadata(tx.Tx, passwordEntry, sealed), forget(tx, w))
		},
		Abandon: forget,
	}
}

// lookUpPassword finds out which password is valid, by logging on with the new one and then
// the old. A rejected one is not tried again.
func (s *Service) lookUpPassword(ctx context.Context, w *passwordWrite) (operation.Verdict, error) {
	if !w.Out.NewRejected {
		next, err := s.vault.open(s.db.Read(ctx), nextPasswordEntry)
		if next == "" {
			return operation.Undecided, err
		}
		if works, err := s.tryPassword(ctx, next); works || err != nil {
			return operation.Done, err
		}
		w.Out.NewRejected = true
	}
	old, err := s.confirmedPassword(ctx)
	if err != nil {
		return operation.Undecided, err
	}
	if works, err := s.tryPassword(ctx, old); !works {
		return operation.Undecided, err
	}
	return operation.Undecided, value.Refuse(value.VendorRejected, "", msgPasswordKept)
}

// tryPassword logs on with a password. It uses a separate client, so that a rejection pauses no other call.
func (s *Service) tryPassword(ctx context.Context, password string) (works bool, err error) {
	config := s.config
	config.IndividualPassword, config.CurrentPassword = password, nil
	client, err := creditreform.New(config)
	if err != nil {
		return false, err
	}
	defer client.Close()
	_, err = client.Logon(ctx)
	if class := connectors.ClassOf(err); class == connectors.Denied || class == connectors.Refused {
		return false, nil
	}
	return err == nil, err
}
