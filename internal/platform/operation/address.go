package operation

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AddressChanged is the task of writes that wait because their vendor's address has changed. Its cause is the vendor.
var AddressChanged = task.NewKind("VENDOR_ADDRESS_CHANGED")

var msgAddressChanged = value.NewMessage("operation.addressChanged",
	"The address of {0} has changed, and writes for the old one are held ({1}). If it is the same system, the operator runs `stadttor confirm-address {2}`. Otherwise restore the address, or cancel them.",
	"Die Adresse von {0} hat sich geändert; Vorgänge für die alte werden zurückgehalten ({1}). Ist es dasselbe System, führt der Betrieb `stadttor confirm-address {2}` aus. Sonst bitte die Adresse wiederherstellen oder die Vorgänge stornieren.")

// unfinishedForOtherAddress matches a vendor's unfinished writes for any other address.
// Its subqueries use the indexes of the queue and of the statuses.
func unfinishedForOtherAddress(vendor value.Vendor, address string) db.Cond {
	return db.And(db.Among("id",
		db.Select("id", "operations", db.Where("vendor = ? AND due_at IS NOT NULL", vendor)),
		db.Select("id", "operations", db.Where("status = 'NEEDS_REVIEW' AND phase = 'review' AND vendor || '' = ?", vendor)),
	), db.Where("address <> ?", address))
}

// HeldByAddress counts a vendor's unfinished writes that were accepted for another address.
func HeldByAddress(r db.Reader, vendor value.Vendor, address string) (int, error) {
	return operations.Count(r, db.And(unfinishedForOtherAddress(vendor, address), db.Where("address <> ''")))
}

// ConfirmAddress moves those writes to the address, and returns their number. The
// time that they were held does not count towards their expiry.
func (e *Engine) ConfirmAddress(ctx context.Context, vendor value.Vendor, address string) (count int64, err error) {
	err = e.log.Update(ctx, func(tx *event.Tx) error {
		held := unfinishedForOtherAddress(vendor, address)
		count, err = tx.ExecCount(`UPDATE operations SET address = ?, waiting_since = ?, expires_at = ? WHERE `+held.SQL(),
			append([]any{address, tx.Now, tx.Now.Add(e.options.Expiry)}, held.Args()...)...)
		if err != nil {
			return err
		}
		return task.Close(tx, AddressChanged, string(vendor))
	})
	return count, err
}

// watchAddress keeps the AddressChanged task up to date until ctx ends.
func (e *Engine) watchAddress(ctx context.Context, q *queue) {
	for reported := -1; ctx.Err() == nil; pause(ctx, time.Minute) {
		held, err := HeldByAddress(e.db.Read(ctx), q.vendor, q.Address)
		if err == nil && held != reported {
			err = e.reportAddress(ctx, q)
		}
		if err == nil {
			reported = held
		} else if ctx.Err() == nil {
			e.logger.Error("cannot look for writes that were accepted for another address", "vendor", q.vendor, "error", err)
		}
	}
}

func (e *Engine) reportAddress(ctx context.Context, q *queue) error {
	return e.log.UpdateFor(ctx, []value.ID{value.ID("address " + q.vendor)}, func(tx *event.Tx) error {
		// Writes from before addresses were stored get the first that is seen.
		if err := tx.Exec(`UPDATE operations SET address = ? WHERE vendor = ? AND due_at IS NOT NULL AND address = ''`, q.Address, q.vendor); err != nil {
			return err
		}
		held, err := HeldByAddress(tx, q.vendor, q.Address)
		if err != nil {
			return err
		}
		if held == 0 {
			return task.Close(tx, AddressChanged, string(q.vendor))
		}
		return task.Open(tx, task.Task{
			Kind: AddressChanged, Cause: string(q.vendor), Reasons: task.Because(msgAddressChanged, q.vendor.Name(), strconv.Itoa(held), strings.ToLower(string(q.vendor))),
		})
	})
}
