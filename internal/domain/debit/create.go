package debit

import (
	"cmp"
	"context"
	"net/netip"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// maxTitle leaves room for the project's name on the bank statement.
	maxTitle    = 100
	maxCampaign = 100
)

var msgIP = value.NewMessage("debit.ip", "This is not an IP address.", "Das ist keine IP-Adresse.")

// CreateInput is a debit to prepare.
type CreateInput struct {
	PersonID      value.ID
	BankAccountID value.ID
	Amount        value.MoneyInput
	Title         string
	Options       *CreateOptions `json:",omitzero"`
}

// CreateOptions are the fields of a new debit that only agents may set.
type CreateOptions struct {
	StatementText     *string
	Recurrence        *Recurrence
	Parameters        []ParameterInput
	PayerIP           *string
	Campaign          *string
	WebmasterAccount  *string
	WebmasterCampaign *string
}

// Create prepares a debit at Micropayment. Nothing is collected until it is approved.
func (s *Service) Create(ctx context.Context, caller auth.Caller, in CreateInput, key string) (*operation.Operation, error) {
	roles := payersAndAgents
	if in.Options != nil {
		roles = agents
	}
	request := operation.Request{Caller: caller, Mutation: "createDebitSession", Key: key, Input: in}
	return s.submit(ctx, request, roles, func(tx *event.Tx) (operation.Plan, error) {
		session, step, err := s.planCreation(tx, caller, in, "")
		if err != nil {
			return operation.Plan{}, err
		}
		return session.plan(step), nil
	})
}

// PlanCollection stores a pending session, and returns it with the steps that create and approve it.
// No other write runs between the two. If either fails, the session ends Void, so that it cannot be
// collected later. User errors name the fields of CreateInput.
func (s *Service) PlanCollection(tx *event.Tx, caller auth.Caller, debtID value.ID, in CreateInput) (*Session, []operation.Step, error) {
	if err := s.Configured(); err != nil {
		return nil, nil, err
	}
	session, create, err := s.planCreation(tx, caller, in, debtID)
	if err != nil {
		return nil, nil, err
	}
	approve := s.approve.Step(approval{Amount: session.Amount, OnlyChance: true})
	return session, []operation.Step{session.step(create), session.step(approve)}, nil
}

func (s *Service) planCreation(tx *event.Tx, caller auth.Caller, in CreateInput, debtID value.ID) (*Session, operation.Step, error) {
	p, err := person.Named(tx, caller, in.PersonID, "personId")
	if err != nil {
		return nil, operation.Step{}, err
	}
	account, err := s.debitableAccount(tx, p, in.BankAccountID, accountField)
	if err != nil {
		return nil, operation.Step{}, err
	}
	check := value.NewCheck()
	s.checkAccount(check, accountField, accountField, p, account)
	check.Text("title", in.Title, maxTitle)
	s.checkText(check, "title", &in.Title, maxTitle)
	amount := check.Euros("amount", in.Amount, 1)
	options := value.OrZero(in.Options)
	params := s.checkOptions(check.At("options"), options)
	if err := check.Err(); err != nil {
		return nil, operation.Step{}, err
	}

	id := Prefix.New()
	session := &Session{
		ID: id, PersonID: p.ID, BankAccountID: account.ID, Mandate: account.Mandate, Reference: keyPrefix + id.Unique(), mark: id.Unique(),
		DebtID: debtID, Prepayment: debtID == "" && !caller.IsStaff(),
		Status: Pending, RequestedAmount: &amount, Amount: amount, Transactions: []*Transaction{}, CreatedAt: tx.Now,
		Details: Details{
			Title: &in.Title, StatementText: options.StatementText, Parameters: parametersOf(params),
			Recurrence: cmp.Or(value.OrZero(options.Recurrence), Recurring),
			Origin: Origin{
				IP: value.OrZero(options.PayerIP), Campaign: value.OrZero(options.Campaign),
				WebmasterAccount: value.OrZero(options.WebmasterAccount), WebmasterCampaign: value.OrZero(options.WebmasterCampaign),
			},
		},
	}
	if !caller.IsStaff() {
		session.Origin.IP = auth.ClientIP(tx.Context())
	}
	emitUpdate(tx, session)
	return session, s.create.Step(newSession{session.wire(session.Reference)}), insert(tx, session)
}

func (s *Service) checkOptions(check value.Check, options CreateOptions) micropayment.FreeParams {
	s.checkText(check, "statementText", options.StatementText, micropayment.MaxPayTextLength)
	s.checkVerbatim(check, "campaign", options.Campaign, maxCampaign)
	s.checkVerbatim(check, "webmasterAccount", options.WebmasterAccount, maxCampaign)
	s.checkVerbatim(check, "webmasterCampaign", options.WebmasterCampaign, maxCampaign)
	check.That(options.Recurrence == nil || s.sepa(), "recurrence", msgSEPAOnly)
	if options.PayerIP != nil {
		address, err := netip.ParseAddr(*options.PayerIP)
		check.That(err == nil && address.Zone() == "", "payerIp", msgIP)
	}
	return s.checkParameters(check, options.Parameters)
}
