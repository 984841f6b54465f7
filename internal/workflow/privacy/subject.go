package privacy

import (
	"errors"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// subject is a person with the keys by which their rows are found. The keys are read
// first, since an erasure removes the rows that they come from.
type subject struct {
	id                                        value.ID
	contracts, claims, supplyPoints, mentions []value.ID
	logins                                    []string
}

func readSubject(r db.Reader, id value.ID) (*subject, error) {
	s := &subject{id: id}
	var errs [5]error
	s.contracts, errs[0] = db.Values[value.ID](r, `SELECT id FROM contracts WHERE person_id = ?`, id)
	s.claims, errs[1] = db.Values[value.ID](r, `SELECT id FROM claims WHERE person_id = ?`, id)
	s.supplyPoints, errs[2] = db.Values[value.ID](r, `SELECT id FROM supply_points WHERE owner_id = ?
		UNION SELECT supply_point_id FROM utility_terms JOIN contracts ON contracts.id = contract_id
		WHERE person_id = ? AND supply_point_id IS NOT NULL`, id, id)
	// A login that signed up as this person may have been linked to another since.
	s.logins, errs[3] = db.Values[string](r, `SELECT login FROM logins WHERE person_id = ?
		UNION SELECT login FROM sign_ups WHERE person_id = ? AND login NOT IN (SELECT login FROM logins)`, id, id)
	errs[4] = s.readMentions(r)
	return s, errors.Join(errs[:]...)
}

// rows returns the condition for a subject's rows in one table.
type rows func(*subject) db.Cond

func byColumn(column string) rows {
	return func(s *subject) db.Cond { return db.Eq(column, s.id) }
}

var own = byColumn("person_id")

func ofContracts(s *subject) db.Cond { return db.In("contract_id", s.contracts) }

// childRows matches the rows whose column refers to one of the subject's rows in a parent table.
func childRows(column, parent, key string, parents rows) rows {
	return func(s *subject) db.Cond { return db.Within(column, parent, key, parents(s)) }
}

func filtered(a rows, b db.Cond) rows {
	return func(s *subject) db.Cond { return db.And(a(s), b) }
}

// requestedBySubject matches, in a table with a caller, what the subject did as a customer.
// What one of their logins did for another account belongs to that account.
func requestedBySubject(s *subject) db.Cond {
	logins := db.In("caller", s.logins)
	return db.Where("caller_role = 'CUSTOMER' AND (person_id = ? OR (person_id IS NULL AND "+logins.SQL()+"))", slices.Concat([]any{s.id}, logins.Args())...)
}

func mentioning(s *subject) db.Cond { return db.In("id", s.mentions) }

type storedInput struct {
	id    value.ID
	input string
}

var storedInputs = db.NewTable("operations", func(op *storedInput) []db.Column {
	return []db.Column{db.Col("id", &op.id), db.Col("input", &op.input)}
})

// readMentions finds the operations that are not the subject's and whose input names
// them: batches, and writes that make them another's invoice recipient or landlord.
// SQL cannot search the inputs, which may be encrypted.
func (s *subject) readMentions(r db.Reader) error {
	theirs := map[value.ID]bool{s.id: true}
	for _, id := range s.contracts {
		theirs[id] = true
	}
	others := db.Where("input <> 'null' AND (person_id IS NULL OR (kind IN ('setInvoiceRecipient', 'setSupplyPointOwner') AND person_id <> ?))", s.id)
	candidates, err := storedInputs.All(r, others, db.Asc("id"))
	for _, op := range candidates {
		if slices.ContainsFunc(strings.Split(op.input, `"`), func(text string) bool { return theirs[value.ID(text)] }) {
			s.mentions = append(s.mentions, op.id)
		}
	}
	return err
}

// unsharedSupplyPoints matches the subject's supply points that nobody else owns or is supplied at.
func unsharedSupplyPoints(s *subject) db.Cond {
	theirs := ofContracts(s)
	return db.And(
		db.In("id", s.supplyPoints),
		db.Where("owner_id IS NULL OR owner_id = ?", s.id),
		db.Where("NOT EXISTS (SELECT 1 FROM utility_terms WHERE supply_point_id = supply_points.id AND NOT ("+theirs.SQL()+"))", theirs.Args()...),
	)
}
