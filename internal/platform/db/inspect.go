package db

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/pressly/goose/v3"
)

// Inspect opens a database for Read, Format and CheckRoom alone. It creates and changes nothing.
func Inspect(ctx context.Context, url string) (*DB, error) {
	open := openPostgres
	if !IsPostgres(url) {
		if err := checkFileURL(url); err != nil {
			return nil, err
		}
		if _, err := os.Stat(FileOf(url)); err != nil {
			return nil, err
		}
		open = openSQLite
	}
	db, err := open(url)
	if err != nil {
		return nil, err
	}
	db.now = time.Now
	if err := db.Ping(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// Format returns the database's version, which is 0 while it is empty, and this
// binary's. It fails if the database is the newer.
func (db *DB) Format(ctx context.Context) (current, known int64, err error) {
	files, err := fs.ReadDir(migrations, "migrations")
	if err != nil {
		return 0, 0, err
	}
	if known, err = goose.NumericComponent(files[len(files)-1].Name()); err != nil {
		return 0, 0, err
	}
	// goose's own way to ask would create its table.
	exists := `SELECT COUNT(*) FROM sqlite_master WHERE name = 'goose_db_version'`
	if db.Shared() {
		exists = `SELECT COUNT(to_regclass('goose_db_version'))`
	}
	if tables, err := Value[int](db.Read(ctx), exists); tables == 0 {
		return 0, known, err
	}
	if current, err = Value[int64](db.Read(ctx), `SELECT COALESCE(MAX(version_id), 0) FROM goose_db_version`); err != nil {
		return 0, 0, err
	}
	return current, known, checkFormat(current, known)
}

func checkFormat(current, known int64) error {
	if current > known {
		return fmt.Errorf("the database has format %d and this binary knows only %d: run a newer release", current, known)
	}
	return nil
}
