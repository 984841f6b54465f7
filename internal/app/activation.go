package app

import (
	"context"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/domain/login"
)

// IssueCodes runs a mailing on the database, from which a gateway may be serving.
func IssueCodes(ctx context.Context, c *config.Config, mailing login.Mailing, write func([]login.Letter) error) error {
	database, err := openExisting(ctx, c)
	if err != nil {
		return err
	}
	defer database.Close()
	if _, err := database.Migrate(ctx); err != nil {
		return err
	}
	return mailing.Run(ctx, database, write)
}
