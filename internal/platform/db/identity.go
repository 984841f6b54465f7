package db

import "path/filepath"

// Identity changes whenever the data can have been replaced by a copy. Every way of restoring
// PostgreSQL restarts the server or gives the tables new files. On SQLite it is the file's path.
func (db *DB) Identity(r Reader) (string, error) {
	if !db.Shared() {
		return filepath.Abs(db.file)
	}
	return Value[string](r, `SELECT CONCAT_WS(' ', EXTRACT(EPOCH FROM pg_postmaster_start_time()), oid, pg_relation_filenode('facts'))
		FROM pg_database WHERE datname = current_database()`)
}
