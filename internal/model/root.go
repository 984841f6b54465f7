// Package model binds the schema's names to the Go types behind them. Most
// aliases are generated. A field that its type lacks becomes a resolver.
//
// It lies under internal because gqlgen drops the methods of an alias that leads there from outside.
package model

import (
	"time"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types that all parts share.
type (
	Decimal      = value.Decimal
	Date         = value.Date
	YearMonth    = value.YearMonth
	Role         = auth.Role
	Vendor       = value.Vendor
	Node         = value.Node
	PageInfo     = value.PageInfo
	Money        = value.Money
	MoneyInput   = value.MoneyInput
	Freshness    = value.Freshness
	DownloadLink = download.Link
)

// MarshalDateTime writes the DateTime scalar.
func MarshalDateTime(t time.Time) graphql.Marshaler {
	return graphql.MarshalString(t.Format(time.RFC3339Nano))
}

// UnmarshalDateTime reads the DateTime scalar.
func UnmarshalDateTime(input any) (time.Time, error) {
	text, _ := input.(string)
	t, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		return time.Time{}, value.BadInput(`a DateTime must be written like "2026-03-31T14:30:00+02:00", with its offset`)
	}
	return t, nil
}
