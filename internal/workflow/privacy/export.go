package privacy

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Export is all that the gateway holds on a person at one moment.
type Export struct {
	CreatedAt time.Time
	// Vendors hold further data.
	Vendors []value.Vendor
	JSON    string
}

type document struct {
	PersonID  value.ID            `json:"personId"`
	CreatedAt time.Time           `json:"createdAt"`
	Vendors   []value.Vendor      `json:"vendors"`
	Tables    map[string][]db.Row `json:"tables"`
}

// Export returns nil for an unknown id. It reads in the transaction that stores
// its audit entry, so its rows belong together.
func (s *Service) Export(ctx context.Context, caller auth.Caller, id value.ID) (*Export, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	var d *document
	err := s.log.DB().Update(ctx, func(tx *db.Tx) (err error) {
		if known, err := db.Value[int](tx, `SELECT COUNT(*) FROM persons WHERE id = ?`, id); known == 0 {
			return err
		}
		if d, err = readDocument(tx, id); err != nil {
			return err
		}
		return audit.NewEntry(caller, audit.ExportPerson, "Query.exportPerson", audit.Object{PersonID: id, SubjectID: id}).Store(tx)
	})
	if d == nil || err != nil {
		return nil, err
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(d)
	return &Export{CreatedAt: d.CreatedAt, Vendors: d.Vendors, JSON: text.String()}, err
}

func readDocument(tx *db.Tx, id value.ID) (*document, error) {
	who, err := readSubject(tx, id)
	if err != nil {
		return nil, err
	}
	d := &document{PersonID: id, CreatedAt: tx.Now, Tables: map[string][]db.Row{}}
	if d.Vendors, err = vendorsHolding(tx, id); err != nil {
		return nil, err
	}
	// In reverse order, a table's full rows come before the shared holdings, which give only ids.
	for _, h := range slices.Backward(holdings) {
		found, err := tx.Dump(h.table, h.rows(who))
		if err != nil {
			return nil, err
		}
		listed := map[any]bool{}
		for _, row := range d.Tables[h.table] {
			listed[row["id"]] = true
		}
		for _, row := range found {
			if listed[row["id"]] {
				continue
			}
			if err := tx.DB().Decrypt(h.table, row); err != nil {
				return nil, err
			}
			if h.shared {
				row = db.Row{"id": row["id"]}
			}
			d.Tables[h.table] = append(d.Tables[h.table], decodeRow(row))
		}
	}
	return d, nil
}

var (
	timeColumns = []string{"at", "as_of", "terms_as_of", "waiting_since"}
	jsonColumns = []string{
		"address", "assignments", "clerk", "closing_reason", "consent", "content", "credit_limit", "declarant", "details", "dispute", "erasure",
		"errors", "input", "instalments", "invoice_address", "mandate", "measure", "obstacles", "output", "progress", "reasons",
		"sales", "settlements", "tags", "tariffs", "terms", "transactions", "wish",
	}
)

// decodeRow converts stored times and JSON to their readable form.
func decodeRow(row db.Row) db.Row {
	for column, stored := range row {
		switch v := stored.(type) {
		case int64:
			if !strings.HasSuffix(column, "_at") && !slices.Contains(timeColumns, column) {
				continue
			}
			// In a column that is used for sorting, a time before 1970 means never.
			if row[column] = nil; v > 0 {
				row[column] = time.UnixMicro(v).UTC()
			}
		case string:
			if slices.Contains(jsonColumns, column) && json.Valid([]byte(v)) {
				row[column] = json.RawMessage(v)
			}
		}
	}
	return row
}

// vendorsHolding returns the vendors that know a person, or may have been sent their data.
func vendorsHolding(r db.Reader, id value.ID) ([]value.Vendor, error) {
	found, err := db.Values[value.Vendor](r, `SELECT vendor FROM vendor_links WHERE person_id = ?
		UNION SELECT vendor FROM contracts WHERE person_id = ?
		UNION SELECT vendor FROM operations WHERE person_id = ? AND vendor IS NOT NULL AND attempt > 0
		UNION SELECT 'MEDIAFINANZ' FROM claims WHERE person_id = ?
		UNION SELECT 'CREDITREFORM' FROM credit_reports WHERE person_id = ?
		UNION SELECT 'MICROPAYMENT' FROM debit_sessions WHERE person_id = ?
		ORDER BY 1`, id, id, id, id, id, id)
	return append([]value.Vendor{}, found...), err
}
