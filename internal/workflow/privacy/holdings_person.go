package privacy

import "github.com/stadttor/stadttor/internal/platform/db"

// noRows matches nothing. It is for a table that holds only hashes, which lead to no person.
func noRows(*subject) db.Cond { return db.Never }

var personHoldings = []holding{
	{table: "logins", rows: own},
	{table: "sign_ups", rows: own},
	{table: "activation_codes", rows: own, shared: true}, // An export does not show the hash.
	{table: "activation_attempts", rows: noRows},
	{table: "activation_requests", rows: func(s *subject) db.Cond {
		return db.Where("customer_number IN (SELECT customer_number FROM persons WHERE id = ?)", s.id)
	}},
	{table: "retired_numbers", rows: noRows},
	{table: "mandate_references", rows: own},
	{table: "past_mandates", rows: own},
	{table: "vendor_links", rows: own},
	{table: "contacts", rows: own},
	{table: "bank_accounts", rows: own},
	{table: "address_origins", rows: own},
	{table: "addresses", rows: own},
	{table: "persons", rows: byColumn("id"), kept: true}, // See person.Anonymise.
}
