package credit

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/creditreform"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Interest is the reason that the law demands for a purchase.
type Interest string

var interestKeys = map[Interest]string{
	"CREDIT_DECISION":     creditreform.InterestCreditDecision,
	"CREDIT_CHECK":        creditreform.InterestCreditCheck,
	"BUSINESS_INITIATION": creditreform.InterestBusinessInitiation,
	"CLAIM":               creditreform.InterestClaim,
	"OVERDUE_CLAIM":       creditreform.InterestOverdueClaim,
	"INSURANCE_CONTRACT":  creditreform.InterestInsuranceContract,
	"SHAREHOLDING":        creditreform.InterestShareholding,
	"ENFORCEMENT":         creditreform.InterestEnforcement,
}

// Language is a report's: DE, EN, FR or IT.
type Language string

// OrderInput is a report to buy.
type OrderInput struct {
	PersonID               value.ID         `json:"personId"`
	Product                string           `json:"product"`
	LegitimateInterest     Interest         `json:"legitimateInterest"`
	IdentificationNumber   *string          `json:"identificationNumber,omitzero"`
	Language               *Language        `json:"language,omitzero"`
	Monitoring             *MonitoringInput `json:"monitoring,omitzero"`
	SolvencyIndexThreshold *int             `json:"solvencyIndexThreshold,omitzero"`
	Research               *ResearchInput   `json:"research,omitzero"`
	Force                  bool             `json:"force,omitzero"`
}

// reuseWithin is how long a purchase is reused for another request for the same product.
const reuseWithin = 24 * time.Hour

var (
	productForm = regexp.MustCompile(`^PRTY-[0-9]{1,6}$`)
	numberForm  = regexp.MustCompile(`^(0[2-9][0-9]{2}[2-9][0-9]{9}|1[0-9]{3}[[:graph:]]{1,17})$`)

	msgProduct      = value.NewMessage("credit.product", "A product key is written like PRTY-2.", "Ein Produktschlüssel hat die Form PRTY-2.")
	msgNumber       = value.NewMessage("credit.number", "An identification number has 14 digits and starts with 0, or abroad 5 to 21 characters and starts with 1.", "Eine Identnummer hat 14 Ziffern und beginnt mit 0, im Ausland 5 bis 21 Zeichen und beginnt mit 1.")
	msgOtherNumber  = value.NewMessage("credit.otherNumber", "The person has another identification number, or this one is someone else's.", "Die Person hat eine andere Identnummer, oder diese gehört zu einer anderen Person.")
	msgNeedsCompany = value.NewMessage("credit.needsCompany", "The product {0} is only for a company with an identification number.", "Das Produkt {0} gibt es nur für eine Firma mit Identnummer.")
	msgThreshold    = value.NewMessage("credit.threshold", "PRTY-7, and no other product, takes a threshold from 100 to 600.", "Zu PRTY-7, und nur dazu, gehört ein Schwellenwert von 100 bis 600.")
	msgBoughtBefore = value.NewMessage("credit.boughtBefore", "This product has just been bought as {0}, with other monitoring. Change that with setCreditMonitoring.", "Dieses Produkt wurde soeben als {0} mit anderer Überwachung abgerufen. Bitte mit setCreditMonitoring ändern.")
)

// CheckIdentificationNumber reports a number that is not of Creditreform's form.
func CheckIdentificationNumber(check value.Check, field, number string) {
	check.That(numberForm.MatchString(number), field, msgNumber)
}

// Order buys a report, or orders research if Creditreform has none on file. Unless forced, it reuses a purchase
// of the same product that is in progress, or was made or delivered within 24 hours.
func (s *Service) Order(ctx context.Context, caller auth.Caller, in OrderInput, key string) (*operation.Operation, error) {
	if err := s.authorize(caller, auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "orderCreditReport", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) { return s.PlanOrder(tx, caller, in) })
}

// PlanOrder is the plan of Order, for a mutation that buys a report among other things.
func (s *Service) PlanOrder(tx *event.Tx, caller auth.Caller, in OrderInput) (operation.Plan, error) {
	if err := s.authorize(caller, auth.Agent); err != nil {
		return operation.Plan{}, err
	}
	p, err := person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return operation.Plan{}, err
	}
	toBuy, err := purchaseFor(tx, p, in)
	if err != nil {
		return operation.Plan{}, err
	}
	plan := operation.Plan{PersonID: p.ID, StaffOnly: true}
	if plan.SubjectID, err = reusableReport(tx, in, toBuy); plan.SubjectID != "" || err != nil {
		return plan, err
	}
	r := &Report{
		ID: Prefix.New(), PersonID: p.ID, IdentificationNumber: value.OrNil(toBuy.IdentificationNumber), Product: in.Product, Status: Ordered,
		LegitimateInterest: &in.LegitimateInterest, RequestedBy: new(caller.Login()), CreatedAt: tx.Now, requestedMonitoring: toBuy.Monitoring,
	}
	step := s.purchase.Step(toBuy)
	step.SubjectID, step.StaffOnly = r.ID, true
	plan.SubjectID, plan.Steps = r.ID, []operation.Step{step}
	return plan, Insert(tx, r)
}

