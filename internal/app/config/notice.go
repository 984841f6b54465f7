package config

// Notice holds the default notice periods for terminations.
type Notice struct {
	UtilityDays int `env:"UTILITY_NOTICE_DAYS" envDefault:"14" doc:"The days from a termination's arrival to the earliest last day of a supply contract, where neither its tariff nor an import names a notice period. A household never needs more than a calendar month."`
	ParkingDays int `env:"PARKING_NOTICE_DAYS" envDefault:"30" doc:"The same for a parking contract."`
}

func (n Notice) check(p problems) {
	p.expect(n.UtilityDays >= 0, "UTILITY_NOTICE_DAYS", "give 0 or more days")
	p.expect(n.ParkingDays >= 0, "PARKING_NOTICE_DAYS", "give 0 or more days")
}
