package creditreform

// Capital lists a company's owners.
type Capital struct {
	Capacities []Capacity `xml:"capacitiesshareholder"`
}

// Capacity lists the current owners or managers in one role.
type Capacity struct {
	Role   Key           `xml:"capacity"`
	Active []Participant `xml:"active"`
	// Total is the company's share capital.
	Total *Money `xml:"sharecapital"`
}

// Participant is an owner or a manager.
type Participant struct {
	IdentificationNumber string `xml:"identificationnumber"`
	CompanyName          string `xml:"company>companyname"`
	FirstName            string `xml:"privateperson>firstname"`
	Surname              string `xml:"privateperson>surname"`
	Share                *Share `xml:"capitalshare"`
	Status               Key    `xml:"status"`
	// Light and Warnings report negative facts about the participant.
	Light    Key      `xml:"trafficlight"`
	Warnings []string `xml:"warnings>warning"`
}

// Holdings are the companies in which the subject takes part in one role.
type Holdings struct {
	Role   Key       `xml:"participationtype"`
	Active []Holding `xml:"activeparticipations"`
}

// Holding is a company in which the subject takes part.
type Holding struct {
	IdentificationNumber string `xml:"identificationnumber"`
	CompanyName          string `xml:"companyname"`
	Status               Key    `xml:"status"`
	Share                *Share `xml:"capitalshare"`
	// Light and Warnings report negative facts about that company, such as insolvency.
	Light    Key      `xml:"trafficlight"`
	Warnings []string `xml:"warnings>warning"`
}

// Share is a part of a company's capital, as an amount, in percent, or both.
type Share struct {
	Money
	Percent *Decimal `xml:"percent"`
}
