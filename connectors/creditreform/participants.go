package creditreform

// Capital tells who owns a company.
type Capital struct {
	Capacities []Capacity `xml:"capacitiesshareholder"`
}

// Capacity is those who now own or manage a company in one role.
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
	Share                *Money `xml:"capitalshare"`
	Status               Key    `xml:"status"`
	// Light warns of negative facts about the participant.
	Light Key `xml:"trafficlight"`
}
