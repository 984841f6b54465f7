package utility

import (
	"regexp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Catalogue is the operator's tariff file. The zero value has no divisions and no tariffs.
type Catalogue struct {
	divisions []*Division
	tariffs   []*Tariff
}

// Division is a kind of supply, such as electricity or gas.
type Division struct {
	Code string
	Name *string
	Unit *string

	// electricity is nil where the file does not say.
	electricity        *bool
	unitsPerCubicMetre *value.Decimal
	supplierKey        string
	// gridOperators maps a postal code prefix to a market partner number. The prefix "" matches all.
	gridOperators map[string]string
}

// Tariff is a tariff of the installation.
type Tariff struct {
	Code         string
	Name         *string
	Description  *string
	Division     *Division
	CustomerKind *person.Kind
	// YearlyBasePrice and CentsPerUnit are for display only. Schleupen bills with its own prices.
	YearlyBasePrice *value.Money
	CentsPerUnit    *value.Decimal
	// RegisterPrices win over CentsPerUnit.
	RegisterPrices            []*RegisterPrice
	OfferedFrom, OfferedUntil *value.Date
	Term                      contract.Term

	listed        bool
	obisCodes     []string
	billingFields []BillingField
}

// RegisterPrice is the price of what one register counts, such as the off-peak rate.
type RegisterPrice struct {
	OBISCode     string
	CentsPerUnit value.Decimal
}

func (t *Tariff) priceOf(obisCode string) *value.Decimal {
	if i := slices.IndexFunc(t.RegisterPrices, func(p *RegisterPrice) bool { return sameRegister(p.OBISCode, obisCode) }); i >= 0 {
		return &t.RegisterPrices[i].CentsPerUnit
	}
	return t.CentsPerUnit
}

// sameRegister compares OBIS codes without their channel, which meters and exports often omit: 1.8.2 equals 1-1:1.8.2.
func sameRegister(a, b string) bool {
	short := func(code string) string { return code[strings.LastIndex(code, ":")+1:] }
	return short(a) == short(b)
}

// MinimumTerm is nil where there is none.
func (t *Tariff) MinimumTerm() *contract.Period { return t.Term.Minimum }

// NoticePeriod is nil where the file names none.
func (t *Tariff) NoticePeriod() *contract.Period { return t.Term.Notice }

// BasicSupply reports whether it is the Grundversorgung.
func (t *Tariff) BasicSupply() bool { return value.OrZero(t.Term.BasicSupply) }

var electricityName = regexp.MustCompile(`(?i)^(st|el)$|strom|ele[ck]tri`)

// IsElectricity reports whether this is electricity. If the file does not say, the code and the name decide.
func (d *Division) IsElectricity() bool {
	if d.electricity != nil {
		return *d.electricity
	}
	return electricityName.MatchString(d.Code) || electricityName.MatchString(value.OrZero(d.Name))
}

// Divisions returns the divisions in the file.
func (c Catalogue) Divisions() []*Division { return append([]*Division{}, c.divisions...) }

// Division returns the division with a code. If the file lacks it, only its code is set.
func (c Catalogue) Division(code string) *Division {
	if i := slices.IndexFunc(c.divisions, func(d *Division) bool { return d.Code == code }); i >= 0 {
		return c.divisions[i]
	}
	return &Division{Code: code}
}

// Tariff returns a division's tariff. If the file lacks it, only its code and division are set.
func (c Catalogue) Tariff(division, code string) *Tariff {
	if i := slices.IndexFunc(c.tariffs, func(t *Tariff) bool { return t.Division.Code == division && t.Code == code }); i >= 0 {
		return c.tariffs[i]
	}
	return &Tariff{Code: code, Division: c.Division(division)}
}

// Offers returns the tariffs on offer today, in the file's order. Filters that are nil match all.
func (s *Service) Offers(division *string, customer *person.Kind) []*Tariff {
	return slices.DeleteFunc(append([]*Tariff{}, s.catalogue.tariffs...), func(t *Tariff) bool {
		return s.client == nil || !t.offered(s.Today(), customer) || division != nil && t.Division.Code != *division
	})
}

func (t *Tariff) offered(day value.Date, customer *person.Kind) bool {
	return t.listed && (customer == nil || t.CustomerKind == nil || *t.CustomerKind == *customer) &&
		(t.OfferedFrom == nil || !day.Before(*t.OfferedFrom)) && (t.OfferedUntil == nil || !day.After(*t.OfferedUntil))
}

// gridOperator returns the grid operator with the longest prefix of a postal code, or "".
func (d *Division) gridOperator(postalCode string) string {
	for length := len(postalCode); length >= 0; length-- {
		if operator := d.gridOperators[postalCode[:length]]; operator != "" {
			return operator
		}
	}
	return ""
}
