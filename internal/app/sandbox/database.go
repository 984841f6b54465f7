package sandbox

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"time"

	"github.com/stadttor/stadttor/internal/platform/datakey"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// SeedAt migrates the database at a URL, seeds it, and marks it as test data.
func (s *Sandbox) SeedAt(ctx context.Context, url string, persons int, logger *slog.Logger) (err error) {
	database, err := db.Open(ctx, url, time.Now)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, database.Close()) }()
	keys, err := datakey.Parse(s.dataKey)
	if err == nil {
		err = database.UseKeys(ctx, keys)
	}
	if err != nil {
		return err
	}
	if _, err := database.Migrate(ctx); err != nil {
		return err
	}
	log, err := event.Open(ctx, database, logger)
	if err != nil {
		return err
	}
	err = database.Update(ctx, func(tx *db.Tx) error {
		return errors.Join(db.RememberMode(tx, value.MediaFinanz, "test"), db.RememberMode(tx, value.Micropayment, "test"))
	})
	if err != nil {
		return err
	}
	return s.Seed(ctx, log, persons)
}

// Discard deletes an earlier sandbox's SQLite file, which no longer matches the
// simulators: they keep their data in memory. It refuses while a gateway uses it.
func Discard(ctx context.Context, path string) error {
	database, err := db.Open(ctx, path, time.Now)
	if err != nil {
		return err
	}
	unlock, err := database.LockForServing()
	if err != nil {
		return errors.Join(err, database.Close())
	}
	return errors.Join(database.Close(), os.RemoveAll(path), os.RemoveAll(path+"-wal"), os.RemoveAll(path+"-shm"), unlock())
}
