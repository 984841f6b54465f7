//go:build unix && sabotage

package account_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stadttor/stadttor/test/rig"
)

// It builds the gateway a second time, so it runs only with -tags sabotage.
func TestTheModelCatchesABuildWithoutTheCheckAtSending(t *testing.T) {
	const check = "options.Engine.AddPrecondition(s.precondition)"
	original, err := filepath.Abs("../../../internal/workflow/ledger/ledger.go")
	rig.Must(t, err)
	source, err := os.ReadFile(original)
	rig.Must(t, err)
	rig.Equal(t, strings.Count(string(source), check), 1)
	patched, overlay := filepath.Join(t.TempDir(), "patched.go"), filepath.Join(t.TempDir(), "overlay.json")
	rig.Must(t, os.WriteFile(patched, []byte(strings.Replace(string(source), check, "", 1)), 0o600))
	encoded, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{original: patched}})
	rig.Must(t, err)
	rig.Must(t, os.WriteFile(overlay, encoded, 0o600))

	output, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-count=1", "-overlay", overlay,
		"-run", "TestNoOrderOfEventsTakesOrLosesMoney", ".", "-args", "-seeds=3").CombinedOutput()
	debits, claims := strings.Count(string(output), tookTooMuch), strings.Count(string(output), claimedTooMuch)
	if err == nil || debits+claims == 0 {
		t.Fatalf("the model test did not notice:\n%s", output)
	}
	t.Logf("of 3 runs, %d found a debit and %d a claim for more than was owed", debits, claims)
}
