package privacy

var parkingHoldings = []holding{
	{table: "parking_exports", rows: own},
	{table: "parking_endings", rows: ofContracts},
}
