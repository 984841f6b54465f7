package app

import "github.com/stadttor/stadttor/internal/workflow/ledger"

func (a *App) wireLedger() {
	settings := a.config.Account
	a.Ledger = ledger.New(ledger.Options{
		Log: a.Log, Engine: a.Operations, Persons: a.Persons, Parking: a.Parking, Debits: a.Debits, Claims: a.Claims,
		PassOnPayments: settings.PassOnPayments, Poll: settings.Poll, InvoicePoll: settings.InvoicePoll,
	})
	a.watchers = append(a.watchers, a.Ledger.Watchers()...)
	a.wireOffice()
}
