package contract

import (
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// numbersPerQuery keeps a query within both databases' limits on arguments.
const numbersPerQuery = 2000

// ByNumbers returns the contracts that have one of the numbers, whoever owns
// them. It is for a vendor whose numbers are unique.
func ByNumbers(r db.Reader, vendor value.Vendor, numbers []string) (map[string]*Record, error) {
	byNumber := map[string]*Record{}
	for some := range slices.Chunk(numbers, numbersPerQuery) {
		found, err := records.All(r, db.And(db.Eq("vendor", vendor), db.In("number", some)), db.Asc("number"))
		if err != nil {
			return nil, err
		}
		for _, record := range found {
			byNumber[*record.Number] = record
		}
	}
	return byNumber, nil
}

// Remove removes a contract from the gateway, and emits its last event. The contract stays at the vendor.
func Remove(tx *event.Tx, r *Record) error {
	Changed(tx, r)
	return records.Delete(tx.Tx, db.Eq("id", r.ID))
}
