package privacy

var parkingHoldings = []holding{
	{table: "parking_exports", rows: own},
	{table: "parking_origins", rows: ofContracts},
	{table: "parking_endings", rows: ofContracts},
}
