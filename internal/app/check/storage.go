package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/stadttor/stadttor/cache/rediscache"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/db"
)

const (
	databaseURL = config.Prefix + "DATABASE_URL"
	redisURL    = config.Prefix + "REDIS_URL"
)

// storage is the state of the database, which the vendor checks need.
type storage struct {
	// db is nil unless the database has been migrated, and so may hold data.
	db         *db.DB
	unreadable bool
	// upToDate is true if the database has this binary's format.
	upToDate bool
}

func (s storage) close() {
	if s.db != nil {
		_ = s.db.Close() // Nothing was written.
	}
}

func openDatabase(ctx context.Context, c *config.Config) (storage, Finding) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	database, err := db.Inspect(ctx, c.DatabaseURL)
	if !db.IsPostgres(c.DatabaseURL) && errors.Is(err, fs.ErrNotExist) {
		return storage{}, missingFile(db.FileOf(c.DatabaseURL))
	}
	if err != nil {
		return storage{unreadable: true}, failure(databaseCause(err), databaseURL)
	}
	current, known, err := database.Format(ctx)
	if err == nil && current > 0 {
		if err := database.CheckRoom(ctx); err != nil {
			return storage{db: database, upToDate: current == known}, failure("it takes no writes: "+databaseCause(err), databaseURL)
		}
	}
	if err != nil || current == 0 {
		_ = database.Close() // Nothing was written.
	}
	switch {
	case err != nil:
		return storage{unreadable: true}, failure(databaseCause(err), databaseURL)
	case current == 0:
		return storage{}, Finding{Verdict: Fine, Detail: "empty; serve will set it up"}
	case current < known:
		return storage{db: database}, Finding{Verdict: Fine, Detail: fmt.Sprintf("format %d; serve will migrate it to %d", current, known)}
	default:
		return storage{db: database, upToDate: true}, Finding{Verdict: Fine, Detail: fmt.Sprintf("format %d", current)}
	}
}

func missingFile(path string) Finding {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return failure("wrong path: there is no directory "+filepath.Dir(path), databaseURL)
	}
	return Finding{Verdict: Fine, Detail: path + " does not exist; serve will create it"}
}

func databaseCause(err error) string {
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	switch {
	case ok && strings.HasPrefix(pgErr.Code, "28"):
		return "credentials: " + pgErr.Message
	case ok && pgErr.Code == "3D000":
		return "wrong path: " + pgErr.Message
	default:
		return causeOrText(err)
	}
}

func checkRedis(ctx context.Context, url string) Finding {
	if url == "" {
		return Finding{Verdict: Off}
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	switch err := rediscache.Probe(ctx, url); {
	case err == nil:
		return Finding{Verdict: Fine}
	case errors.Is(err, rediscache.ErrDenied):
		return failure("credentials: "+err.Error(), redisURL)
	default:
		return failure(causeOrText(err), redisURL)
	}
}

func causeOrText(err error) string {
	cause, _ := connectionCause(err)
	return cmp.Or(cause, err.Error())
}
