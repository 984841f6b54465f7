package claim

import (
	"context"
	"errors"
	"math"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// AmountRange is a filter's inclusive bounds for an amount.
type AmountRange struct{ Min, Max *value.MoneyInput }

// Cond matches the rows whose column of cents is in the range, and all rows if the range is nil.
// An error names the filter's field.
func (r *AmountRange) Cond(ctx context.Context, column, field string) (db.Cond, error) {
	var low, high *int64
	check, lowest := value.NewCheck(), int64(math.MinInt32)
	if r != nil && r.Min != nil {
		lowest = check.Euros("min", *r.Min, lowest).Cents
		low = &lowest
	}
	if r != nil && r.Max != nil {
		high = new(check.Euros("max", *r.Max, lowest).Cents)
	}
	if problems, found := errors.AsType[value.UserErrors](check.Err()); found {
		return db.Never, value.BadInput("filter.%s.%s: %s", field, strings.Join(problems[0].Field[1:], "."), problems[0].Message(ctx))
	}
	return db.And(db.Maybe(column+" >= ?", low), db.Maybe(column+" <= ?", high)), nil
}
