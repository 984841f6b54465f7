package limits

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// bytesPerPoint is how much text in an argument costs as much as a field.
const bytesPerPoint = 100

// Cost is what an operation takes if every page is full, as a formula of its
// variables. Floats, because they do not wrap round.
type Cost struct {
	limits Limits
	// steps are in the order in which they can be computed.
	steps []step
	total term
	// err is a page size in the document that is over the limit.
	err error
}

// term is a constant, or the result of the step with a number, counted from 1.
type term struct {
	constant float64
	step     int
}

type step struct {
	operator operator
	a, b     term
	variable string
}

type operator int

const (
	plus operator = iota
	times
	greater
	// sizeOfVariable is what a variable's value adds to a field that takes it.
	sizeOfVariable
	// pageSizeInVariable is a variable's value, or a where it is not given.
	pageSizeInVariable
)

func (o operator) apply(a, b float64) float64 {
	switch o {
	case plus:
		return a + b
	case times:
		return a * b
	default:
		return max(a, b)
	}
}

// combine adds a step only where the result depends on a variable.
func (c *Cost) combine(o operator, a, b term) term {
	switch {
	case a.step == 0 && b.step == 0:
		return term{constant: o.apply(a.constant, b.constant)}
	case o == times && (a == term{} || b == term{}):
		return term{}
	case a == term{}:
		return b
	case b == term{}:
		return a
	default:
		return c.add(step{operator: o, a: a, b: b})
	}
}

func (c *Cost) add(s step) term {
	c.steps = append(c.steps, s)
	return term{step: len(c.steps)}
}

// Check fails if a page size or the cost is over its limit. The variables must be coerced.
func (c *Cost) Check(variables map[string]any, staff bool) error {
	if c.err != nil {
		return c.err
	}
	results := make([]float64, len(c.steps)+1)
	valueOf := func(t term) float64 { return t.constant + results[t.step] }
	for i, s := range c.steps {
		switch given, set := variables[s.variable]; s.operator {
		case sizeOfVariable:
			results[i+1] = sizeOf(given)
		case pageSizeInVariable:
			if results[i+1] = s.a.constant; set {
				results[i+1] = pageSizeOf(given)
			}
			if err := c.checkPageSize(results[i+1]); err != nil {
				return err
			}
		default:
			results[i+1] = s.operator.apply(valueOf(s.a), valueOf(s.b))
		}
	}
	limit, setting := c.limits.Cost, "MAX_COST"
	if staff {
		limit, setting = c.limits.StaffCost, "MAX_STAFF_COST"
	}
	if cost := valueOf(c.total); cost > float64(limit) {
		return Check(math.MaxInt, limit, setting, fmt.Sprintf("the cost of %.0f", cost))
	}
	return nil
}

func (c *Cost) checkPageSize(size float64) error {
	return Check(int(size), c.limits.PageSize, "MAX_PAGE_SIZE", "the page size in `first`")
}

func pageSizeOf(given any) float64 {
	if size, ok := given.(int64); ok {
		return float64(max(size, 0))
	}
	return DefaultPageSize
}

func sizeOf(given any) (size float64) {
	switch v := given.(type) {
	case string:
		return float64(len(v) / bytesPerPoint)
	case []any:
		for _, item := range v {
			size += 1 + sizeOf(item)
		}
	case map[string]any:
		for _, field := range v {
			size += sizeOf(field)
		}
	}
	return size
}

// CheckDecimal bounds the digits that a number has when it is written out.
func (l Limits) CheckDecimal(number string) error {
	digits := 0
	mantissa, exponent, _ := strings.Cut(strings.ToLower(number), "e")
	for _, c := range mantissa {
		if '0' <= c && c <= '9' {
			digits++
		}
	}
	shift, _ := strconv.ParseInt(exponent, 10, 30) // 0 for what is no number, and the bound for a huge one.
	return Check(digits+int(max(shift, -shift)), l.DecimalDigits, "MAX_DECIMAL_DIGITS", "the number of digits in a Decimal")
}
