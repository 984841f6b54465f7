package person

import (
	"time"

	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgErased = value.NewMessage("person.erased", "This person has been erased.", "Diese Person wurde gelöscht.")

// Erasure marks a person of whom only the id is left.
type Erasure struct {
	At time.Time `json:"at"`
	// RemainingAt is the vendors that held data on them at that time.
	RemainingAt []value.Vendor `json:"remainingAt"`
}

// Anonymise empties a person's own row, and frees their customer number.
func Anonymise(tx *event.Tx, p *Person, remainingAt []value.Vendor) error {
	Changed(tx, p.ID)
	return persons.Update(tx.Tx, &Person{
		ID: p.ID, CustomerNumber: OwnNumberPrefix + "erased-" + Prefix.New().Unique(), Name: "Anonym",
		Erasure: &Erasure{tx.Now, remainingAt}, ConfirmedAt: &tx.Now, CreatedAt: tx.Now,
	})
}
