package app

import (
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) wireMediaFinanz() error {
	settings := a.config.MediaFinanz
	client, err := connect(a, value.MediaFinanz, mediafinanz.New, settings.Client())
	if err != nil {
		return err
	}
	a.Claims = claim.New(claim.Options{
		DB: a.DB, Engine: a.Operations, Cache: a.Cache, Client: client, TTL: settings.CacheTTL, Poll: settings.Poll,
	})
	a.Persons.AddVendorMirror(value.MediaFinanz, a.Claims.MirrorPerson)
	a.Persons.AddConcern(claim.Concern)
	a.watchers = append(a.watchers, a.Claims.Watchers()...)
	return nil
}
