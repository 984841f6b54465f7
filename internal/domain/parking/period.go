package parking

import (
	"context"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Period is a range of days. Either end may be open.
type Period struct {
	From  *value.Date `json:"from,omitzero"`
	Until *value.Date `json:"until,omitzero"`
}

func (p Period) check(check value.Check) { check.That(inOrder(p.From, p.Until), "until", msgBackwards) }

func (p Period) wire() entervo.Period {
	return entervo.Period{From: wireDay(p.From), Until: wireDay(p.Until)}
}

// Span selects a contract's or a consumer's records within a period.
type Span struct {
	key
	// consumer is 0 for the whole contract.
	consumer int
	period   entervo.Period
}

// Span selects the contract's records in a period, which may be nil.
func (c *Contract) Span(ctx context.Context, period *Period) (Span, error) {
	check := value.NewCheck()
	value.OrZero(period).check(check)
	return Span{key: c.key(), period: value.OrZero(period).wire()}, badArgument(ctx, "period", check)
}

// Span selects the consumer's records in a period, which may be nil.
func (c *Consumer) Span(ctx context.Context, period *Period) (Span, error) {
	span, err := c.Contract.Span(ctx, period)
	span.consumer = c.Number
	return span, err
}

func (s Span) at() entervo.ConsumerKey {
	return entervo.ConsumerKey{ContractID: s.number, ID: s.consumer}
}
