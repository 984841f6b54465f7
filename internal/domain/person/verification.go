package person

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Verification says whether the utility knows a person to be who they say.
type Verification string

// The states. Only someone who has signed up starts as Unverified.
const (
	Verified   Verification = "VERIFIED"
	Unverified Verification = "UNVERIFIED"
	Declined   Verification = "DECLINED"
)

// signUpTask has the person's id as its cause.
var signUpTask = task.NewKind("SIGN_UP", task.Approve, task.Decline)

var (
	msgHeld = value.NewMessage("signUp.held",
		"This customer has signed up and is not verified yet. Decide their sign-up first.",
		"Dieser Kunde hat sich registriert und ist noch nicht geprüft. Bitte zuerst über die Registrierung entscheiden.")
	msgSignUpDeclined = value.NewMessage("signUp.declined",
		"Customer service has declined your sign-up.", "Der Kundenservice hat Ihre Registrierung abgelehnt.")
	msgSignUpDeclinedWhy = value.NewMessage("signUp.declinedWhy",
		"Customer service has declined your sign-up: {0}", "Der Kundenservice hat Ihre Registrierung abgelehnt: {0}")
)

// bankMutations wait for staff if the person is unverified, whatever the IBAN. If only known
// IBANs waited, anyone could find out who is a customer.
var bankMutations = []string{"addBankAccount", "changeBankAccount", "recordMandate"}

// Verification returns the person's state.
func (p *Person) Verification() Verification { return cmp.Or(p.unverified, Verified) }

// Verified reports whether the person's data may go to vendors.
func (p *Person) Verified() bool { return p.unverified == "" }

// IsVerifiedCaller reports whether what a caller types may reach a vendor: they are staff or a verified person.
func IsVerifiedCaller(r db.Reader, caller auth.Caller) (bool, error) {
	if caller.IsStaff() {
		return true, nil
	}
	p, err := persons.Find(r, db.Eq("id", caller.PersonID))
	return p != nil && p.Verified(), err
}

// PlanSignUp stores an unverified person, with a task for staff. The plan's PersonID is the new person.
func (s *Service) PlanSignUp(tx *event.Tx, in CreateInput) (operation.Plan, error) {
	return s.planCreation(tx, in, Unverified)
}

// holdUnverified is the rule that keeps an unverified person's requests from the vendors.
func holdUnverified(r *operation.Ruling, mutation string, plan operation.Plan) error {
	number := r.Caller.CustomerNumber
	mayHaveSignedUp := r.Caller.PersonID != "" && (number == "" || strings.HasPrefix(number, OwnNumberPrefix))
	if !mayHaveSignedUp || len(plan.Steps) == 0 && !slices.Contains(bankMutations, mutation) {
		return nil
	}
	p, err := persons.Get(r.DB, r.Caller.PersonID)
	if err != nil {
		return err
	}
	switch p.Verification() {
	case Unverified:
		r.Hold(msgHeld)
	case Declined:
		r.Fail(value.Declined, "", msgSignUpDeclined)
	case Verified:
	}
	return nil
}

func (s *Service) decideSignUp(tx *event.Tx, staff auth.Caller, t *task.Task) error {
	p, err := persons.Get(tx, t.PersonID)
	if err != nil {
		return err
	}
	approved := *t.Decision == task.Approve
	if p.unverified = Declined; approved {
		p.unverified = ""
	}
	if err := persons.Update(tx.Tx, p); err != nil {
		return err
	}
	if _, err := s.plan(tx, p, SignUpDecided{Approved: approved, Note: t.Note}); err != nil {
		return err
	}
	switch {
	case approved:
		return s.sendToVendors(tx, staff, p)
	case t.Note != nil:
		return s.withdrawWaiting(tx, p.ID, value.Refuse(value.Declined, "", msgSignUpDeclinedWhy, *t.Note))
	default:
		return s.withdrawWaiting(tx, p.ID, value.Refuse(value.Declined, "", msgSignUpDeclined))
	}
}

// sendToVendors sends all data of a newly verified person to the vendors. Each change is
// an operation of its own, so that a mirror sees the earlier ones in the queue.
func (s *Service) sendToVendors(tx *event.Tx, staff auth.Caller, p *Person) error {
	changes, err := changesFromScratch(tx, p)
	if err != nil {
		return err
	}
	for _, change := range changes {
		if err := s.enqueueVendorSteps(tx, staff, "verifyPerson", p, change); err != nil {
			return err
		}
	}
	return nil
}

// enqueueVendorSteps records the vendors' steps for a change that is stored already, if there are any.
func (s *Service) enqueueVendorSteps(tx *event.Tx, staff auth.Caller, mutation string, p *Person, change Change) error {
	steps, err := s.vendorSteps(tx, p, change, "")
	if len(steps) == 0 || err != nil {
		return err
	}
	request := operation.Request{Caller: staff, Mutation: mutation, Key: string(operation.Prefix.New()), Input: p.ID}
	_, err = s.engine.Enqueue(tx, request, func(*event.Tx) (operation.Plan, error) {
		return operation.Plan{PersonID: p.ID, SubjectID: p.ID, Steps: steps}, nil
	})
	return err
}

// changesFromScratch returns the changes that would create a person with all their current data.
func changesFromScratch(r db.Reader, p *Person) (changes []Change, err error) {
	own := db.Eq("person_id", p.ID)
	ownAddresses, addressErr := addresses.All(r, own, db.Asc("position"))
	ownContacts, contactErr := contacts.All(r, own, db.Asc("created_at"))
	accounts, accountErr := bankAccounts.All(r, own, db.Asc("created_at"))
	for i, address := range ownAddresses {
		if i == 0 {
			changes = append(changes, Created{Address: address.AddressInput})
		} else {
			changes = append(changes, AddressAdded{Address: address})
		}
	}
	if p.Clerk != nil {
		changes = append(changes, Updated{Patch{Clerk: p.Clerk}, p.Identity()})
	}
	for _, contact := range ownContacts {
		changes = append(changes, ContactSaved{Contact: contact})
	}
	for _, account := range accounts {
		switch {
		case account.Mandate != nil:
			changes = append(changes, BankAccountChanged{Account: account})
		case account.ValidUntil == nil:
			changes = append(changes, BankAccountAdded{account})
		}
	}
	return changes, cmp.Or(addressErr, contactErr, accountErr)
}