func purchaseFor(tx *event.Tx, p *person.Person, in OrderInput) (purchase, error) {
	check := value.NewCheck()
	number, err := numberFor(tx, p, in.IdentificationNumber, check)
	if err != nil {
		return purchase{}, err
	}
	address, err := p.MainAddress(tx)
	if err != nil {
		return purchase{}, err
	}
	toBuy := purchase{
		Product: in.Product, LegitimateInterest: interestKeys[in.LegitimateInterest], Language: strings.ToLower(string(value.OrZero(in.Language))),
		IdentificationNumber: number, Online: number != "" && p.IsCompany(), Threshold: value.OrZero(in.SolvencyIndexThreshold),
	}
	check.Require(toBuy.LegitimateInterest != "", "legitimateInterest")
	check.That(productForm.MatchString(in.Product), "product", msgProduct)
	needsThreshold := in.Product == creditreform.ProductECrefo
	check.That(needsThreshold && toBuy.Threshold >= 100 && toBuy.Threshold <= 600 || !needsThreshold && in.SolvencyIndexThreshold == nil,
		"solvencyIndexThreshold", msgThreshold)

	home := isHomeNumber(number) || number == "" && (address == nil || slices.Contains(homeCountries, address.Country))
	toBuy.Monitoring = atPurchase(in.Product, home, !p.IsCompany(), value.Today(tx.Now)).requestAtPurchase(value.OrZero(in.Monitoring), check.At("monitoring"))

	options := value.OrZero(in.Research).checked(check.At("research"))
	switch onlineOnly := needsThreshold || slices.Contains(monitoringOnlyProducts, in.Product); {
	case onlineOnly:
		check.That(toBuy.Online, "product", msgNeedsCompany, in.Product)
	case !toBuy.Online:
		toBuy.Research = options.withSubject(p, address, check)
	default:
		// Data that is unfit for research is no reason to refuse a report that is on file.
		fallbackCheck := value.NewCheck()
		if fallback := options.withSubject(p, address, fallbackCheck); fallbackCheck.Err() == nil {
			toBuy.Research = fallback
		}
	}
	return toBuy, check.Err()
}

func numberFor(r db.Reader, p *person.Person, given *string, check value.Check) (string, error) {
	linked, err := person.KeyAt(r, p.ID, value.Creditreform)
	if err != nil || given == nil || *given == linked {
		return linked, err
	}
	if CheckIdentificationNumber(check, "identificationNumber", *given); check.Err() != nil {
		return *given, nil //nolint:nilerr // The error is in check.
	}
	owner, err := person.WithKey(r, value.Creditreform, *given)
	if linked != "" || owner != "" {
		check.Fail(value.Conflict, "identificationNumber", msgOtherNumber)
	}
	return *given, err
}

// reusableReport returns an earlier report that can replace a purchase, or "". It returns a user error
// if the caller would wrongly believe that they had ordered monitoring.
func reusableReport(tx *event.Tx, in OrderInput, toBuy purchase) (value.ID, error) {
	// Research, or a purchase that had to wait, arrives long after it was asked for.
	since := tx.Now.Add(-reuseWithin)
	recent, err := reports.First(tx, 1, db.And(
		db.Eq("person_id", in.PersonID), db.Eq("product", in.Product),
		db.Where("status <> ?", Failed),
		db.Where(`status = ? OR created_at > ? OR EXISTS (SELECT 1 FROM credit_deliveries AS d
			WHERE d.report_id = credit_reports.id AND d.kind IN ('REPORT', 'NO_RESULT', 'CONFIRMATION') AND d.created_at > ?)`, Ordered, since, since),
		db.Maybe("identification_number IS NULL OR identification_number = ?", in.IdentificationNumber),
	), db.Desc("created_at"))
	if len(recent) == 0 {
		return "", err
	}
	r, today := recent[0], value.Today(tx.Now)
	current := r.monitoringContext(r.terms, today)
	// In the home countries, the vendor answers a repeat on the same day with the first purchase's monitoring.
	sameOrder := toBuy.Online && isHomeNumber(toBuy.IdentificationNumber) && (r.ReferenceNumber == nil || current.Since == today)
	if w := toBuy.Monitoring; w != nil && (!in.Force || sameOrder) {
		requested := r.Status == Ordered && r.requestedMonitoring != nil && *r.requestedMonitoring == *w
		if !requested && !current.satisfies(*w) {
			return "", value.Refuse(value.Conflict, "monitoring", msgBoughtBefore, string(r.ID))
		}
	}
	if in.Force {
		return "", nil
	}
	return r.ID, nil
}
