package app

import (
	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (a *App) wireMicropayment() error {
	settings := a.config.Micropayment
	client, err := connect(a, value.Micropayment, micropayment.New, settings.Client())
	if err != nil {
		return err
	}
	a.Debits = debit.New(debit.Options{
		Log: a.Log, Engine: a.Operations, Cache: a.Cache, Client: client, Sweep: settings.Sweep, TTL: settings.CacheTTL,
		CustomerLimit: value.Euros(settings.CustomerLimit * 100),
	})
	a.Persons.AddVendorMirror(value.Micropayment, a.Debits.Mirror)
	a.Persons.AddAccountCheck(a.Debits.ScreenAccount)
	a.watchers = append(a.watchers, a.Debits.Watchers()...)
	a.routes.Handle(debit.NotificationPath, a.Debits.Notifications(a.logger, settings.NotificationSecret))
	return nil
}
