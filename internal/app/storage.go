package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// isCopy is the metadata entry that marks a backup until it has been recovered.
const isCopy = "is a copy"

func openDatabase(ctx context.Context, c *config.Config, now func() time.Time) (*db.DB, error) {
	database, err := db.Open(ctx, c.DatabaseURL, now)
	if err != nil {
		return nil, fmt.Errorf("%sDATABASE_URL: %w", config.Prefix, err)
	}
	if err := useDataKey(ctx, c, database); err != nil {
		return nil, errors.Join(err, database.Close())
	}
	return database, nil
}

// openExisting does not let a mistyped path create an empty SQLite file.
func openExisting(ctx context.Context, c *config.Config) (*db.DB, error) {
	if !db.IsPostgres(c.DatabaseURL) {
		if _, err := os.Stat(db.FileOf(c.DatabaseURL)); err != nil {
			return nil, fmt.Errorf("%sDATABASE_URL: %w", config.Prefix, err)
		}
	}
	return openDatabase(ctx, c, time.Now)
}

func (a *App) openStorage(ctx context.Context, now func() time.Time) (err error) {
	if a.DB, err = openDatabase(ctx, a.config, now); err != nil {
		return err
	}
	a.closers = append(a.closers, a.DB.Close)
	unlock, err := a.DB.LockForServing()
	if err != nil {
		return err
	}
	a.closers = append(a.closers, unlock)
	if _, err := a.DB.Migrate(ctx); err != nil {
		return err
	}
	if err := checkNotMoved(ctx, a.DB); err != nil {
		return err
	}
	if err := a.DB.Update(ctx, a.rememberModes); err != nil {
		return err
	}
	copied, err := db.Metadata(a.DB.Read(ctx), isCopy)
	if err != nil {
		return err
	}
	if copied != "" {
		held, err := recoverCopy(ctx, a.config, a.DB, a.logger)
		if err != nil {
			return err
		}
		a.logger.Warn("this database is a backup: its unfinished writes now wait for review, and old cursors are refused", "writes", held)
	}
	a.Log, err = event.Open(ctx, a.DB, a.logger)
	return err
}

func (a *App) rememberModes(tx *db.Tx) (err error) {
	for vendor, mode := range a.config.Modes() {
		if clash := db.RememberMode(tx, vendor, string(mode)); clash != nil {
			err = errors.Join(err, fmt.Errorf("%s%s_MODE: %w", config.Prefix, vendor, clash))
		}
	}
	return err
}

// Migrate brings the database to this binary's format, and returns its version.
func Migrate(ctx context.Context, c *config.Config) (int64, error) {
	database, err := openDatabase(ctx, c, time.Now)
	if err != nil {
		return 0, err
	}
	defer database.Close()
	return database.Migrate(ctx)
}

// Backup copies a SQLite database, which may be in use. The copy is marked, so
// that a gateway that starts on it recovers it first.
func Backup(ctx context.Context, c *config.Config, path string) error {
	database, err := openExisting(ctx, c)
	if err != nil {
		return err
	}
	defer database.Close()
	return database.CopyTo(ctx, path, func(tx *db.Tx) error { return db.SetMetadata(tx, isCopy, "yes") })
}

// Recover makes a database that was restored by other means safe to serve from,
// and returns how many writes it put in review.
func Recover(ctx context.Context, c *config.Config, logger *slog.Logger) (int, error) {
	database, err := openExisting(ctx, c)
	if err != nil {
		return 0, err
	}
	defer database.Close()
	unlock, err := database.LockForServing()
	if err != nil {
		return 0, err
	}
	defer unlock() //nolint:errcheck // The lock ends with the process anyway.
	if _, err := database.Migrate(ctx); err != nil {
		return 0, err
	}
	return recoverCopy(ctx, c, database, logger)
}

func recoverCopy(ctx context.Context, c *config.Config, database *db.DB, logger *slog.Logger) (held int, err error) {
	log, err := event.Open(ctx, database, logger)
	if err != nil {
		return 0, err
	}
	err = log.Update(ctx, func(tx *event.Tx) error {
		if held, err = newEngine(c, log, logger).HoldUnfinished(tx); err != nil {
			return err
		}
		return errors.Join(ledger.Recover(tx), event.NewEpoch(tx.Tx), db.SetMetadata(tx.Tx, isCopy, ""), db.SetMetadata(tx.Tx, movedOn, ""))
	})
	return held, err
}
