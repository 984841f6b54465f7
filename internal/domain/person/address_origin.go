package person

import (
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Giver returns the login of a caller whose access can be ended, or else "".
func Giver(caller auth.Caller) string {
	if caller.GoesByLink() {
		return caller.Login()
	}
	return ""
}

type givenAddress struct {
	Address AddressInput `json:"address"`
	// By is a Giver.
	By string `json:"by,omitzero"`
}

// addressOrigin has the last main address from each giver, oldest first. It
// counts only while its last is the main address, since an import leaves it alone.
type addressOrigin struct {
	personID value.ID
	given    []givenAddress
}

var addressOrigins = db.NewTable("address_origins", func(o *addressOrigin) []db.Column {
	return []db.Column{db.Col("person_id", &o.personID), db.JSON("addresses", &o.given)}
})

func (o addressOrigin) endsAt(main *AddressInput) bool {
	return main != nil && len(o.given) > 0 && o.given[len(o.given)-1].Address.SameAs(*main)
}

func noteOrigin(tx *event.Tx, id value.ID, change AddressChanged, giver string) error {
	if giver == "" {
		return addressOrigins.Delete(tx.Tx, db.Eq("person_id", id))
	}
	known, err := addressOrigins.Find(tx, db.Eq("person_id", id))
	if err != nil {
		return err
	}
	origin := addressOrigin{id, value.OrZero(known).given}
	if !origin.endsAt(change.Previous) {
		if origin.given = nil; change.Previous != nil {
			origin.given = []givenAddress{{Address: *change.Previous}}
		}
	}
	origin.given = append(slices.DeleteFunc(origin.given, func(g givenAddress) bool { return g.By == giver }), givenAddress{change.Address, giver})
	return addressOrigins.Put(tx.Tx, &origin)
}

// DoubtfulAddress is a main address from a login whose access has ended. A letter there could let that login in again.
type DoubtfulAddress struct {
	Present AddressInput
	// Earlier is the last one from anyone else, or nil.
	Earlier *AddressInput
}

// DoubtfulAddressOf returns nil where a person's main address is not in doubt.
func DoubtfulAddressOf(r db.Reader, id value.ID) (*DoubtfulAddress, error) {
	origin, err := addressOrigins.Find(r, db.Eq("person_id", id))
	if origin == nil {
		return nil, err
	}
	main, err := (&Person{ID: id}).MainAddress(r)
	if main == nil || !origin.endsAt(&main.AddressInput) {
		return nil, err
	}
	linked, err := db.Values[string](r, `SELECT login FROM logins WHERE person_id = ?`, id)
	doubt := &DoubtfulAddress{Present: main.AddressInput}
	for _, given := range origin.given {
		if given.By == "" || slices.Contains(linked, given.By) {
			doubt.Earlier = &given.Address
		}
	}
	if err != nil || doubt.Earlier != nil && doubt.Earlier.SameAs(doubt.Present) {
		return nil, err
	}
	return doubt, nil
}

// WithDoubtfulAddress returns the ids of the matching persons whose main address is in doubt.
func WithDoubtfulAddress(r db.Reader, where db.Cond) (ids []value.ID, err error) {
	origins, err := addressOrigins.All(r, db.Within("person_id", "persons", "id", where), db.Asc("person_id"))
	for _, origin := range origins {
		doubt, err := DoubtfulAddressOf(r, origin.personID)
		if err != nil {
			return nil, err
		}
		if doubt != nil {
			ids = append(ids, origin.personID)
		}
	}
	return ids, err
}
