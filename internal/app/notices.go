package app

import (
	"context"

	"github.com/stadttor/stadttor/internal/workflow/notice"
	"github.com/stadttor/stadttor/internal/workflow/webhook"
)

func (a *App) wireNotices(ctx context.Context) error {
	settings := a.config.Mail
	templates, err := notice.LoadTemplates(settings.Templates)
	if err != nil {
		return err
	}
	server, from := settings.Server()
	a.Notices, err = notice.Open(ctx, notice.Options{
		Log: a.Log, Operations: a.Operations, Declarations: a.Declarations, Logins: a.Logins, Templates: templates,
		Server: server, From: from, Language: settings.Language, CreditorID: settings.CreditorID, WriteWait: a.config.WriteWait,
	})
	if err != nil {
		return err
	}
	a.Persons.AddMirror(a.Notices.Mirror)
	a.Logins.SendCodesWith(a.Notices.SendActivationCode)
	a.watchers = append(a.watchers, a.Notices.Watchers()...)
	return a.wireWebhooks(ctx)
}

func (a *App) wireWebhooks(ctx context.Context) error {
	signer, err := a.config.Webhook.Signer()
	if err != nil {
		return err
	}
	webhooks, err := webhook.Open(ctx, a.Log, a.config.Webhook.URLs(), signer)
	if err != nil {
		return err
	}
	a.watchers, a.closers = append(a.watchers, webhooks.Watchers()...), append(a.closers, webhooks.Close)
	return nil
}
