package credit

import (
	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// BalanceSheet is a company's balance sheet for one period.
type BalanceSheet struct {
	PeriodEnd           *string
	Total               *value.Money
	Assets, Liabilities []Figure
}

// IncomeStatement is the subtotals of a company's profit and loss account for one period.
type IncomeStatement struct {
	PeriodEnd *string
	Results   []Figure
}

// Figure is a line of a company's accounts.
type Figure struct {
	Kind   *Key
	Amount *value.Money
}

func moneyIn(currency creditreform.Key, amount *creditreform.Decimal) *value.Money {
	return moneyOf(&creditreform.Money{Value: amount, Currency: currency})
}

func balanceSheetsOf(remote []creditreform.BalanceSheet) (sheets []BalanceSheet) {
	for _, sheet := range remote {
		figuresOf := func(items []creditreform.BalanceItem) (figures []Figure) {
			for _, item := range items {
				figures = append(figures, Figure{keyOf(item.Name), moneyIn(sheet.Currency, item.Amount)})
			}
			return figures
		}
		sheets = append(sheets, BalanceSheet{
			PeriodEnd: value.OrNil(string(sheet.Period.End)), Total: moneyIn(sheet.Currency, sheet.Total),
			Assets: figuresOf(sheet.Assets), Liabilities: figuresOf(sheet.Liabilities),
		})
	}
	return sheets
}

func incomeStatementsOf(remote []creditreform.IncomeStatement) (statements []IncomeStatement) {
	for _, statement := range remote {
		var results []Figure
		for _, result := range statement.Results {
			results = append(results, Figure{keyOf(result.Name), moneyIn(statement.Currency, result.Amount)})
		}
		statements = append(statements, IncomeStatement{value.OrNil(string(statement.Period.End)), results})
	}
	return statements
}
