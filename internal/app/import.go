package app

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/files/importer"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/workflow/history"
)

// Import brings a file into the database, from which a gateway may be serving, or not yet have served.
func Import(ctx context.Context, c *config.Config, logger *slog.Logger, kind *importer.Kind, content []byte, options importer.Options) (*importer.Report, error) {
	var err error
	if options.Catalogue, err = utility.ParseCatalogue(c.Schleupen.Tariffs); err != nil {
		return nil, fmt.Errorf("%sSCHLEUPEN_TARIFFS: %w", config.Prefix, err)
	}
	if c.DocumentsDir != "" {
		if options.Documents, err = os.OpenRoot(c.DocumentsDir); err != nil {
			return nil, fmt.Errorf("%sDOCUMENTS_DIR: %w", config.Prefix, err)
		}
		defer options.Documents.Close()
	}
	database, err := openDatabase(ctx, c, time.Now)
	if err != nil {
		return nil, err
	}
	defer database.Close()
	if _, err := database.Migrate(ctx); err != nil {
		return nil, err
	}
	if err := checkNotMoved(ctx, database); err != nil {
		return nil, err
	}
	if err := database.TuneForBulk(ctx); err != nil {
		return nil, err
	}
	history.Track(database)
	log, err := event.Open(ctx, database, logger)
	if err != nil {
		return nil, err
	}
	return importer.Run(ctx, log, kind, content, options)
}
