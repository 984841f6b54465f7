package app

import (
	"context"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) wireCreditreform() error {
	settings := a.config.Creditreform
	shared := settings.Client()
	shared.CurrentPassword = func(ctx context.Context) (string, error) { return a.Credit.Password(ctx) }
	client, err := connect(a, value.Creditreform, creditreform.New, shared)
	if err != nil {
		return err
	}
	a.Credit = credit.New(credit.Options{
		DB: a.DB, Engine: a.Operations, Cache: a.Cache, Links: a.Links,
		Client: client, Config: settings.Client(), Poll: settings.Poll, Sweep: settings.Sweep,
	})
	a.watchers = append(a.watchers, a.Credit.Watchers()...)
	return nil
}
