package person

import (
	"cmp"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// sharedReferenceTask is opened by a migration, for an account. It closes with that account's mandate.
var sharedReferenceTask = task.NewKind("SHARED_MANDATE_REFERENCE", task.Done)

var (
	msgReferenceTaken = value.NewMessage("mandate.referenceTaken",
		"Another person's mandate has or had this reference.", "Diese Referenz gehört oder gehörte zum Mandat einer anderen Person.")
	_ = value.NewMessage("mandate.sharedReference",
		"Another person's mandate has the reference {0} too. Ask this customer for a new mandate.",
		"Die Referenz {0} gehört auch zum Mandat einer anderen Person. Bitte von diesem Kunden ein neues Mandat einholen.")
)

// reservedReference reserves a mandate reference for one person, also after the mandate's end.
type reservedReference struct {
	key      string
	personID value.ID
}

var reservedReferences = db.NewTable("mandate_references", func(h *reservedReference) []db.Column {
	return []db.Column{db.Col("reference", &h.key), db.Col("person_id", &h.personID)}
})

// referenceKey returns a reference in upper case, since SEPA ignores case.
func referenceKey(reference string) string { return strings.ToUpper(reference) }

// reserveReference reserves the reference of an account's mandate for its person. It fails if another person has it.
func reserveReference(tx *event.Tx, account *BankAccount) error {
	key := referenceKey(account.Mandate.Reference)
	held, err := reservedReferences.Find(tx, db.Eq("reference", key))
	switch {
	case err != nil:
		return err
	case held == nil:
		return reservedReferences.Insert(tx.Tx, &reservedReference{key, account.PersonID})
	case held.personID != account.PersonID:
		return value.Refuse(value.Conflict, "mandate.reference", msgReferenceTaken)
	default:
		return nil
	}
}

// referenceOwners maps references to their persons. It does the work of reserveReference for a batch of an import.
type referenceOwners map[string]value.ID

func readReferences(r db.Reader, batch []ImportRow) (referenceOwners, error) {
	var keys []string
	for _, f := range batch {
		if reference := value.OrZero(f.MandateReference); reference != "" && !strings.ContainsRune(reference, 0) {
			keys = append(keys, referenceKey(reference))
		}
	}
	held, err := reservedReferences.All(r, db.In("reference", keys), db.Asc("reference"))
	owners := referenceOwners{}
	for _, h := range held {
		owners[h.key] = h.personID
	}
	return owners, err
}

// reserve reserves a reference, or reports to check that another person has it, in the database or earlier in the batch.
func (owners referenceOwners) reserve(check value.Check, personID value.ID, reference string) {
	key := referenceKey(reference)
	if owners[key] = cmp.Or(owners[key], personID); owners[key] != personID {
		check.Fail(value.Conflict, "reference", msgReferenceTaken)
	}
}

// storeReferences reserves the references of accounts that an import has checked.
func storeReferences(tx *event.Tx, accounts []*BankAccount) error {
	var keys []string
	wanted := map[string]value.ID{}
	for _, account := range accounts {
		if account.Mandate != nil {
			key := referenceKey(account.Mandate.Reference)
			keys, wanted[key] = append(keys, key), account.PersonID
		}
	}
	if len(keys) == 0 {
		return nil
	}
	known, err := db.ByKeys(tx, reservedReferences, keys, db.Cond{})
	if err != nil {
		return err
	}
	var added []*reservedReference
	for _, key := range keys {
		if known[key] == nil {
			known[key] = &reservedReference{key, wanted[key]}
			added = append(added, known[key])
		}
	}
	return reservedReferences.InsertAll(tx.Tx, added)
}
