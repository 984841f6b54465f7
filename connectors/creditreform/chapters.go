package creditreform

import "time"

// Chapters is a report's content (reportdata). Which chapters come depends on
// the product; one that is missing or empty is nil.
type Chapters struct {
	Company *Identification `xml:"companyidentification"`
	Person  *Identification `xml:"privatepersonidentification"`
	Request *RequestData    `xml:"requestdata"`

	StatusReply  *StatusReply  `xml:"statusreply"`
	NoResultNote *NoResultNote `xml:"negativereport"`
	Supplements  []Notice      `xml:"supplement"`
	UpdateNotes  []Notice      `xml:"updatenote"`
	Hints        []Notice      `xml:"reporthints"`

	Solvency     *Solvency     `xml:"solvencyindex"`
	TrafficLight *TrafficLight `xml:"trafficlightsolvency"`
	RiskClass    *RiskClass    `xml:"solvencyfinanceindustry"`
	// BankClass is the risk class that comes beside an index.
	BankClass     *RiskClass      `xml:"evaluationsfinanceindustry"`
	PaymentMode   *Key            `xml:"paymentmode>paymentmode"`
	CreditOpinion *CreditOpinion  `xml:"creditopinion"`
	NegativeFacts []NegativeFacts `xml:"negativefacts"`

	Tax           *TaxData     `xml:"taxdata"`
	LegalForm     *Key         `xml:"legalform>presentlegalform"`
	Foundation    *Foundation  `xml:"foundation"`
	Register      *Register    `xml:"register"`
	Capital       *Capital     `xml:"shareholdercapital"`
	Management    []Capacity   `xml:"deputymanagement>participantcapacities"`
	Remarks       []string     `xml:"remarks>paragraph"`
	IndustryLight *Key         `xml:"branch>trafficlight"`
	Industries    []Industries `xml:"branch>typeofbranch"`
	Development   *Development `xml:"businessdevelopment"`
	Staff         []FiscalYear `xml:"staffcompany>fiscalyear"`
	Turnover      []FiscalYear `xml:"turnovercompany>fiscalyear"`

	Holdings []Holdings `xml:"participationscompany>propertyparticipant"`
	// Group is the parent company of the subject's group.
	Group            *Identification   `xml:"affiliatedgroup"`
	BalanceSheets    []BalanceSheet    `xml:"balancesheet>balance"`
	IncomeStatements []IncomeStatement `xml:"profitslosses>profitslossessheet"`

	Disclaimer string `xml:"legaldisclaimer"`
}

// Identification says whom a report is about.
type Identification struct {
	IdentificationNumber string `xml:"identificationnumber"`
	Status               Key    `xml:"status"`
	Party
	TradeName      string `xml:"tradename"`
	CommercialName string `xml:"commercialname"`
	Phone          *Phone `xml:"phone"`
	Mobile         *Phone `xml:"mobile"`
	Fax            *Phone `xml:"fax"`
	Email          string `xml:"email"`
	Website        string `xml:"website"`
}

// RequestData repeats the order that a delivery answers.
type RequestData struct {
	OrderedAt            time.Time `xml:"ordertime"`
	Product              Key       `xml:"producttype"`
	OrderType            Key       `xml:"ordertype"`
	Language             string    `xml:"reportlanguage"`
	LegitimateInterest   Key       `xml:"legitimateinterest"`
	IdentificationNumber string    `xml:"identificationnumber"`
	Company              *Party    `xml:"company"`
	Person               *Party    `xml:"privateperson"`
}

// StatusReply says why an order was not carried out.
type StatusReply struct {
	Reason Key      `xml:"reason"`
	Text   []string `xml:"text>paragraph"`
}

// NoResultNote explains research without a result.
type NoResultNote struct {
	Meaning        string   `xml:"solvencyindexmeaning"`
	Note           []string `xml:"note>paragraph"`
	Recommendation []string `xml:"recommendation>paragraph"`
}

// Notice is a chapter whose structure is not published, with all its values.
type Notice struct {
	Details Details `xml:",any"`
	// Text is the chapter's text outside any child element.
	Text string `xml:",chardata"`
}

// TaxData holds a company's tax identifiers.
type TaxData struct {
	TaxNumber string `xml:"taxnumber"`
	VATID     string `xml:"vatid"`
}

// Foundation describes how a company was founded.
type Foundation struct {
	Founded            Date `xml:"dateoffoundation"`
	ActiveSince        Date `xml:"businessactivitysince"`
	FirstLegalFormDate Date `xml:"dateoffirstlegalform"`
	FirstLegalForm     Key  `xml:"firstlegalform"`
	Age                *int `xml:"ageofcompany"`
}

// Register is a company's entry in a public register.
type Register struct {
	Heading       string `xml:"chapterheading"`
	LegalFormDate Date   `xml:"datelegalform"`
	LastEntry     Date   `xml:"datelastregisterentry"`
	Type          Key    `xml:"registertype"`
	ID            string `xml:"registerid"`
	Court         string `xml:"register>court"`
	CourtShort    string `xml:"register>shortdesignationcourt"`
	CourtCity     string `xml:"register>city"`
	CourtPostcode string `xml:"register>postcode"`
	Reason        Key    `xml:"reasonofregister"`
}

// Industries are a company's lines of business under one classification.
type Industries struct {
	Edition Key        `xml:"branchcodeedition"`
	Entries []Industry `xml:"branch"`
}

// Industry is one line of business.
type Industry struct {
	Code        string `xml:"code"`
	Description string `xml:"description"`
	// DefaultPercent is the default probability of the line's companies.
	DefaultPercent *Decimal `xml:"probabilityofdefault>duetobranch"`
}

// Development is the trend of a company's business.
type Development struct {
	Business Key `xml:"businessdevelopment"`
	Orders   Key `xml:"ordersituation"`
}

// FiscalYear holds a year's staff or turnover.
type FiscalYear struct {
	BalanceType Key        `xml:"balancetype"`
	Period      Period     `xml:"period"`
	TotalStaff  *Decimal   `xml:"totalstaff"`
	Staff       []Staff    `xml:"stafflist"`
	Turnover    []Turnover `xml:"turnoverlist"`
}

// Staff counts employees of one type.
type Staff struct {
	Type   Key      `xml:"type"`
	Number *Decimal `xml:"number"`
}

// Turnover is one figure of a year.
type Turnover struct {
	Type     Key    `xml:"type"`
	Expected bool   `xml:"expectation"`
	Amount   *Money `xml:"amount"`
}
