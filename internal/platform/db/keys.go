package db

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/datakey"
)

const (
	// keyEntry starts a metadata entry for each key that may have encrypted something.
	keyEntry = "data key "
	// encryptBatch keeps each transaction short, also with large documents.
	encryptBatch = 100
)

// UseKeys makes the database encrypt with the ring. Call it first. If stored values
// need a key that the ring lacks, it fails and changes nothing.
func (db *DB) UseKeys(ctx context.Context, keys datakey.Ring) error {
	unused, err := db.CheckKeys(ctx, keys)
	if err != nil {
		return err
	}
	db.keys = keys
	if !db.hasKnownFormat(ctx) {
		return nil // Migrate remembers the key, or says why it cannot.
	}
	return db.rememberKey(ctx, unused)
}

// Secrets turns a stored secret into one for each data key, which a copy of the database does
// not give away. The first is to be used, and all are to be accepted. Without a key it is the stored one.
func (db *DB) Secrets(stored string) []string {
	return db.keys.Hashes(stored)[:max(1, len(db.keys))]
}

func (db *DB) hasKnownFormat(ctx context.Context) bool {
	format, _, err := db.Format(ctx)
	return err == nil && format > 0
}

func (db *DB) rememberKey(ctx context.Context, unused []string) error {
	if len(db.keys)+len(unused) == 0 {
		return nil
	}
	return db.UpdateUnlocked(ctx, func(tx *Tx) error {
		for _, id := range unused {
			if err := tx.Exec(`DELETE FROM facts WHERE name = ?`, keyEntry+id); err != nil {
				return err
			}
		}
		if len(db.keys) == 0 {
			return nil
		}
		return SetMetadata(tx, keyEntry+db.keys.IDs()[0], "used")
	})
}

// CheckKeys fails if stored values need a key that the ring lacks. It returns the
// ids of the keys that were used once, and that neither the ring nor a value has now.
func (db *DB) CheckKeys(ctx context.Context, keys datakey.Ring) (unused []string, err error) {
	if !db.hasKnownFormat(ctx) {
		return nil, nil
	}
	known := db.StartsWith("name", keyEntry)
	names, err := Values[string](db.Read(ctx), `SELECT name FROM facts WHERE `+known.SQL(), known.args...)
	for _, name := range names {
		id := strings.TrimPrefix(name, keyEntry)
		if slices.Contains(keys.IDs(), id) {
			continue
		}
		needed, err := db.anyProtected(ctx, func(column string) Cond { return db.under(column, id) })
		switch {
		case err != nil:
			return nil, err
		case needed && len(keys) == 0:
			return nil, fmt.Errorf("the database is encrypted; set this to its key, whose id is %s", id)
		case needed:
			return nil, fmt.Errorf("the database needs the key with the id %s, and this has only %s; keep an old key until `stadttor encrypt` has finished",
				id, strings.Join(keys.IDs(), ", "))
		}
		unused = append(unused, id)
	}
	return unused, err
}

// NeedsEncrypting reports whether a protected value is readable, or under another key than the ring's first.
func (db *DB) NeedsEncrypting(ctx context.Context, keys datakey.Ring) (bool, error) {
	return db.anyProtected(ctx, func(column string) Cond { return db.notUnder(column, keys.IDs()[0]) })
}

func (db *DB) anyProtected(ctx context.Context, matches func(column string) Cond) (bool, error) {
	for _, p := range protected {
		for _, column := range p.columns {
			where := matches(column)
			if found, err := Value[int](db.Read(ctx), `SELECT 1 FROM `+p.name+` WHERE `+where.SQL()+` LIMIT 1`, where.args...); found > 0 || err != nil {
				return err == nil, err
			}
		}
	}
	return false, nil
}

// under matches rows whose column was encrypted with a key. An id is hexadecimal,
// and as a literal it takes the column's type on PostgreSQL.
func (db *DB) under(column, id string) Cond {
	prefix := datakey.Prefix(strings.Map(hexOnly, id))
	start := fmt.Sprintf("SUBSTR(%s, 1, %d)", column, len(prefix))
	if !db.Shared() {
		start = "CAST(" + start + " AS TEXT)"
	}
	return Where(start + " = '" + prefix + "'")
}

func hexOnly(r rune) rune {
	if strings.ContainsRune("0123456789abcdef", r) {
		return r
	}
	return -1
}

func (db *DB) notUnder(column, id string) Cond {
	return Where("LENGTH(" + column + ") > 0 AND " + column + " <> 'null' AND NOT " + db.under(column, id).sql)
}

// EncryptAll puts every protected value under the first key, and returns how many it
// changed. It can run beside a gateway, and goes on where an earlier run was interrupted.
func (db *DB) EncryptAll(ctx context.Context) (changed int, err error) {
	for _, p := range protected {
		for _, column := range p.columns {
			count, err := db.encryptColumn(ctx, p, column)
			if changed += count; err != nil {
				return changed, err
			}
		}
	}
	return changed, nil
}

func (db *DB) encryptColumn(ctx context.Context, p protectedTable, column string) (changed int, err error) {
	for after := ""; ; {
		values, err := db.toEncrypt(ctx, p, column, after)
		if len(values) == 0 || err != nil {
			return changed, err
		}
		if err := db.UpdateUnlocked(ctx, func(tx *Tx) error { return db.encrypt(tx, p, column, values) }); err != nil {
			return changed, err
		}
		changed, after = changed+len(values), values[len(values)-1].key
	}
}

type storedValue struct {
	key   string
	value any
}

func (db *DB) toEncrypt(ctx context.Context, p protectedTable, column, after string) (values []storedValue, err error) {
	query := fmt.Sprintf(`SELECT %s, %s FROM %s WHERE %[1]s > ? AND %[4]s ORDER BY %[1]s LIMIT %[5]d`,
		p.key, column, p.name, db.notUnder(column, db.keys.IDs()[0]).sql, encryptBatch)
	err = db.Read(ctx).Each(query, []any{after}, func(scan Scan) error {
		var v storedValue
		err := scan(&v.key, &v.value)
		values = append(values, v)
		return err
	})
	return values, err
}

func (db *DB) encrypt(tx *Tx, p protectedTable, column string, values []storedValue) error {
	for _, v := range values {
		plain, err := recode(v.value, placeOf(p.name, column, v.key), db.keys.Decrypt)
		if err != nil {
			return err
		}
		set, args := column+" = ?", []any{&encryptedField{table: p.name, column: column, key: v.key, field: plain}}
		if column == p.hashed {
			set, args = set+", "+p.hashColumn()+" = ?", append(args, hashField{field: plain})
		}
		// A value that the gateway has written meanwhile is newer, and stays.
		if err := tx.Exec(`UPDATE `+p.name+` SET `+set+` WHERE `+p.key+` = ? AND `+column+` = ?`, append(args, v.key, v.value)...); err != nil {
			return err
		}
	}
	return nil
}
