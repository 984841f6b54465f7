package mediafinanz

import (
	"context"

	"github.com/shopspring/decimal"
)

// DirectPayment is money that the debtor paid to the creditor, not to the vendor.
type DirectPayment struct {
	// Date (dateOfPayment) is the day on which the money arrived.
	Date Date
	// Amount (paidAmount) is all that arrived, any collection fees included.
	Amount decimal.Decimal
}

// BookDirectPayment credits a payment to a claim (bookDirectPayment); the vendor
// goes on collecting the rest. A repeat credits it again.
func (c *Client) BookDirectPayment(ctx context.Context, claim ClaimIdentifier, payment DirectPayment) error {
	return c.callBool(ctx, "bookDirectPayment", claim.field(),
		record("directPayment", date("dateOfPayment", payment.Date), money("paidAmount", payment.Amount)))
}

// AccountingSummary is a claim's account (ClaimAccountingSummary).
type AccountingSummary struct {
	// TotalDebts is the principal with the fees for reminders.
	TotalDebts  decimal.Decimal
	Paid        decimal.Decimal
	Outstanding decimal.Decimal
	// CurrentPayout is the amount now being settled with the creditor.
	CurrentPayout decimal.NullDecimal
	// SumPayout is all that has been paid out to the creditor.
	SumPayout decimal.NullDecimal
	// PayoutHistory has this claim's share of each payout.
	PayoutHistory []Payout
}

// GetClaimAccountingSummary returns a claim's account (getClaimAccountingSummary).
func (c *Client) GetClaimAccountingSummary(ctx context.Context, claim ClaimIdentifier) (AccountingSummary, error) {
	return call(ctx, c, "getClaimAccountingSummary", readAccountingSummary, claim.field())
}

func readAccountingSummary(answer reader) AccountingSummary {
	r := answer.resultRecord("totalDebts")
	return AccountingSummary{
		TotalDebts:    r.child("totalDebts").money(),
		Paid:          r.child("paid").money(),
		Outstanding:   r.child("outstanding").money(),
		CurrentPayout: r.child("currentPayout").optionalMoney(),
		SumPayout:     r.child("sumPayout").optionalMoney(),
		PayoutHistory: records(r.all("payoutHistory"), "total", func(r reader) Payout {
			return Payout{Number: r.child("payoutNumber").token(), Date: r.child("date").date(), Total: r.child("total").money()}
		}),
	}
}

// Payout is a settlement with the creditor (Abrechnung; PayoutSummary).
type Payout struct {
	Number string
	Date   Date
	Total  decimal.Decimal
}

// GetPayoutList returns all payouts (getPayoutList). Since it needs no claim and
// changes nothing, it also serves to test the credentials.
func (c *Client) GetPayoutList(ctx context.Context) ([]Payout, error) {
	return call(ctx, c, "getPayoutList", readPayouts)
}

func readPayouts(answer reader) []Payout {
	return records(answer.all(""), "payoutNumber", func(r reader) Payout {
		return Payout{
			Number: r.child("payoutNumber").required().token(),
			Date:   r.child("payoutDate").date(),
			Total:  r.child("totalPayout").money(),
		}
	})
}

// PayoutClaim is one claim's line in a payout. An amount that the vendor left
// out is null, never zero.
type PayoutClaim struct {
	FileNumber      string
	InvoiceNumber   string
	DebtorFirstName string
	DebtorLastName  string
	DebtorCompany   string
	// CurrentDebtorPayment is the debtor's payment that this payout settles.
	CurrentDebtorPayment decimal.NullDecimal
	TotalDebts           decimal.NullDecimal
	Outstanding          decimal.NullDecimal
	PreviouslySettled    decimal.NullDecimal
	// CurrentlySettled is made up of the three amounts that follow it.
	CurrentlySettled            decimal.NullDecimal
	CurrentlySettledOverdueFees decimal.NullDecimal
	CurrentlySettledOthers      decimal.NullDecimal
	CurrentlySettledBaseClaim   decimal.NullDecimal
	// CurrentlySettledCollectionCosts is currentlySettledEncashmentCosts.
	CurrentlySettledCollectionCosts decimal.NullDecimal
}

// GetPayoutClaimList returns the claims that a payout settles (getPayoutClaimList).
func (c *Client) GetPayoutClaimList(ctx context.Context, payoutNumber string) ([]PayoutClaim, error) {
	return call(ctx, c, "getPayoutClaimList", readPayoutClaims, requiredText("payoutNumber", payoutNumber))
}

func readPayoutClaims(answer reader) []PayoutClaim {
	return records(answer.all(""), "fileNumber", func(r reader) PayoutClaim {
		// The manual prints this name in two pieces.
		costs := r.child("currentlySettledEncashmentCosts")
		if costs.null {
			costs = r.child("currentlySettledEncashment")
		}
		return PayoutClaim{
			FileNumber:                      r.child("fileNumber").required().token(),
			InvoiceNumber:                   r.child("invoiceNumber").string(),
			DebtorFirstName:                 r.child("debtorFirstname").string(),
			DebtorLastName:                  r.child("debtorLastname").string(),
			DebtorCompany:                   r.child("debtorCompany").string(),
			CurrentDebtorPayment:            r.child("currentDebtorPayment").optionalMoney(),
			TotalDebts:                      r.child("totalDebts").optionalMoney(),
			Outstanding:                     r.child("outstanding").optionalMoney(),
			PreviouslySettled:               r.child("previouslySettled").optionalMoney(),
			CurrentlySettled:                r.child("currentlySettled").optionalMoney(),
			CurrentlySettledOverdueFees:     r.child("currentlySettledOverdueFees").optionalMoney(),
			CurrentlySettledOthers:          r.child("currentlySettledOthers").optionalMoney(),
			CurrentlySettledBaseClaim:       r.child("currentlySettledBaseClaim").optionalMoney(),
			CurrentlySettledCollectionCosts: costs.optionalMoney(),
		}
	})
}
