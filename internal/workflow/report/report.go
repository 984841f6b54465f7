// Package report answers the questions of analysts and accounting about the ledger.
// Totals come from summary tables and covering indexes, so they stay quick at a million entries.
package report

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

// Service makes the reports. They are for staff only.
type Service struct {
	db     *db.DB
	ledger *ledger.Service
	claims *claim.Service
}

// New returns the service.
func New(database *db.DB, books *ledger.Service, claims *claim.Service) *Service {
	return &Service{db: database, ledger: books, claims: claims}
}

// between matches the rows whose time falls on or between two days in Berlin. A day that is nil is no limit.
func between(column string, from, until *value.Date) db.Cond {
	var start, end *time.Time
	if from != nil {
		start = new(from.Start(value.Berlin))
	}
	if until != nil {
		end = new(until.AddDays(1).Start(value.Berlin))
	}
	return db.And(db.Maybe(column+" >= ?", start), db.Maybe(column+" < ?", end))
}

func checkDays(from, until *value.Date) error {
	if from != nil && until != nil && until.Before(*from) {
		return value.BadInput("`until` must not be before `from`")
	}
	return nil
}

// betweenMonths is between for a column that holds a month.
func betweenMonths(column string, from, until *value.YearMonth) (db.Cond, error) {
	var first, last *string
	if from != nil {
		first = new(from.String())
	}
	if until != nil {
		last = new(until.String())
	}
	if first != nil && last != nil && *last < *first {
		return db.Never, value.BadInput("`until` must not be before `from`")
	}
	return db.And(db.Maybe(column+" >= ?", first), db.Maybe(column+" <= ?", last)), nil
}

// percent returns part as a percentage of whole, or nil if whole is zero.
func percent(part, whole int64) *value.Decimal {
	if whole == 0 {
		return nil
	}
	return new(value.NewDecimal(decimal.NewFromInt(part).Shift(2).DivRound(decimal.NewFromInt(whole), 2)))
}
