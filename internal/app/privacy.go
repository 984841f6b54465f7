package app

import (
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
)

func (a *App) wirePrivacy() {
	a.Audit = audit.New(a.DB)
	a.Privacy = privacy.New(a.Log, a.Operations, a.Parking, a.Redis)
	a.watchers = append(a.watchers, privacy.Purger(a.config.InputRetention, a.config.AuditRetention))
}
