package db

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

// FileOf returns the path in a SQLite database's URL, which may be the path alone.
func FileOf(location string) string {
	for _, scheme := range []string{"sqlite://", "sqlite:", "file://", "file:"} {
		location = strings.TrimPrefix(location, scheme)
	}
	return location
}

func checkFileURL(location string) error {
	if file := FileOf(location); strings.Contains(file, "://") || strings.Contains(file, ":memory:") {
		return errors.New("give the path of a SQLite file, or a postgres:// URL")
	}
	return nil
}

func openSQLite(location string) (*DB, error) {
	if err := checkFileURL(location); err != nil {
		return nil, err
	}
	file, err := createPrivate(FileOf(location), 0)
	if err != nil {
		return nil, err
	}
	source := "file:" + (&url.URL{Path: filepath.ToSlash(file)}).EscapedPath() + "?_pragma=busy_timeout(30000)"
	writes, err := openCaching(source + "&_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_pragma=secure_delete(1)&_pragma=temp_store(MEMORY)")
	if err != nil {
		return nil, err
	}
	reads, err := openCaching(source + "&_pragma=query_only(1)")
	if err != nil {
		return nil, errors.Join(err, writes.Close())
	}
	writes.SetMaxOpenConns(1)
	return &DB{reads: reads, writes: writes, file: file}, nil
}

// createPrivate creates a missing file for its owner alone, and returns its real
// path. It opens no file that exists: closing it would drop SQLite's locks.
func createPrivate(path string, flags int) (string, error) {
	if _, err := os.Stat(path); err != nil || flags&os.O_EXCL != 0 {
		file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR|flags, 0o600) //nolint:gosec // The operator names the file.
		if err != nil {
			return "", err
		}
		if err := file.Close(); err != nil {
			return "", err
		}
	}
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// LockForServing keeps a second gateway off a SQLite file until unlock is called
// or the process ends. It does nothing on PostgreSQL.
func (db *DB) LockForServing() (unlock func() error, err error) {
	if db.Shared() {
		return func() error { return nil }, nil
	}
	lock := flock.New(db.file + ".lock")
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, fmt.Errorf("another gateway is serving from %s: stop it, or use PostgreSQL to run several", db.file)
	}
	return lock.Unlock, nil
}

// CopyTo writes a consistent copy of a SQLite database, which may be in use, to
// a new file. finish can change the copy before it gets its name.
func (db *DB) CopyTo(ctx context.Context, path string, finish func(*Tx) error) error {
	if db.Shared() {
		return errors.New("only a SQLite database can be copied; use pg_dump for PostgreSQL")
	}
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists; name a new file", path)
	}
	partial, err := createPrivate(path+".partial", os.O_EXCL)
	if err != nil {
		return err
	}
	defer os.Remove(partial)
	if _, err := db.writes.ExecContext(ctx, `VACUUM INTO ?`, partial); err != nil {
		return fmt.Errorf("copy the database: %w", err)
	}
	duplicate, err := Open(ctx, partial, db.now)
	if err != nil {
		return err
	}
	if err := errors.Join(duplicate.Update(ctx, finish), duplicate.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
