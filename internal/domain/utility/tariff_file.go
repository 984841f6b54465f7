package utility

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The file's values are read as text, so that a code keeps its leading zeros
// and no price passes through a float.
type (
	tariffFile struct {
		Divisions []divisionEntry `yaml:"divisions"`
		Tariffs   []tariffEntry   `yaml:"tariffs"`
	}
	divisionEntry struct {
		Code               scalar            `yaml:"code"`
		Name               scalar            `yaml:"name"`
		Unit               scalar            `yaml:"unit"`
		Electricity        scalar            `yaml:"electricity"`
		UnitsPerCubicMetre scalar            `yaml:"unitsPerCubicMetre"`
		SupplierKey        scalar            `yaml:"supplierKey"`
		GridOperator       scalar            `yaml:"gridOperator"`
		GridOperators      map[string]scalar `yaml:"gridOperatorsByPostalCode"`
	}
	tariffEntry struct {
		Code            scalar            `yaml:"code"`
		Division        scalar            `yaml:"division"`
		Name            scalar            `yaml:"name"`
		Description     scalar            `yaml:"description"`
		CustomerKind    scalar            `yaml:"customerKind"`
		YearlyBasePrice scalar            `yaml:"yearlyBasePrice"`
		CentsPerUnit    scalar            `yaml:"centsPerUnit"`
		RegisterPrices  map[string]scalar `yaml:"centsPerUnitByRegister"`
		MinimumTerm     scalar            `yaml:"minimumTerm"`
		NoticePeriod    scalar            `yaml:"noticePeriod"`
		BasicSupply     scalar            `yaml:"basicSupply"`
		OfferedFrom     scalar            `yaml:"offeredFrom"`
		OfferedUntil    scalar            `yaml:"offeredUntil"`
		Registers       []scalar          `yaml:"registers"`
		BillingFields   map[string]scalar `yaml:"billingFields"`
	}
)

// scalar is a value as it was written, with its line. The line of an absent one is 0.
type scalar struct {
	text string
	line int
}

func (s *scalar) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.ScalarNode {
		return fmt.Errorf("line %d: give a single value here", node.Line)
	}
	*s = scalar{strings.TrimSpace(node.Value), node.Line}
	return nil
}

var (
	unknownKey   = regexp.MustCompile(`field (.+) not found in type \S+`)
	yamlWording  = strings.NewReplacer("yaml: ", "", "found character that cannot start any token", "YAML allows no tab, ` or @ here; indent with spaces")
	postalPrefix = regexp.MustCompile(`^[0-9]{1,5}$`)
	plainNumber  = regexp.MustCompile(`^[0-9]+(\.[0-9]+)?$`)
)

// ParseCatalogue reads the YAML of a tariff file, and reports all that is wrong with it.
func ParseCatalogue(text string) (Catalogue, error) {
	var file tariffFile
	decoder := yaml.NewDecoder(strings.NewReader(strings.ReplaceAll(text, "\u00a0", " "))) // Text copied from a web page has no-break spaces.
	decoder.KnownFields(true)
	if err := decoder.Decode(&file); err != nil && !errors.Is(err, io.EOF) {
		return Catalogue{}, errors.New(yamlWording.Replace(unknownKey.ReplaceAllString(err.Error(), "the key $1 is unknown")))
	}
	if err := decoder.Decode(new(yaml.Node)); !errors.Is(err, io.EOF) {
		return Catalogue{}, errors.New("the file goes on after a line of ---; remove that line")
	}
	var r catalogueReader
	for i, entry := range file.Divisions {
		r.entry = fmt.Sprintf("division %d", i+1)
		r.divisions = append(r.divisions, r.division(entry))
	}
	for i, entry := range file.Tariffs {
		r.entry = fmt.Sprintf("tariff %d", i+1)
		r.tariffs = append(r.tariffs, r.tariff(entry))
	}
	return r.Catalogue, errors.Join(r.problems...)
}

type catalogueReader struct {
	Catalogue
	// entry names what is being read, for a problem that has no line.
	entry    string
	problems []error
}

func (r *catalogueReader) require(ok bool, at scalar, key, advice string) {
	switch {
	case ok:
	case at.line == 0:
		r.problems = append(r.problems, fmt.Errorf("%s: %s: %s", r.entry, key, advice))
	default:
		r.problems = append(r.problems, fmt.Errorf("line %d: %s %q: %s", at.line, key, at.text, advice))
	}
}

func (r *catalogueReader) code(s scalar, key string, limit int) string {
	r.require(s.text != "" && utf8.RuneCountInString(s.text) <= limit, s, key, fmt.Sprintf("give 1 to %d characters", limit))
	return s.text
}

