package operation

import (
	"fmt"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// phaseManaged is that of a Plan.Managed operation, which the engine leaves alone.
const phaseManaged phase = "managed"

// Report stores the status and progress of a Plan.Managed operation. A finished status ends it.
func (e *Engine) Report(tx *event.Tx, id value.ID, status Status, progress Progress) error {
	op, err := operations.Get(tx, id)
	if err != nil {
		return err
	}
	if op.phase != phaseManaged {
		return fmt.Errorf("%s has ended, or is not managed by a workflow", id)
	}
	if op.Status, op.Progress = status, &progress; status.Finished() {
		op.phase = phaseDone
	}
	return e.save(tx, op, true)
}
