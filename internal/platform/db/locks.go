package db

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	personPrefix value.Prefix = "per"
	// maxLocks keeps a transaction within PostgreSQL's default room for locks. One that names more takes the global lock.
	maxLocks = 1000
)

var (
	// ErrBusy says that a NoWait transaction did not get its locks.
	ErrBusy = errors.New("another transaction holds the lock")
	// errMoreLocks ends a run of a transaction, so that the next can begin with more locks.
	errMoreLocks = errors.New("the transaction needs more locks")
)

// Locks says what a transaction locks. The zero value is the global
// lock, which excludes every other transaction that takes a lock.
type Locks struct {
	// IDs are persons, objects that stand for their owners, or any other names. An empty one stands for everything.
	IDs []value.ID
	// None takes no lock. It is for rows that no rule reads.
	None bool
	// NoWait fails with ErrBusy instead of waiting for long.
	NoWait bool
	// First can Queue reads, which then share the round trip that takes the locks.
	First func(*Tx)
}

func (l Locks) global() bool {
	return !l.None && (len(l.IDs) == 0 || len(l.IDs) > maxLocks || slices.Contains(l.IDs, ""))
}

// Owners gives, for a type of id, a table or an aliased subquery with the columns id and person_id.
type Owners map[value.Prefix]string

// SetOwners makes these ids stand for their owners in Locks. Call it before the database is shared.
func (db *DB) SetOwners(owners Owners) { db.owners = owners }

// HasOwner reports whether an id is a person's, or is of a type that stands for its owner.
func (db *DB) HasOwner(id value.ID) bool {
	prefix := db.stored(id).Prefix()
	return prefix == personPrefix || db.owners[prefix] != ""
}

// stored returns the parent's id for an object that exists only at a vendor, and any other id as it is.
func (db *DB) stored(id value.ID) value.ID {
	parent, _, isChild := id.Prefix().Split(id)
	if isChild && (parent.Prefix() == personPrefix || db.owners[parent.Prefix()] != "") {
		return parent
	}
	return id
}

// resolve separates the ids that are locked as they are from those whose owners a query must find.
func (db *DB) resolve(ids []value.ID) (names []value.ID, owners Cond) {
	byType := map[value.Prefix][]value.ID{}
	for _, id := range ids {
		if id = db.stored(id); db.owners[id.Prefix()] == "" {
			names = append(names, id)
		} else {
			byType[id.Prefix()] = append(byType[id.Prefix()], id)
		}
	}
	var queries []string
	for _, prefix := range slices.Sorted(maps.Keys(byType)) {
		query := Select("COALESCE(person_id, id)", db.owners[prefix], In("id", byType[prefix]))
		queries, owners.args = append(queries, query.sql), append(owners.args, query.args...)
	}
	owners.sql = strings.Join(queries, " UNION ")
	return names, owners
}

// lockState is what a transaction holds, and what it has turned out to need.
type lockState struct {
	global, unlocked bool
	held, touched    map[value.ID]bool
	missing          []value.ID
	needsGlobal      bool
}

func newLockState(locks Locks) lockState {
	return lockState{global: locks.global(), unlocked: locks.None, held: map[value.ID]bool{}, touched: map[value.ID]bool{}}
}

func (l *lockState) hold(scan Scan) error {
	var name value.ID
	err := scan(&name)
	l.held[name] = true
	return err
}

// Lock adds persons or other names to the transaction's locks. Call it before
// reading what they guard, and return its error: the transaction then runs again with them.
func (tx *Tx) Lock(names ...value.ID) error {
	names = slices.DeleteFunc(slices.Clone(names), func(name value.ID) bool { return name == "" || tx.held[name] })
	switch {
	case tx.global || len(names) == 0:
		return nil
	case len(names) > maxLocks:
		return tx.LockAll()
	case tx.pipeline != nil:
		if taken, err := tx.tryLocks(names); err != nil {
			return err
		} else if !taken {
			tx.missing = append(tx.missing, names...)
			return errMoreLocks
		}
	}
	for _, name := range names {
		tx.held[name] = true
	}
	return nil
}

// LockAll is Lock for the global lock.
func (tx *Tx) LockAll() error {
	if !tx.global && tx.pipeline != nil {
		tx.needsGlobal = true
		return errMoreLocks
	}
	tx.global = true
	return nil
}

// Touch notes that the transaction changes something of a person's. If it has not
// locked them, it does not commit, but runs again with that lock.
func (tx *Tx) Touch(personID value.ID) {
	if personID != "" {
		tx.touched[personID] = true
	}
}

// HasWritten reports whether the transaction may have changed a row.
func (tx *Tx) HasWritten() bool { return tx.wrote }

// Changed returns the persons whose rows the transaction may have changed, or all if that can be anyone.
func (tx *Tx) Changed() (persons []value.ID, all bool) {
	if !tx.wrote && len(tx.touched) == 0 {
		return nil, false
	}
	for _, ids := range []map[value.ID]bool{tx.held, tx.touched} {
		for id := range ids {
			if id.Prefix() == personPrefix {
				persons = append(persons, id)
			}
		}
	}
	return persons, tx.global && tx.wrote
}

// checkLocks fails if the transaction has touched what it does not hold.
func (l *lockState) checkLocks() error {
	for id := range l.touched {
		if !l.global && !l.unlocked && !l.held[id] {
			l.missing = append(l.missing, id)
		}
	}
	if len(l.missing) > 0 || l.needsGlobal {
		return errMoreLocks
	}
	return nil
}
