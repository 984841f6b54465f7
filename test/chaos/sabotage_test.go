//go:build unix

package chaos_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

// safeguard is something that the gateway must not lack, and how to remove it.
type safeguard struct {
	name, file string
	// edits are pairs of a text that the file holds once and its replacement.
	edits [][2]string
	// prevents is what the fault test must find without it.
	prevents breach
}

var safeguards = []safeguard{
	{
		name: "compare-and-set", file: "internal/platform/operation/claim.go", prevents: doubled,
		edits: [][2]string{
			// Each of these alone would stop a second claim: the lock, the revision, and the attempts' primary key.
			{"db.Locks{IDs:", "db.Locks{None: true, IDs:"},
			{"e.saveQuietly(tx, op)", "operations.Update(tx.Tx, op)"},
			{"e.save(tx, op, false)", "operations.Update(tx.Tx, op)"},
			{"startAttempt(tx, op)", "error(nil)"},
			// Most writes are claimed as they are accepted, so two replicas seldom meet without a pause.
			{"return change(tx, op)", "time.Sleep(300 * time.Millisecond); return change(tx, op)"},
		},
	},
	{
		name: "store-before-commit", file: "internal/domain/claim/feed.go", prevents: claimBehind,
		edits: [][2]string{
			{"if err := s.client.CommitTransaction(ctx, batch.TransactionID); err != nil {", "if false {"},
			{"err = lease.UpdateFor(ctx, debtors, func(tx *event.Tx) error {", `
				if err := s.client.CommitTransaction(ctx, batch.TransactionID); err != nil {
					return err
				}
				err = lease.UpdateFor(ctx, debtors, func(tx *event.Tx) error {`},
		},
	},
}

func TestAGatewayWithoutASafeguardFails(t *testing.T) {
	for _, s := range safeguards {
		t.Run(s.name, func(t *testing.T) {
			overlay := s.overlay(t) // On every run, so that the edits cannot go out of date unseen.
			if !*sabotage {
				t.Skip("make chaos-sabotage runs it")
			}
			binary, err := servers.Build(t.TempDir(), "-overlay", overlay)
			if err != nil {
				t.Fatal(err)
			}
			findings := scenario{database: postgres(t), replicas: 2, writes: 400, outages: 6}.play(t, binary)
			findings = slices.DeleteFunc(findings, func(f finding) bool { return f.breach != s.prevents })
			if len(findings) == 0 {
				t.Fatalf("without the %s, the fault test did not find %q", s.name, s.prevents)
			}
			t.Logf("found %d times, such as %s", len(findings), findings[0])
		})
	}
}

// overlay writes a patched copy of the file, and returns the go build overlay that names it.
func (s safeguard) overlay(t *testing.T) string {
	original, err := filepath.Abs(filepath.Join("..", "..", s.file))
	rig.Must(t, err)
	source, err := os.ReadFile(original)
	rig.Must(t, err)
	text := string(source)
	for _, edit := range s.edits {
		if count := strings.Count(text, edit[0]); count != 1 {
			t.Fatalf("%s holds this %d times; bring the edit up to date:\n%s", s.file, count, edit[0])
		}
		text = strings.Replace(text, edit[0], edit[1], 1)
	}
	patched, overlay := filepath.Join(t.TempDir(), "patched.go"), filepath.Join(t.TempDir(), "overlay.json")
	rig.Must(t, os.WriteFile(patched, []byte(text), 0o600))
	encoded, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{original: patched}})
	rig.Must(t, err)
	rig.Must(t, os.WriteFile(overlay, encoded, 0o600))
	return overlay
}
