package person

import (
	"context"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgNoChange    = value.NewMessage("person.noChange", "Give at least one field to change.", "Bitte mindestens ein Feld angeben, das sich ändern soll.")
	msgClerkNumber = value.NewMessage("person.clerkNumber", "A clerk's number is positive.", "Die Nummer eines Sachbearbeiters ist positiv.")
)

// Clerk is the member of staff who looks after a person, named by one field at least.
type Clerk struct {
	Number *int    `json:"number,omitzero"`
	Code   *string `json:"code,omitzero"`
	Email  *string `json:"email,omitzero"`
}

// Patch is a change to the fields that are not nil. A zero value clears its field.
type Patch struct {
	Name      *string `json:"name,omitzero"`
	FirstName *string `json:"firstName,omitzero"`
	NameDetails
	// Not omitzero, which would drop the zero Date that clears it.
	DateOfBirth *value.Date `json:"dateOfBirth,omitempty"`
	Clerk       *Clerk      `json:"clerk,omitzero"`
}

// UpdateInput changes the fields that it gives. Null clears one.
type UpdateInput struct {
	PersonID         value.ID
	Name             graphql.Omittable[*string]     `json:",omitzero"`
	FirstName        graphql.Omittable[*string]     `json:",omitzero"`
	SecondName       graphql.Omittable[*string]     `json:",omitzero"`
	NameAddition1    graphql.Omittable[*string]     `json:",omitzero"`
	NameAddition2    graphql.Omittable[*string]     `json:",omitzero"`
	Salutation       graphql.Omittable[*string]     `json:",omitzero"`
	Title            graphql.Omittable[*string]     `json:",omitzero"`
	DateOfBirth      graphql.Omittable[*value.Date] `json:",omitzero"`
	MarketingConsent graphql.Omittable[*bool]       `json:",omitzero"`
}

// Update changes a person at once, with a step for each vendor that keeps those fields.
func (s *Service) Update(ctx context.Context, caller auth.Caller, in UpdateInput, key string) (*operation.Operation, error) {
	request := operation.Request{Caller: caller, Mutation: "updatePerson", Key: key, Input: in}
	return s.submit(ctx, request, in.PersonID, func(tx *event.Tx, check value.Check, p *Person) (Change, error) {
		previous := p.Identity()
		patch := in.applyTo(p)
		if patch.Name != nil {
			check.Text("name", *patch.Name, maxName)
		}
		check.Require(!in.FirstName.IsSet() || p.FirstName != nil || value.OrZero(p.Kind) != Natural, "firstName")
		check.OptionalText("firstName", patch.FirstName, maxName)
		patch.check(check)
		check.NotFuture("dateOfBirth", value.OrZero(patch.DateOfBirth), value.Today(tx.Now))
		check.That(patch != Patch{} || in.MarketingConsent.IsSet(), "personId", msgNoChange)

		// If the request waited for staff because of a new name, its consent must not overwrite a later decision.
		askedAt, waited := operation.AskedAt(ctx)
		overtaken := waited && value.OrZero(p.MarketingConsent).At.After(askedAt)
		if given, set := in.MarketingConsent.ValueOK(); set && !overtaken {
			if err := p.setConsent(tx, given); err != nil {
				return nil, err
			}
		}
		p.ConfirmedAt = &tx.Now
		return Updated{patch, previous}, persons.Update(tx.Tx, p)
	})
}

func (in UpdateInput) applyTo(p *Person) (patch Patch) {
	text := func(given graphql.Omittable[*string], field **string) *string {
		if !given.IsSet() {
			return nil
		}
		*field = given.Value()
		dropBlank(field)
		return new(value.OrZero(*field))
	}
	if name, set := in.Name.ValueOK(); set {
		p.Name = value.OrZero(name)
		patch.Name = new(p.Name)
	}
	patch.FirstName, patch.SecondName = text(in.FirstName, &p.FirstName), text(in.SecondName, &p.SecondName)
	patch.NameAddition1, patch.NameAddition2 = text(in.NameAddition1, &p.NameAddition1), text(in.NameAddition2, &p.NameAddition2)
	patch.Salutation, patch.Title = text(in.Salutation, &p.Salutation), text(in.Title, &p.Title)
	if day, set := in.DateOfBirth.ValueOK(); set {
		p.DateOfBirth, patch.DateOfBirth = day, new(value.OrZero(day))
	}
	return patch
}

// SetClerkInput names who looks after a person.
type SetClerkInput struct {
	PersonID value.ID
	Clerk    Clerk
}

// SetClerk sets a person's clerk. Only staff see the change.
func (s *Service) SetClerk(ctx context.Context, caller auth.Caller, in SetClerkInput, key string) (*operation.Operation, error) {
	if err := caller.Require(auth.Agent); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "setPersonClerk", Key: key, Input: in}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (operation.Plan, error) {
		p, err := Named(tx, caller, in.PersonID, "personId")
		if err != nil {
			return operation.Plan{}, err
		}
		check := value.NewCheck()
		p.Clerk, p.ConfirmedAt = new(in.Clerk.checked(check.At("clerk"))), &tx.Now
		if err := check.Err(); err != nil {
			return operation.Plan{}, err
		}
		if err := persons.Update(tx.Tx, p); err != nil {
			return operation.Plan{}, err
		}
		plan, err := s.plan(tx, p, Updated{Patch{Clerk: p.Clerk}, p.Identity()})
		plan.StaffOnly = true
		return plan, err
	})
}

func (c Clerk) checked(check value.Check) Clerk {
	dropBlank(&c.Code, &c.Email)
	check.Require(c != Clerk{}, "code")
	check.That(c.Number == nil || *c.Number > 0, "number", msgClerkNumber)
	check.OptionalText("code", c.Code, 10)
	if c.Email != nil {
		c.Email = new(Email.Checked(check, "email", *c.Email))
		check.OptionalText("email", c.Email, 120)
	}
	return c
}
