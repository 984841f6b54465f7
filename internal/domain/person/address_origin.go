package person

import (
	"slices"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SourceLogin returns the login to record as the source of a value: the caller's, if its access can be ended, or else "".
func SourceLogin(caller auth.Caller) string {
	if caller.GoesByLink() {
		return caller.Login()
	}
	return ""
}

type sourcedAddress struct {
	Address AddressInput `json:"address"`
	// By is the login that entered the address, as SourceLogin returns it.
	By string `json:"by,omitzero"`
}

// addressOrigin holds the last main address that each login entered, oldest first. It is valid only
// while its last entry is the main address, since an import does not update it.
type addressOrigin struct {
	personID value.ID
	history  []sourcedAddress
}

var addressOrigins = db.NewTable("address_origins", func(o *addressOrigin) []db.Column {
	return []db.Column{db.Col("person_id", &o.personID), db.JSON("addresses", &o.history)}
})

func (o addressOrigin) endsWith(main *AddressInput) bool {
	return main != nil && len(o.history) > 0 && o.history[len(o.history)-1].Address.SameAs(*main)
}

func recordAddressOrigin(tx *event.Tx, id value.ID, change AddressChanged, sourceLogin string) error {
	if sourceLogin == "" {
		return addressOrigins.Delete(tx.Tx, db.Eq("person_id", id))
	}
	known, err := addressOrigins.Find(tx, db.Eq("person_id", id))
	if err != nil {
		return err
	}
	origin := addressOrigin{id, value.OrZero(known).history}
	if !origin.endsWith(change.Previous) {
		if origin.history = nil; change.Previous != nil {
			origin.history = []sourcedAddress{{Address: *change.Previous}}
		}
	}
	origin.history = append(slices.DeleteFunc(origin.history, func(g sourcedAddress) bool { return g.By == sourceLogin }), sourcedAddress{change.Address, sourceLogin})
	return addressOrigins.Put(tx.Tx, &origin)
}

// DoubtfulAddress is a main address from a login whose access has ended. A letter there could let that login in again.
type DoubtfulAddress struct {
	Present AddressInput
	// Earlier is the last address from another source, or nil.
	Earlier *AddressInput
}

// DoubtfulAddressOf returns nil where a person's main address is not in doubt.
func DoubtfulAddressOf(r db.Reader, id value.ID) (*DoubtfulAddress, error) {
	origin, err := addressOrigins.Find(r, db.Eq("person_id", id))
	if origin == nil {
		return nil, err
	}
	main, err := (&Person{ID: id}).MainAddress(r)
	if main == nil || !origin.endsWith(&main.AddressInput) {
		return nil, err
	}
	linked, err := db.Values[string](r, `SELECT login FROM logins WHERE person_id = ?`, id)
	doubt := &DoubtfulAddress{Present: main.AddressInput}
	for _, given := range origin.history {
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
