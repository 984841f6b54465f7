package db

import (
	"database/sql"
	"fmt"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

// protectedTable is a table with columns that the data key encrypts. SQL cannot
// compare such a column, except with NULL and with the JSON null, which stay as they are.
type protectedTable struct {
	name, key string
	columns   []string
	// hashed, if set, is the one of the columns that can be looked up, by a keyed hash in hashColumn.
	hashed string
}

func (p protectedTable) hashColumn() string { return p.hashed + "_hash" }

// protected is part of the database's format: a value is bound to these names and to its row's key.
var protected = []protectedTable{
	{name: "bank_accounts", key: "id", columns: []string{"iban", "account_number"}, hashed: "iban"},
	{name: "past_mandates", key: "id", columns: []string{"iban"}},
	// An input's hash would confirm a guess at the digits behind a masked IBAN.
	{name: "operations", key: "id", columns: []string{"input", "input_hash", "output"}},
	{name: "credit_reports", key: "id", columns: []string{"credit_limit"}},
	{name: "credit_documents", key: "delivery_id", columns: []string{"xml", "pdf"}},
	{name: "notices", key: "id", columns: []string{"content"}},
	{name: "feed_entries", key: "id", columns: []string{"content"}},
}

func protectionOf(table string) (protectedTable, bool) {
	i := slices.IndexFunc(protected, func(p protectedTable) bool { return p.name == table })
	if i < 0 {
		return protectedTable{}, false
	}
	return protected[i], true
}

// protect makes a row's columns encrypt their values, and adds the hash column.
func (p protectedTable) protect(columns []Column) []Column {
	if columns[0].name != p.key {
		panic("db: the key of " + p.name + " is not " + columns[0].name)
	}
	for i, column := range columns {
		if column.name == p.hashed {
			columns = append(columns, Column{name: p.hashColumn(), field: hashField{field: column.field}, fixed: column.fixed, writeOnly: true})
		}
		if slices.Contains(p.columns, column.name) {
			columns[i].field = &encryptedField{table: p.name, column: column.name, key: columns[0].field, field: column.field}
		}
	}
	return columns
}

// keyedArgument is an argument whose stored form depends on the data key.
type keyedArgument interface {
	stored(datakey.Ring) (any, error)
}

func storedForm(keys datakey.Ring, arg any) (any, error) {
	if keyed, ok := arg.(keyedArgument); ok {
		return keyed.stored(keys)
	}
	return columnValue(arg)
}

// encryptedField is both an argument and a scan target.
type encryptedField struct {
	table, column string
	key, field    any
	// keys is set for scanning.
	keys datakey.Ring
}

func placeOf(table, column string, key any) string {
	return fmt.Sprint(table, ".", column, " of ", key)
}

// recode passes a text or binary value through a cipher, and keeps its type.
func recode(v any, place string, cipher func([]byte, string) ([]byte, error)) (any, error) {
	switch v := v.(type) {
	case string:
		if v != "null" {
			recoded, err := cipher([]byte(v), place)
			return string(recoded), err
		}
	case []byte:
		if len(v) > 0 {
			return cipher(v, place)
		}
	}
	return v, nil
}

func (e *encryptedField) recode(v any, cipher func([]byte, string) ([]byte, error)) (any, error) {
	key, err := columnValue(e.key)
	if err != nil {
		return nil, err
	}
	return recode(v, placeOf(e.table, e.column, key), cipher)
}

func (e *encryptedField) stored(keys datakey.Ring) (any, error) {
	plain, err := columnValue(e.field)
	if err != nil {
		return nil, err
	}
	return e.recode(plain, keys.Encrypt)
}

// Scan relies on the key, which is the first column, having been scanned already.
func (e *encryptedField) Scan(column any) error {
	plain, err := e.recode(column, e.keys.Decrypt)
	if err != nil {
		return err
	}
	text, isText := plain.(string)
	switch field := e.field.(type) {
	case sql.Scanner:
		return field.Scan(plain)
	case *string:
		*field = text
	case **string:
		if isText {
			*field = &text
		}
	case *[]byte:
		content, _ := plain.([]byte)
		*field = slices.Clone(content) // The driver may reuse its buffer.
	default:
		return fmt.Errorf("a %T cannot be encrypted", field)
	}
	return nil
}

// hashField is a text's hash under the ring's key at an index, or its last form where the ring is shorter.
type hashField struct {
	field any
	index int
}

func (h hashField) stored(keys datakey.Ring) (any, error) {
	plain, err := columnValue(h.field)
	text, _ := plain.(string)
	return keys.Hashes(text)[min(h.index, len(keys))], err
}

// HashEq is Eq for an encrypted column that has a hash, whichever key each row is under.
func HashEq(column, text string) Cond {
	forms := make([]hashField, datakey.MaxKeys+1)
	for i := range forms {
		forms[i] = hashField{text, i}
	}
	return In(protectedTable{hashed: column}.hashColumn(), forms)
}

// Decrypt makes a row from Dump readable.
func (db *DB) Decrypt(table string, row Row) (err error) {
	p, _ := protectionOf(table)
	delete(row, p.hashColumn())
	for _, column := range p.columns {
		if row[column], err = recode(row[column], placeOf(table, column, row[p.key]), db.keys.Decrypt); err != nil {
			return err
		}
	}
	return nil
}
