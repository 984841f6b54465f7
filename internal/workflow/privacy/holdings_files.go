package privacy

var filesHoldings = []holding{
	{table: "import_agreements", rows: own},
}
