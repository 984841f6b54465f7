package creditreform

// Solvency holds the solvency index (Bonitätsindex), from 100, the best, to 600.
// It comes by two methods whose results differ; either may be missing.
type Solvency struct {
	IndexOne            *int                `xml:"solvencyindexone"`
	IndexOneExplanation string              `xml:"solvencyindexoneexplanation"`
	IndexTwo            *int                `xml:"solvencyindextwozero"`
	IndexTwoSupported   bool                `xml:"solvencyindextwozerosupported"`
	Meaning             string              `xml:"solvencyindexmeaning"`
	Explanation         string              `xml:"solvencyindexexplanation"`
	DefaultProbability  *DefaultProbability `xml:"probabilityofdefault"`
}

// Index returns index 2.0 where there is one, else 1.0, else nil. The receiver may be nil.
func (s *Solvency) Index() *int {
	switch {
	case s == nil:
		return nil
	case s.IndexTwo != nil:
		return s.IndexTwo
	default:
		return s.IndexOne
	}
}

// DefaultProbability is the chance of a default, in percent: 0.19 is 0.19 %.
type DefaultProbability struct {
	Percent        *Decimal     `xml:"duetosolvencyindex"`
	AveragePercent *Decimal     `xml:"companiesaverage"`
	Date           Date         `xml:"date"`
	Scale          []ScalePoint `xml:"assignments>assignment"`
	Explanation    []string     `xml:"explanation>paragraph"`
}

// ScalePoint is the default probability that goes with an index.
type ScalePoint struct {
	Index   int      `xml:"solvencyindex"`
	Percent *Decimal `xml:"probabilityofdefault"`
}

// TrafficLight is the rating of ProductTrafficLight. Its ranges are text for display.
type TrafficLight struct {
	Colour           Key      `xml:"colour"`
	IndexRange       string   `xml:"solvencyindexrange"`
	Meaning          string   `xml:"meaning"`
	ProbabilityRange string   `xml:"probabilityofdefaultrange"`
	AveragePercent   *Decimal `xml:"probabilityofdefaultcompaniesaverage"`
	GreenRange       string   `xml:"probabilityofdefaultrangegreen"`
	YellowRange      string   `xml:"probabilityofdefaultrangeyellow"`
	RedRange         string   `xml:"probabilityofdefaultrangered"`
	Explanation      string   `xml:"probabilityofdefaultexplanation"`
}

// RiskClass is the rating of ProductShort.
type RiskClass struct {
	// Class runs from "I", the best, to "VI".
	Class              string   `xml:"class"`
	Meaning            string   `xml:"classmeaning"`
	Explanation        Details  `xml:"classexplanation"`
	ProbabilityRange   string   `xml:"pdrange"`
	AveragePercent     *Decimal `xml:"pdaverage"`
	AverageDate        Date     `xml:"pdaveragedate"`
	AverageExplanation Details  `xml:"pdaverageexplanation"`
	Scale              Details  `xml:"assignments"`
}

// CreditOpinion is the vendor's advice on granting credit.
type CreditOpinion struct {
	Opinion        Key    `xml:"typeofcreditopinion"`
	Limit          *Money `xml:"creditlimit"`
	LimitStatement Key    `xml:"creditlimitstatement"`
}

// NegativeFacts reports insolvency, enforcement and the like. A company with
// none has this chapter too, with a green light.
type NegativeFacts struct {
	Type  Key `xml:"typeofnegativefacts"`
	Light Key `xml:"evaluation>trafficlight"`
	// Details holds the facts themselves, whose structure is not published.
	Details Details `xml:",any"`
}
