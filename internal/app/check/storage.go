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

// storage is the database, as far as the vendors' checks depend on it.
type storage struct {
	// db is nil unless it has been migrated, and so may remember something.
	db         *db.DB
	unreadable bool
	// current says that it has this binary's format.
	current bool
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
			return storage{db: database, current: current == known}, failure("it takes no writes: "+databaseCause(err), databaseURL)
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
		return storage{db: database, current: true}, Finding{Verdict: Fine, Detail: fmt.Sprintf("format %d", current)}
	}
}

func missingFile(path string) Finding {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return failure("wrong path: there is no directory "+filepath.Dir(path), databaseURL)
	}
	return Finding{Verdict: Fine, Detail: path + " does not exist; serve will create it"}
}

func databaseCause(err error) string {
	refusal, refused := errors.AsType[*pgconn.PgError](err)
	switch {
	case refused && strings.HasPrefix(refusal.Code, "28"):
		return "credentials: " + refusal.Message
	case refused && refusal.Code == "3D000":
		return "wrong path: " + refusal.Message
	default:
		return causeOrText(err)
	}
}

func tryRedis(ctx context.Context, url string) Finding {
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
