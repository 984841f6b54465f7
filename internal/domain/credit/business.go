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
	Owners, Managers, Holdings  []Participant
	Group                       *Participant
	BalanceSheets               []BalanceSheet
	IncomeStatements            []IncomeStatement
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

// Participant is an owner, a manager or a related company.
type Participant struct {
	Name, IdentificationNumber *string
	Role, Status               *Key
	Share                      *value.Money
	SharePercent               *value.Decimal
	TrafficLight               *Light
	Warnings                   []string
}

func businessOf(remote *creditreform.Report) *Business {
	if remote.Company == nil {
		return nil
	}
	development, owners := value.OrZero(remote.Development), value.OrZero(remote.Capital).Capacities
	b := &Business{
		Development: keyOf(development.Business), OrderSituation: keyOf(development.Orders),
		IndustryTrafficLight: lightOf(value.OrZero(remote.IndustryLight)),
		Owners:               participantsOf(owners), Managers: participantsOf(remote.Management), Holdings: holdingsOf(remote.Holdings),
		BalanceSheets: balanceSheetsOf(remote.BalanceSheets), IncomeStatements: incomeStatementsOf(remote.IncomeStatements),
	}
	if group := remote.Group; group != nil {
		b.Group = &Participant{Name: value.OrNil(group.CompanyName), IdentificationNumber: value.OrNil(group.IdentificationNumber), Status: keyOf(group.Status)}
	}
	for _, capacity := range owners {
		b.ShareCapital = cmp.Or(b.ShareCapital, moneyOf(capacity.Total))
	}
	for _, classification := range remote.Industries {
		for _, industry := range classification.Entries {
			b.Industries = append(b.Industries, Industry{value.OrNil(industry.Code), value.OrNil(industry.Description), decimalOf(industry.DefaultPercent)})
		}
	}
	for _, year := range slices.Concat(remote.Staff, remote.Turnover) {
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
			share := value.OrZero(p.Share)
			participants = append(participants, Participant{
				Name: joinWords(p.CompanyName, p.FirstName, p.Surname), IdentificationNumber: value.OrNil(p.IdentificationNumber),
				Role: keyOf(capacity.Role), Status: keyOf(p.Status), Share: moneyOf(&share.Money), SharePercent: decimalOf(share.Percent),
				TrafficLight: lightOf(p.Light), Warnings: p.Warnings,
			})
		}
	}
	return participants
}

func holdingsOf(byRole []creditreform.Holdings) (companies []Participant) {
	for _, holdings := range byRole {
		for _, h := range holdings.Active {
			share := value.OrZero(h.Share)
			companies = append(companies, Participant{
				Name: value.OrNil(h.CompanyName), IdentificationNumber: value.OrNil(h.IdentificationNumber),
				Role: keyOf(holdings.Role), Status: keyOf(h.Status), Share: moneyOf(&share.Money), SharePercent: decimalOf(share.Percent),
				TrafficLight: lightOf(h.Light), Warnings: h.Warnings,
			})
		}
	}
	return companies
}
