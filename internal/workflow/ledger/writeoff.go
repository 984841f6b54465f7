package ledger

import (
	"context"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	writeOffs = source{name: "write-off"}

	msgCloseClaimFirst = value.NewMessage("account.closeClaimFirst",
		"mediaFinanz is collecting this debt. End that with closeClaim first.", "mediaFinanz zieht diese Forderung ein. Bitte das zuerst mit closeClaim beenden.")
)

// WriteOffInput names a debt to write off.
type WriteOffInput struct {
	DebtID value.ID
	Note   string
}

// WriteOff writes off all that is open on a debt.
func (s *Service) WriteOff(ctx context.Context, caller auth.Caller, in WriteOffInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	ref := &debtRef{id: in.DebtID, field: debtField}
	request := operation.Request{Caller: caller, Mutation: "writeOffDebt", Key: key, Input: in, Before: s.locateAndRefresh(caller, ref)}
	return s.options.Engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		a, d, err := s.openDebt(tx, ref)
		if err != nil {
			return plan, err
		}
		check := value.NewCheck()
		check.Text("note", in.Note, maxNote)
		if d.Stage == InCollection {
			check.Fail(value.Conflict, debtField, msgCloseClaimFirst)
		} else if obstacle := d.stageObstacle(); obstacle != "" {
			check.Fail(value.Conflict, debtField, Explain(obstacle))
		}
		if err := check.Err(); err != nil {
			return plan, err
		}
		earlier, _ := d.sumOf(writeOffs)
		d.post(writeOffs, WriteOff, earlier-d.Open.Cents, tx.Now).Note = &in.Note
		return operation.Plan{PersonID: d.PersonID, SubjectID: d.ID, StaffOnly: true}, s.saveChange(tx, a)
	})
}

// undoWriteOff reduces a write-off by money that comes in later, which would otherwise become a credit.
func (d *Debt) undoWriteOff() {
	if sum, _ := d.sumOf(writeOffs); sum < 0 && d.Open.Cents < 0 {
		d.post(writeOffs, Correction, min(0, sum-d.Open.Cents), d.now)
	}
}
