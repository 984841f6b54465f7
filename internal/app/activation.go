package app

import (
	"context"
	"log/slog"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/platform/event"
)

// IssueCodes runs a mailing on the database, from which a gateway may be serving.
func IssueCodes(ctx context.Context, c *config.Config, logger *slog.Logger, mailing login.Mailing, write func(letters []login.Letter, leftToStaff int) error) error {
	database, err := openExisting(ctx, c)
	if err != nil {
		return err
	}
	defer database.Close()
	if _, err := database.Migrate(ctx); err != nil {
		return err
	}
	log, err := event.Open(ctx, database, logger)
	if err != nil {
		return err
	}
	return mailing.Run(ctx, log, write)
}
