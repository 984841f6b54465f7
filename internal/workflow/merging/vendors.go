package merging

import (
	"cmp"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgMerged = value.NewMessage("merge.done",
		"The customer {0} has been merged into {1}.", "Der Kunde {0} wurde mit {1} zusammengeführt.")
	msgTwoKeys = value.NewMessage("merge.twoKeys",
		"Move all that the record {0} has to the record {1}, which the gateway uses from now on.",
		"Alles vom Datensatz {0} gehört zum Datensatz {1}, den das Gateway von nun an verwendet.")
	msgOtherDetails = value.NewMessage("merge.otherDetails",
		"What it has under {0}, {1} belongs to {2}, {3}.", "Was dort unter {0}, {1} geführt wird, gehört zu {2}, {3}.")
)

// openVendorTasks asks staff to repeat the merge at each vendor that has the
// duplicate as a second record, or under another name or address.
func openVendorTasks(tx *event.Tx, duplicate, stays *person.Person) error {
	vendors, err := db.Values[value.Vendor](tx, `SELECT vendor FROM vendor_links WHERE person_id = ?
		UNION SELECT vendor FROM contracts WHERE person_id = ?
		UNION SELECT 'MEDIAFINANZ' FROM claims WHERE person_id = ? ORDER BY 1`, duplicate.ID, duplicate.ID, duplicate.ID)
	if err != nil {
		return err
	}
	details, err := describeDifferences(tx, duplicate, stays)
	if err != nil {
		return err
	}
	for _, vendor := range vendors {
		gone, goneErr := person.KeyAt(tx, duplicate.ID, vendor)
		kept, keptErr := person.KeyAt(tx, stays.ID, vendor)
		if err := cmp.Or(goneErr, keptErr); err != nil {
			return err
		}
		reasons := details
		if gone != "" && kept != "" {
			reasons = task.Because(msgTwoKeys, gone, kept)
		}
		if reasons == nil {
			continue
		}
		reasons = append(task.Because(msgMerged, duplicate.CustomerNumber, stays.CustomerNumber), reasons...)
		if err := (person.ManualChange{Vendor: vendor, PersonID: stays.ID}).Open(tx, reasons...); err != nil {
			return err
		}
	}
	return nil
}

// describeDifferences returns the task text for two persons who differ in name or main address, or nil.
func describeDifferences(r db.Reader, duplicate, stays *person.Person) ([]task.Reason, error) {
	gone, goneErr := duplicate.MainAddress(r)
	kept, keptErr := stays.MainAddress(r)
	from, to := value.OrZero(gone).AddressInput, value.OrZero(cmp.Or(kept, gone)).AddressInput
	if err := cmp.Or(goneErr, keptErr); err != nil || duplicate.SameName(stays) && from.SameAs(to) {
		return nil, err
	}
	return task.Because(msgOtherDetails, duplicate.DisplayName(), from.String(), stays.DisplayName(), to.String()), nil
}
