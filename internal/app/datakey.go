package app

import (
	"context"
	"errors"
	"fmt"

	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/datakey"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// servingKey is the metadata entry that names the key with which a gateway last started.
const servingKey = "id of the serving data key"

// useDataKey comes before anything else is read or written.
func useDataKey(ctx context.Context, c *config.Config, database *db.DB) error {
	keys, err := datakey.Parse(c.DataKey)
	if err == nil {
		err = database.UseKeys(ctx, keys)
	}
	if err != nil {
		return fmt.Errorf("%sDATA_KEY: %w", config.Prefix, err)
	}
	return nil
}

func firstKeyID(c *config.Config) string {
	keys, _ := datakey.Parse(c.DataKey) // useDataKey has checked it.
	return append(keys.IDs(), "")[0]
}

func (a *App) noteServingKey(ctx context.Context) error {
	return a.DB.UpdateUnlocked(ctx, func(tx *db.Tx) error { return db.SetMetadata(tx, servingKey, firstKeyID(a.config)) })
}

// Encrypt puts all protected data under the first key of the settings, and returns
// how many values it changed.
func Encrypt(ctx context.Context, c *config.Config) (int, error) {
	if c.DataKey == "" {
		return 0, fmt.Errorf("%sDATA_KEY: set it to a key from `stadttor data-key`", config.Prefix)
	}
	database, err := openExisting(ctx, c)
	if err != nil {
		return 0, err
	}
	defer database.Close()
	serving, err := db.Metadata(database.Read(ctx), servingKey)
	if err != nil {
		return 0, err
	}
	if serving != firstKeyID(c) {
		return 0, errors.New("start the gateway with this key first: one that runs without it could not read the result")
	}
	return database.EncryptAll(ctx)
}
