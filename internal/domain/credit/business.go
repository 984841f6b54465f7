package credit

import (
	"cmp"
	"slices"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Business is what a delivery says of a company's trade, size and people.
type Business struct {
	Development, OrderSituation *Key
	Industries                  []Industry
	IndustryTrafficLight        *Light
	ShareCapital                *value.Money
	Staff                       []StaffCount
	Turnover                    []Turnover
	Owners, Managers            []Participant
}

// Industry is one of a company's lines of business.
type Industry struct {
	Code, Description  *string
	DefaultProbability *value.Decimal
}

// StaffCount is a company's staff in a fiscal year.
type StaffCount struct {
	PeriodEnd *string
	Count     *value.Decimal
}

// Turnover is a figure of a fiscal year.
type Turnover struct {
	PeriodEnd *string
	Kind      *Key
	Amount    *value.Money
	Expected  bool
}

// Participant is an owner or a manager.
type Participant struct {
	Name, IdentificationNumber *string
	Role, Status               *Key
	Share                      *value.Money
	TrafficLight               *Light
}

func businessOf(sent *creditreform.Report) *Business {
	if sent.Company == nil {
		return nil
	}
	development, owners := value.OrZero(sent.Development), value.OrZero(sent.Capital).Capacities
	b := &Business{
		Development: keyOf(development.Business), OrderSituation: keyOf(development.Orders),
		IndustryTrafficLight: lightOf(value.OrZero(sent.IndustryLight)),
		Owners:               participantsOf(owners), Managers: participantsOf(sent.Management),
	}
	for _, capacity := range owners {
		b.ShareCapital = cmp.Or(b.ShareCapital, moneyOf(capacity.Total))
	}
	for _, classification := range sent.Industries {
		for _, industry := range classification.Entries {
			b.Industries = append(b.Industries, Industry{value.OrNil(industry.Code), value.OrNil(industry.Description), decimalOf(industry.DefaultPercent)})
		}
	}
	for _, year := range slices.Concat(sent.Staff, sent.Turnover) {
		end := value.OrNil(string(year.Period.End))
		if year.TotalStaff != nil {
			b.Staff = append(b.Staff, StaffCount{end, decimalOf(year.TotalStaff)})
		}
		for _, figure := range year.Turnover {
			b.Turnover = append(b.Turnover, Turnover{end, keyOf(figure.Type), moneyOf(figure.Amount), figure.Expected})
		}
	}
	return b
}

func participantsOf(capacities []creditreform.Capacity) (participants []Participant) {
	for _, capacity := range capacities {
		for _, p := range capacity.Active {
			participants = append(participants, Participant{
				Name: joined(p.CompanyName, p.FirstName, p.Surname), IdentificationNumber: value.OrNil(p.IdentificationNumber),
				Role: keyOf(capacity.Role), Status: keyOf(p.Status), Share: moneyOf(p.Share), TrafficLight: lightOf(p.Light),
			})
		}
	}
	return participants
}
