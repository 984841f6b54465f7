package config

import "time"

// Account is the settings of the work that spans vendors.
type Account struct {
	PassOnPayments bool          `env:"PASS_ON_PAYMENTS" envDefault:"true" doc:"Books a payment on the debt's claim and returned debits that lack it. With false it is listed for staff."`
	Poll           time.Duration `env:"POLL" envDefault:"5s" doc:"How long a payment that the gateway knows of can wait to be passed on or listed."`
	SweepInvoices  bool          `env:"SWEEP_INVOICES" envDefault:"true" doc:"Reads entervo's new invoices into the ledger hourly, and its unpaid ones daily. With false, reports have only those that were paid, handed over or previewed here."`
	InvoicePoll    time.Duration `env:"INVOICE_POLL" envDefault:"1h" doc:"How often entervo is asked for payments on invoices that were debited or handed over."`
}
