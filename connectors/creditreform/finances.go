package creditreform

// BalanceSheet is a company's balance sheet (Bilanz) for one period.
type BalanceSheet struct {
	Period   Period `xml:"reportperiod"`
	Currency Key    `xml:"currency"`
	// Total is not given in every report.
	Total       *Decimal      `xml:"assets>sumassets>amount"`
	Assets      []BalanceItem `xml:"assets>assets"`
	Liabilities []BalanceItem `xml:"liabilities>liabilities"`
}

// BalanceItem is a line of a balance sheet, in the sheet's currency.
type BalanceItem struct {
	Name   Key      `xml:"itemtext"`
	Amount *Decimal `xml:"amount"`
}

// IncomeStatement is a company's profit and loss account (Gewinn- und Verlustrechnung) for one period.
type IncomeStatement struct {
	Period   Period   `xml:"reportperiod"`
	Currency Key      `xml:"currency"`
	Results  []Result `xml:"chapter"`
}

// Result is a subtotal of an income statement, such as the year's profit.
type Result struct {
	Name   Key      `xml:"chaptername"`
	Amount *Decimal `xml:"amount"`
}
