package person

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgErased        = value.NewMessage("person.erased", "This person has been erased.", "Diese Person wurde gelöscht.")
	msgNumberRetired = value.NewMessage("person.numberRetired",
		"This customer number was an erased person's, and is not given out again.",
		"Diese Kundennummer gehörte einer gelöschten Person und wird nicht wieder vergeben.")
)

// Erasure marks a person of whom only the id is left.
type Erasure struct {
	At time.Time `json:"at"`
	// RemainingAt lists the vendors that held data on the person at that time.
	RemainingAt []value.Vendor `json:"remainingAt"`
}

// Anonymise empties a person's own row. It retires their customer number, since a
// token that names it would otherwise act as its next holder.
func Anonymise(tx *event.Tx, p *Person, remainingAt []value.Vendor) error {
	merged, err := persons.All(tx, db.Eq("merged_into", p.ID), db.Asc("id"))
	if err != nil {
		return err
	}
	for _, one := range append(merged, p) {
		Changed(tx, one.ID)
		if err := tx.Exec(`INSERT INTO retired_numbers (hash) VALUES (?) ON CONFLICT DO NOTHING`, numberHash(one.CustomerNumber)); err != nil {
			return err
		}
		err := persons.Update(tx.Tx, &Person{
			ID: one.ID, CustomerNumber: OwnNumberPrefix + "erased-" + Prefix.New().Unique(), Name: "Anonym", MergedIntoID: one.MergedIntoID,
			Erasure: &Erasure{tx.Now, remainingAt}, ConfirmedAt: &tx.Now, CreatedAt: tx.Now,
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func numberHash(number string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(number))) }

// findRetired returns those of the customer numbers that were erased persons'.
func findRetired(r db.Reader, numbers []string) (map[string]bool, error) {
	hashes, byHash := make([]string, len(numbers)), make(map[string]string, len(numbers))
	for i, number := range numbers {
		hashes[i] = numberHash(number)
		byHash[hashes[i]] = number
	}
	where := db.In("hash", hashes)
	found, err := db.Values[string](r, `SELECT hash FROM retired_numbers WHERE `+where.SQL(), where.Args()...)
	retired := map[string]bool{}
	for _, hash := range found {
		retired[byHash[hash]] = true
	}
	return retired, err
}
