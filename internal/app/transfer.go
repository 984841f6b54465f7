package app

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// movedOn marks a SQLite database with the time at which it was copied to PostgreSQL.
const movedOn = "moved to PostgreSQL on"

// CopyFromSQLite moves a SQLite file's data to the PostgreSQL database of the settings. The
// file is refused from then on, or both could send its queued writes and read the vendors' feeds.
func CopyFromSQLite(ctx context.Context, c *config.Config, file string) (copied db.Transferred, err error) {
	if !db.IsPostgres(c.DatabaseURL) {
		return copied, fmt.Errorf("%sDATABASE_URL: set it to the new PostgreSQL database", config.Prefix)
	}
	if db.IsPostgres(file) {
		return copied, errors.New("name the SQLite file to copy from")
	}
	source, err := openSource(ctx, c, file)
	if err != nil {
		return copied, err
	}
	defer source.Close()
	unlock, err := source.LockForServing()
	if err != nil {
		return copied, fmt.Errorf("a gateway is serving from %s: stop it first", file)
	}
	defer unlock() //nolint:errcheck // The lock ends with the process anyway.
	if err := checkNotMoved(ctx, source); err != nil {
		return copied, err
	}
	target, err := db.Open(ctx, c.DatabaseURL, time.Now)
	if err != nil {
		return copied, fmt.Errorf("%sDATABASE_URL: %w", config.Prefix, err)
	}
	defer target.Close()
	for _, database := range []*db.DB{target, source} {
		if _, err := database.Migrate(ctx); err != nil {
			return copied, err
		}
	}
	return source.Transfer(ctx, target, func(tx *db.Tx) error { return db.SetMetadata(tx, movedOn, tx.Now.Format(time.RFC3339)) })
}

// openSource also makes sure that the settings' data key fits the file.
func openSource(ctx context.Context, c *config.Config, file string) (*db.DB, error) {
	existing, err := db.Inspect(ctx, file)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", file, err)
	}
	defer existing.Close()
	if format, _, err := existing.Format(ctx); err != nil {
		return nil, fmt.Errorf("read %s: %w", file, err)
	} else if format == 0 {
		return nil, fmt.Errorf("%s is not a Stadttor database", file)
	}
	settings := *c
	settings.DatabaseURL = file
	return openDatabase(ctx, &settings, time.Now)
}

func checkNotMoved(ctx context.Context, database *db.DB) error {
	moved, err := db.Metadata(database.Read(ctx), movedOn)
	if moved == "" {
		return err
	}
	return fmt.Errorf("this SQLite database was copied to PostgreSQL on %s; set %sDATABASE_URL to that one. "+
		"To use the file again, as a backup from that time, run `stadttor recover` on it", moved, config.Prefix)
}
