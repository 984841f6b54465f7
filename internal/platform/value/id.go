// Package value holds the small types that every other package uses: ids, money, dates, pages and errors.
package value

import (
	"crypto/rand"
	"io"
	"strings"
)

// ID is an opaque, permanent object id. Its prefix names the object's type.
type ID string

// Prefix marks the ids of one type.
type Prefix string

// Node is an object that can be fetched by its ID.
type Node interface{ IsNode() }

// New returns a fresh id that cannot be guessed.
func (p Prefix) New() ID { return p.ID(strings.ToLower(rand.Text()[:20])) }

// ID returns the id with the given unique part.
func (p Prefix) ID(unique string) ID { return ID(string(p) + "_" + unique) }

// Child returns the id of an object that lives only at a vendor. It includes
// the parent's id, so that the owner can be checked before the vendor is asked.
func (p Prefix) Child(parent ID, key string) ID { return p.ID(string(parent) + "." + key) }

// Split undoes Child. It reports false for any other id.
func (p Prefix) Split(id ID) (parent ID, key string, ok bool) {
	rest, ok := strings.CutPrefix(string(id), string(p)+"_")
	if !ok {
		return "", "", false
	}
	before, key, ok := strings.Cut(rest, ".")
	return ID(before), key, ok
}

// Prefix returns the mark of the id's type.
func (id ID) Prefix() Prefix {
	prefix, _, _ := strings.Cut(string(id), "_")
	return Prefix(prefix)
}

// Unique returns the id without its prefix.
func (id ID) Unique() string {
	_, unique, _ := strings.Cut(string(id), "_")
	return unique
}

// MarshalGQL writes the ID scalar.
func (id ID) MarshalGQL(w io.Writer) { writeString(w, string(id)) }

// UnmarshalGQL reads the ID scalar.
func (id *ID) UnmarshalGQL(input any) error {
	text, err := readID(input)
	*id = ID(text)
	return err
}
