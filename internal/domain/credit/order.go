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

// Order buys a report, or orders research where Creditreform has none on file.
// Unless forced, it answers with a purchase of the same product that is under
// way, or was made or delivered within 24 hours.
func (s *Service) Order(ctx context.Context, caller auth.Caller, in OrderInput, key string) (*operation.Operation, error) {
	if err := s.allow(caller, auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "orderCreditReport", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) { return s.PlanOrder(tx, caller, in) })
}

// PlanOrder is the plan of Order, for a mutation that buys a report among other things.
func (s *Service) PlanOrder(tx *event.Tx, caller auth.Caller, in OrderInput) (operation.Plan, error) {
	if err := s.allow(caller, auth.Agent); err != nil {
		return operation.Plan{}, err
	}
	p, err := person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return operation.Plan{}, err
	}
	buying, err := purchaseFor(tx, p, in)
	if err != nil {
		return operation.Plan{}, err
	}
	plan := operation.Plan{PersonID: p.ID, StaffOnly: true}
	if plan.SubjectID, err = reusable(tx, in, buying); plan.SubjectID != "" || err != nil {
		return plan, err
	}
	r := &Report{
		ID: Prefix.New(), PersonID: p.ID, IdentificationNumber: value.OrNil(buying.IdentificationNumber), Product: in.Product, Status: Ordered,
		LegitimateInterest: &in.LegitimateInterest, RequestedBy: new(caller.Login()), CreatedAt: tx.Now, wish: buying.Monitoring,
	}
	step := s.purchase.Step(buying)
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
	buying := purchase{
		Product: in.Product, LegitimateInterest: interestKeys[in.LegitimateInterest], Language: strings.ToLower(string(value.OrZero(in.Language))),
		IdentificationNumber: number, Online: number != "" && p.IsCompany(), Threshold: value.OrZero(in.SolvencyIndexThreshold),
	}
	check.Require(buying.LegitimateInterest != "", "legitimateInterest")
	check.That(productForm.MatchString(in.Product), "product", msgProduct)
	needsThreshold := in.Product == creditreform.ProductECrefo
	check.That(needsThreshold && buying.Threshold >= 100 && buying.Threshold <= 600 || !needsThreshold && in.SolvencyIndexThreshold == nil,
		"solvencyIndexThreshold", msgThreshold)

	home := isHomeNumber(number) || number == "" && (address == nil || slices.Contains(homeCountries, address.Country))
	buying.Monitoring = atPurchase(in.Product, home, !p.IsCompany(), value.Today(tx.Now)).wishAtPurchase(value.OrZero(in.Monitoring), check.At("monitoring"))

	options := value.OrZero(in.Research).checked(check.At("research"))
	switch onlineOnly := needsThreshold || slices.Contains(watchOnlyProducts, in.Product); {
	case onlineOnly:
		check.That(buying.Online, "product", msgNeedsCompany, in.Product)
	case !buying.Online:
		buying.Research = options.about(p, address, check)
	default:
		// What research could not take is no reason to refuse a report that is on file.
		aside := value.NewCheck()
		if fallback := options.about(p, address, aside); aside.Err() == nil {
			buying.Research = fallback
		}
	}
	return buying, check.Err()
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

// reusable returns an earlier report that can replace a purchase, or "". It refuses
// monitoring that the caller would be led to think they had ordered.
func reusable(tx *event.Tx, in OrderInput, buying purchase) (value.ID, error) {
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
	standing := r.standing(r.terms, today)
	// At home, the vendor answers a repeat on the same day with the first purchase's monitoring.
	sameOrder := buying.Online && isHomeNumber(buying.IdentificationNumber) && (r.ReferenceNumber == nil || standing.Since == today)
	if w := buying.Monitoring; w != nil && (!in.Force || sameOrder) {
		asked := r.Status == Ordered && r.wish != nil && *r.wish == *w
		if !asked && !standing.grants(*w) {
			return "", value.Refuse(value.Conflict, "monitoring", msgBoughtBefore, string(r.ID))
		}
	}
	if in.Force {
		return "", nil
	}
	return r.ID, nil
}
