//go:build unix

package notice_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/test/rig"
)

func TestALateNoticeIsATaskThatClosesWhenTheMailLeaves(t *testing.T) {
	w := start(t, rig.Options{})
	w.Mail.SetDown(true)
	terminate(w.Customer(number), nil)
	rig.Equal(t, len(w.unsent()), 0)
	w.Advance(2 * time.Hour)
	rig.Contains(t, w.awaitUnsent().Get("text").String(), "for over an hour")

	w.Restart()
	w.Mail.SetDown(false)
	w.Advance(time.Hour)
	rig.Equal(t, w.onlyMail().To, onFile)
	rig.Equal(t, len(w.unsent()), 0)
}

func TestARequiredNoticeThatCannotBeMailedIsATask(t *testing.T) {
	t.Parallel()
	for reason, c := range map[string]struct {
		settings      map[string]string
		before, after func(town)
	}{
		"No mail server": {settings: map[string]string{"SMTP_URL": ""}},
		"No usable e-mail address": {before: func(w town) {
			w.Agent().Mutate("removeContact", vars{"contactId": w.emailContact()}, "").Get("userErrors").Is(`[]`)
		}},
		"code 550":   {before: func(w town) { w.Mail.Reject(onFile, 550) }},
		"three days": {before: func(w town) { w.Mail.Reject(onFile, 451) }, after: func(w town) { w.Advance(73 * time.Hour) }},
	} {
		t.Run(reason, func(t *testing.T) {
			w := start(t, rig.Options{Settings: c.settings})
			if c.before != nil {
				c.before(w)
			}
			terminate(w.Customer(number), nil)
			if w.noticed(); c.after != nil {
				c.after(w)
			}
			w.mailed()
			task := w.awaitUnsent()
			rig.Contains(t, task.Get("text").String(), reason, "by post")
			rig.Contains(t, task.Get("subject.body").String(), "V-10001")
			w.Agent().Succeed("decideTasks", vars{"taskIds": []rig.JSON{task.Get("id")}, "decision": "DONE"}, "")
			rig.Equal(t, len(w.unsent()), 0)
			rig.Equal(t, strings.Contains(w.Logs(), onFile), false)
		})
	}
}

func TestAnOperatorsTemplateReplacesTheBuiltInOne(t *testing.T) {
	directory := t.TempDir()
	rig.Must(t, os.WriteFile(filepath.Join(directory, "mail.en.txt"), []byte("\ufeff[Town] {title}\r\n\r\nMoin!\r\n{body}\r\n"), 0o600))
	w := start(t, rig.Options{Settings: map[string]string{"MAIL_TEMPLATES": directory, "MAIL_LANGUAGE": "en"}})
	terminate(w.Customer(number), nil)
	mail := w.onlyMail()
	rig.Equal(t, mail.Subject, "[Town] We have received your termination")
	rig.Contains(t, mail.Body, "Moin!\nThis confirms")
}

func TestNothingFromBeforeTheFirstStartIsMailed(t *testing.T) {
	w := start(t, rig.Options{Settings: map[string]string{"SMTP_URL": ""}})
	w.Shutdown()
	w.Gateway = w.StartQuietGateway()
	old := w.Agent().Succeed("declareWithdrawal", vars{"declarant": vars{"name": "Ute Unbekannt", "email": "ute@example.org"}}, "declaration { id }")
	// The previous release kept no cursor.
	rig.Must(t, w.App.DB.Update(t.Context(), func(tx *db.Tx) error { return tx.Exec(`DELETE FROM log_cursors`) }))
	w.Advance(time.Minute)
	w.Restart()
	w.Agent().Succeed("closeDeclaration", vars{"declarationId": old.Get("declaration.id"), "note": "Done by phone"}, "")
	w.noticed()
	rig.Equal(t, w.count(`SELECT COUNT(*) FROM notices`), 0)
}

func TestEventsThatOutlastTheirRetentionStillGetTheirNotices(t *testing.T) {
	w := start(t, rig.Options{})
	w.Shutdown()
	w.Gateway = w.StartQuietGateway()
	terminate(w.Customer(number), nil)
	w.Advance(60 * 24 * time.Hour)
	w.Restart()
	rig.Equal(t, w.onlyMail().Subject, "Ihre Kündigung ist eingegangen")
}

func TestARestoredBackupMailsNothingASecondTime(t *testing.T) {
	directory := t.TempDir()
	w := start(t, rig.Options{Database: filepath.Join(directory, "live.db")})
	w.Mail.SetDown(true)
	terminate(w.Customer(number), nil) // Its mail is queued in the backup.
	w.noticed()
	w.Shutdown()
	w.Gateway = w.StartQuietGateway()
	w.Customer(number).Mutate("declareWithdrawal", vars{"contractId": supply}, "") // Its event is unread there.
	settings, err := config.Parse(w.Settings)
	rig.Must(t, err)
	rig.Must(t, app.Backup(t.Context(), settings, filepath.Join(directory, "copy.db")))
	w.Mail.SetDown(false)
	w.Restart()
	rig.Equal(t, len(w.mailed()), 2)

	w.Settings["STADTTOR_DATABASE_URL"] = filepath.Join(directory, "copy.db")
	w.Restart()
	rig.Equal(t, len(w.mailed()), 2)
	tasks := w.unsent()
	rig.Equal(t, len(tasks), 2)
	rig.Contains(t, tasks[0].Get("text").String(), "restored from a backup")
	terminate(w.Customer(number), nil)
	rig.Equal(t, len(w.mailed()), 3)
}
