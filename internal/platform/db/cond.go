package db

import (
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Cond is a WHERE condition with its arguments. The zero value matches all rows.
type Cond struct {
	sql  string
	args []any
}

// Never matches no row.
var Never = Where("1 = 0")

// Where makes a condition of SQL with ? for each argument.
func Where(sql string, args ...any) Cond { return Cond{sql, args} }

// Eq matches rows whose column has the value.
func Eq(column string, v any) Cond {
	// A partial index names a vendor. For a parameter in its place, SQLite would compile the statement on every run.
	if vendor, ok := v.(value.Vendor); ok && strings.Trim(string(vendor), "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
		return Where(column + " = '" + string(vendor) + "'")
	}
	return Where(column+" = ?", v)
}

// In matches rows whose column has one of the values.
func In[T any](column string, values []T) Cond {
	if len(values) == 0 {
		return Never
	}
	args := make([]any, len(values))
	for i, v := range values {
		args[i] = v
	}
	return Where(column+" IN (?"+strings.Repeat(",?", len(values)-1)+")", args...)
}

// Maybe makes the condition of a filter field. It matches all rows if the
// field is not given.
func Maybe[T any](sql string, field *T) Cond {
	if field == nil {
		return Cond{}
	}
	return Where(sql, *field)
}

// MaybeIn is In for a filter field. It matches all rows if the field is not given.
func MaybeIn[T any](column string, values []T) Cond {
	if values == nil {
		return Cond{}
	}
	return In(column, values)
}

// And matches rows that meet all the conditions.
func And(conds ...Cond) Cond { return join(" AND ", conds) }

// Or matches rows that meet one of the conditions. Like And, it leaves zero values out.
func Or(conds ...Cond) Cond { return join(" OR ", conds) }

func join(operator string, conds []Cond) Cond {
	var length, count int
	for _, c := range conds {
		length, count = length+len(c.sql)+len(operator)+len("()"), count+len(c.args)
	}
	var sql strings.Builder
	sql.Grow(length)
	args := make([]any, 0, count)
	for _, c := range conds {
		if c.sql == "" {
			continue
		}
		if sql.Len() > 0 {
			sql.WriteString(operator)
		}
		sql.WriteByte('(')
		sql.WriteString(c.sql)
		sql.WriteByte(')')
		args = append(args, c.args...)
	}
	return Cond{sql.String(), slices.Clip(args)}
}

// Within matches rows whose column is among those that a table's matching rows
// have in theirs. It is how a child row inherits its parent's owner.
func Within(column, table, tableColumn string, c Cond) Cond {
	if c.sql == "" {
		return c
	}
	return Among(column, Select(tableColumn, table, c))
}

// Subquery is one column of a table's matching rows.
type Subquery struct{ Cond }

// Select makes a subquery.
func Select(column, table string, where Cond) Subquery {
	return Subquery{Where("SELECT "+column+" FROM "+table+" WHERE "+where.SQL(), where.args...)}
}

// Among matches rows whose column is among the results of any of the subqueries.
func Among(column string, subqueries ...Subquery) Cond {
	var parts []string
	var args []any
	for _, s := range subqueries {
		parts, args = append(parts, s.sql), append(args, s.args...)
	}
	return Where(column+" IN ("+strings.Join(parts, " UNION ALL ")+")", args...)
}

// SQL returns the condition's text.
func (c Cond) SQL() string {
	if c.sql == "" {
		return "1 = 1"
	}
	return c.sql
}

// Args returns the condition's arguments.
func (c Cond) Args() []any { return c.args }