func (r *catalogueReader) day(s scalar, key string) *value.Date {
	if german, err := time.Parse("2.1.2006", s.text); err == nil {
		s.text = german.Format(time.DateOnly)
	}
	day, err := value.ParseDate(s.text)
	r.require(s.text == "" || err == nil, s, key, "give a day such as 2026-12-31 or 31.12.2026")
	return value.OrNil(day)
}

func (r *catalogueReader) price(s scalar, key string, decimals int) *value.Decimal {
	if s.text == "" {
		return nil
	}
	number, err := value.ParseDecimal(s.text)
	_, fraction, _ := strings.Cut(s.text, ".")
	r.require(err == nil && plainNumber.MatchString(s.text) && len(fraction) <= decimals, s, key,
		fmt.Sprintf("give a number with a decimal point and at most %d decimals, such as 1234.50", decimals))
	return &number
}

func (r *catalogueReader) division(e divisionEntry) *Division {
	d := &Division{
		Code: r.code(e.Code, "code", schleupen.MaxDivision), Name: value.OrNil(e.Name.text), Unit: value.OrNil(e.Unit.text),
		electricity: r.flag(e.Electricity, "electricity"), unitsPerCubicMetre: r.price(e.UnitsPerCubicMetre, "unitsPerCubicMetre", 6),
		gridOperators: map[string]string{},
	}
	r.require(!slices.Contains(r.divisions, r.Division(d.Code)), e.Code, "code", "an earlier division has it too")
	if e.GridOperator.text != "" {
		d.gridOperators[""] = r.code(e.GridOperator, "gridOperator", schleupen.MaxMarketPartner)
	}
	for _, prefix := range slices.Sorted(maps.Keys(e.GridOperators)) {
		operator := e.GridOperators[prefix]
		r.require(postalPrefix.MatchString(prefix), scalar{prefix, operator.line}, "gridOperatorsByPostalCode", "give a postal code, or its first digits")
		d.gridOperators[prefix] = r.code(operator, "gridOperatorsByPostalCode", schleupen.MaxMarketPartner)
	}
	if e.SupplierKey.text != "" || len(d.gridOperators) > 0 {
		d.supplierKey = r.code(e.SupplierKey, "supplierKey", schleupen.MaxSupplierKey)
	}
	return d
}

func (r *catalogueReader) tariff(e tariffEntry) *Tariff {
	t := &Tariff{
		Code: r.code(e.Code, "code", schleupen.MaxTariff), Division: cmp.Or(r.FindDivision(e.Division.text), r.Division(e.Division.text)),
		Name: value.OrNil(e.Name.text), Description: value.OrNil(e.Description.text),
		CustomerKind: value.OrNil(person.Kind(strings.ToUpper(e.CustomerKind.text))), CentsPerUnit: r.price(e.CentsPerUnit, "centsPerUnit", 4),
		OfferedFrom: r.day(e.OfferedFrom, "offeredFrom"), OfferedUntil: r.day(e.OfferedUntil, "offeredUntil"), listed: true,
		Term: r.term(e),
	}
	r.require(slices.Contains(r.divisions, t.Division), e.Division, "division", "give the code of one of the file's divisions")
	r.require(!r.Tariff(t.Division.Code, t.Code).listed, e.Code, "code", "an earlier tariff of this division has it too")
	r.require(slices.Contains([]person.Kind{"", person.Natural, person.Legal}, value.OrZero(t.CustomerKind)), e.CustomerKind, "customerKind", "give NATURAL or LEGAL")
	r.require(t.OfferedUntil == nil || !t.OfferedUntil.Before(value.OrZero(t.OfferedFrom)), e.OfferedUntil, "offeredUntil", "it is before offeredFrom")
	if price := r.price(e.YearlyBasePrice, "yearlyBasePrice", 2); price != nil {
		money, err := value.NewMoney(price.Truncate(2), value.EUR)
		r.require(err == nil, e.YearlyBasePrice, "yearlyBasePrice", "it is too large")
		t.YearlyBasePrice = &money
	}
	for _, code := range slices.Sorted(maps.Keys(e.RegisterPrices)) {
		if price := r.price(e.RegisterPrices[code], "centsPerUnitByRegister", 4); price != nil {
			t.RegisterPrices = append(t.RegisterPrices, &RegisterPrice{code, *price})
		}
	}
	for _, code := range e.Registers {
		r.require(code.text != "" && !slices.Contains(t.obisCodes, code.text), code, "registers", "give each OBIS code once")
		t.obisCodes = append(t.obisCodes, code.text)
	}
	for _, reference := range slices.Sorted(maps.Keys(e.BillingFields)) {
		t.billingFields = append(t.billingFields, BillingField{reference, r.code(e.BillingFields[reference], "billingFields", schleupen.MaxBillingFieldValue)})
	}
	return t
}
