package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/graph/executor"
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

func (r mutationResolver) SetInvoiceAddress(ctx context.Context, in utility.SetInvoiceAddressInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.SetInvoiceAddress(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetInvoiceRecipient(ctx context.Context, in utility.SetInvoiceRecipientInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.SetInvoiceRecipient(ctx, caller(ctx), in, key))
}

func (r mutationResolver) AssignBankAccount(ctx context.Context, in utility.AssignBankAccountInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.AssignBankAccount(ctx, caller(ctx), in, key))
}

func (r mutationResolver) UnassignBankAccount(ctx context.Context, in utility.UnassignBankAccountInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.UnassignBankAccount(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetBillingUnitNote(ctx context.Context, in utility.SetNoteInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.SetNote(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetBillingUnitMeasure(ctx context.Context, in utility.SetMeasureInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.SetMeasure(ctx, caller(ctx), in, key))
}

func (r mutationResolver) RemoveBillingUnitMeasure(ctx context.Context, in utility.RemoveMeasureInput, key string) (*model.BillingUnitPayload, error) {
	return payload[model.BillingUnitPayload](r.services.Utility.RemoveMeasure(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetSupplyPointOwner(ctx context.Context, in utility.SetOwnerInput, key string) (*model.SupplyPointPayload, error) {
	return payload[model.SupplyPointPayload](r.services.Utility.SetOwner(ctx, caller(ctx), in, key))
}

func (r mutationResolver) RemoveSupplyPointOwner(ctx context.Context, in utility.RemoveOwnerInput, key string) (*model.SupplyPointPayload, error) {
	return payload[model.SupplyPointPayload](r.services.Utility.RemoveOwner(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetPaymentBlock(ctx context.Context, in utility.SetPaymentBlockInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](r.services.Utility.SetPaymentBlock(ctx, caller(ctx), in, key))
}

func (r mutationResolver) RemovePaymentBlock(ctx context.Context, in utility.BookingInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](r.services.Utility.RemovePaymentBlock(ctx, caller(ctx), in, key))
}

type billingUnitPayloadResolver struct{ *Resolver }

func (r *Resolver) BillingUnitPayload() executor.BillingUnitPayloadResolver {
	return billingUnitPayloadResolver{r}
}

func (r billingUnitPayloadResolver) BillingUnit(ctx context.Context, p *model.BillingUnitPayload) (*utility.BillingUnit, error) {
	return r.billingUnit(ctx, p.SubjectID())
}

type supplyPointPayloadResolver struct{ *Resolver }

func (r *Resolver) SupplyPointPayload() executor.SupplyPointPayloadResolver {
	return supplyPointPayloadResolver{r}
}

func (r supplyPointPayloadResolver) SupplyPoint(ctx context.Context, p *model.SupplyPointPayload) (*utility.SupplyPoint, error) {
	return r.supplyPoint(ctx, p.SubjectID())
}

type billingUnitResolver struct{ *Resolver }

func (r *Resolver) BillingUnit() executor.BillingUnitResolver {
	return billingUnitResolver{r}
}

func (r billingUnitResolver) Holder(ctx context.Context, unit *utility.BillingUnit) (*person.Person, error) {
	return r.person(ctx, unit.PersonID)
}

func (r billingUnitResolver) BankAccountAssignments(_ context.Context, unit *utility.BillingUnit) ([]*utility.Assignment, error) {
	return unit.Assignments(r.services.Utility.Today()), nil
}

type bankAccountAssignmentResolver struct{ *Resolver }

func (r *Resolver) BankAccountAssignment() executor.BankAccountAssignmentResolver {
	return bankAccountAssignmentResolver{r}
}

func (r bankAccountAssignmentResolver) BankAccount(ctx context.Context, a *utility.Assignment) (*person.BankAccount, error) {
	return load(ctx, "bankAccount", r.services.Persons.BankAccountsByIDs, a.BankAccountID)
}

func (r bankAccountAssignmentResolver) Upcoming(_ context.Context, a *utility.Assignment) (bool, error) {
	return a.ValidFrom.After(r.services.Utility.Today()), nil
}

type supplyPointResolver struct{ *Resolver }

func (r *Resolver) SupplyPoint() executor.SupplyPointResolver {
	return supplyPointResolver{r}
}

func (r supplyPointResolver) Owner(ctx context.Context, point *utility.SupplyPoint) (*person.Person, error) {
	return r.person(ctx, point.OwnerID)
}
