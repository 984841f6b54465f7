package privacy

var personHoldings = []holding{
	{table: "logins", rows: own},
	{table: "sign_ups", rows: own},
	{table: "past_mandates", rows: own},
	{table: "vendor_links", rows: own},
	{table: "contacts", rows: own},
	{table: "bank_accounts", rows: own},
	{table: "addresses", rows: own},
	{table: "persons", rows: naming("id"), kept: true}, // See person.Anonymise.
}
