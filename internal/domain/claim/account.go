package claim

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Account is what has been paid on a claim, and what has been passed on to the creditor.
type Account struct {
	Total         value.Money   `json:"total"`
	Paid          value.Money   `json:"paid"`
	Outstanding   value.Money   `json:"outstanding"`
	CurrentPayout *value.Money  `json:"currentPayout"`
	PaidOut       *value.Money  `json:"paidOut"`
	Payouts       []PayoutShare `json:"payouts"`
}

// PayoutShare is one claim's part of a payout.
type PayoutShare struct {
	PayoutNumber string      `json:"payoutNumber"`
	Date         *value.Date `json:"date"`
	Amount       value.Money `json:"amount"`
}

// Account returns the cache reference to a claim's account.
func (s *Service) Account(f File) cache.Ref[File, *Account] { return s.accounts.Ref(f) }

func (s *Service) fetchAccount(ctx context.Context, id mediafinanz.ClaimIdentifier) (*Account, error) {
	summary, err := s.client.GetClaimAccountingSummary(ctx, id)
	if err != nil {
		return nil, err
	}
	var euros amountConverter
	account := &Account{
		Total: euros.convert(summary.TotalDebts), Paid: euros.convert(summary.Paid), Outstanding: euros.convert(summary.Outstanding),
		CurrentPayout: euros.convertOptional(summary.CurrentPayout), PaidOut: euros.convertOptional(summary.SumPayout), Payouts: []PayoutShare{},
	}
	for _, p := range summary.PayoutHistory {
		account.Payouts = append(account.Payouts, PayoutShare{p.Number, value.OrNil(value.Date(p.Date)), euros.convert(p.Total)})
	}
	return account, euros.err
}

// amountConverter converts the vendor's amounts, and records an error for the first with a fraction of a cent.
type amountConverter struct{ err error }

func (a *amountConverter) convert(amount decimal.Decimal) value.Money {
	money, err := value.NewMoney(amount, value.EUR)
	a.err = cmp.Or(a.err, err)
	return money
}

func (a *amountConverter) convertOptional(amount decimal.NullDecimal) *value.Money {
	if !amount.Valid {
		return nil
	}
	return new(a.convert(amount.Decimal))
}
