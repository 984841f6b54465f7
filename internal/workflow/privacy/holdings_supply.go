package privacy

var supplyHoldings = []holding{
	{table: "declarations", rows: own},
	{table: "planned_addresses", rows: own},
	{table: "unit_catch_ups", rows: own},
	{table: "readings", rows: ofContracts},
	{table: "registers", rows: ofContracts},
	{table: "meters", rows: ofContracts},
	{table: "utility_terms", rows: ofContracts},
	{table: "supply_points", rows: unsharedSupplyPoints},
	{table: "supply_points", rows: byColumn("owner_id"), blank: `owner_id = NULL`},
	{table: "billing_units", rows: own},
	{table: "billing_units", rows: byColumn("recipient_id"), blank: `recipient_id = NULL, recipient_name = NULL`, shared: true},
	{table: "payment_blocks", rows: own},
	{table: "schleupen_keys", rows: childRows("id", "addresses", "id", own)},
	{table: "schleupen_keys", rows: childRows("id", "contacts", "id", own)},
	{table: "contracts", rows: own},
}
