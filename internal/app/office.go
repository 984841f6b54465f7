package app

import (
	"github.com/stadttor/stadttor/internal/workflow/debitrun"
	"github.com/stadttor/stadttor/internal/workflow/report"
)

// wireOffice builds the back-office services that work on the whole ledger.
func (a *App) wireOffice() {
	a.Reports = report.New(a.DB, a.Ledger, a.Claims)
	a.DebitRuns = debitrun.New(debitrun.Options{
		Log: a.Log, Engine: a.Operations, Ledger: a.Ledger, Debits: a.Debits, Poll: a.config.Account.Poll, Expiry: a.config.WriteExpiry,
	})
	a.watchers = append(a.watchers, a.Reports.Watcher(), a.DebitRuns.Watcher())
	if a.config.Account.SweepInvoices && a.Parking.Configured() == nil {
		a.watchers = append(a.watchers, a.Ledger.InvoiceSweep())
	}
}
