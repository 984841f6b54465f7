package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) billingUnit(ctx context.Context, id value.ID) (*utility.BillingUnit, error) {
	return load(ctx, "billingUnit", r.services.Utility.BillingUnitsByIDs, id)
}

func (r *Resolver) supplyPoint(ctx context.Context, id value.ID) (*utility.SupplyPoint, error) {
	return load(ctx, "supplyPoint", r.services.Utility.SupplyPointsByIDs, id)
}

func (r personResolver) BillingUnits(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*utility.BillingUnit], error) {
	return loadPage(ctx, "billingUnits", r.services.Utility.BillingUnits, p.ID, first, after)
}

func (r personResolver) PaymentBlocks(ctx context.Context, p *person.Person) ([]*utility.PaymentBlock, error) {
	return load(ctx, "paymentBlocks", r.services.Utility.PaymentBlocks, p.ID)
}

func (r billingUnitPayloadResolver) BillingUnit(ctx context.Context, p *model.BillingUnitPayload) (*utility.BillingUnit, error) {
	return r.billingUnit(ctx, p.SubjectID())
}

func (r supplyPointPayloadResolver) SupplyPoint(ctx context.Context, p *model.SupplyPointPayload) (*utility.SupplyPoint, error) {
	return r.supplyPoint(ctx, p.SubjectID())
}

func (r billingUnitResolver) Holder(ctx context.Context, unit *utility.BillingUnit) (*person.Person, error) {
	return r.person(ctx, unit.PersonID)
}

func (r billingUnitResolver) BankAccountAssignments(_ context.Context, unit *utility.BillingUnit) ([]*utility.Assignment, error) {
	return unit.Assignments(r.services.Utility.Today()), nil
}

func (r bankAccountAssignmentResolver) BankAccount(ctx context.Context, a *utility.Assignment) (*person.BankAccount, error) {
	return load(ctx, "bankAccount", r.services.Persons.BankAccountsByIDs, a.BankAccountID)
}

func (r bankAccountAssignmentResolver) Upcoming(_ context.Context, a *utility.Assignment) (bool, error) {
	return a.ValidFrom.After(r.services.Utility.Today()), nil
}

func (r supplyPointResolver) Owner(ctx context.Context, point *utility.SupplyPoint) (*person.Person, error) {
	return r.person(ctx, point.OwnerID)
}
