package db

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

//go:embed migrations/*.sql
var migrations embed.FS

// Migrate brings the database to this binary's format, and returns its version.
// Processes that call it at once take turns. A newer database is left untouched.
func (db *DB) Migrate(ctx context.Context) (int64, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return 0, err
	}
	dialect, pool := goose.DialectSQLite3, db.writes
	if db.Shared() {
		dialect, pool = goose.DialectPostgres, db.reads
	}
	provider, err := goose.NewProvider(dialect, pool, files, goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return 0, err
	}

	// The lock also covers reading the version, which creates goose's table.
	unlock, err := db.lockForMigration(ctx)
	if err != nil {
		return 0, fmt.Errorf("wait for another process's migration: %w", err)
	}
	defer unlock()
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return 0, fmt.Errorf("read the database's version: %w", err)
	}
	if err := checkFormat(current, known); err != nil {
		return 0, err
	}
	if _, err := provider.Up(ctx); err != nil {
		return 0, fmt.Errorf("migrate: %w", err)
	}
	if err := db.rememberKey(ctx, nil); err != nil {
		return 0, err
	}
	if db.Shared() {
		return known, db.prepareSequence(ctx)
	}
	return known, nil
}

func (db *DB) lockForMigration(ctx context.Context) (unlock func(), err error) {
	if !db.Shared() {
		file := flock.New(db.file + ".migration.lock")
		_, err := file.TryLockContext(ctx, 50*time.Millisecond)
		return func() { _ = file.Unlock() }, err // The lock ends with the process anyway.
	}
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 600))
	if err != nil {
		return nil, err
	}
	conn, err := db.reads.Conn(ctx)
	if err != nil {
		return nil, err
	}
	unlock = func() {
		_ = locker.SessionUnlock(context.WithoutCancel(ctx), conn) // The lock ends with the connection anyway.
		_ = conn.Close()
	}
	if err := locker.SessionLock(ctx, conn); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return unlock, nil
}
