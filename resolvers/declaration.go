package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
)

func (r *Resolver) declaration(ctx context.Context, id value.ID) (*declaration.Declaration, error) {
	return load(ctx, "declaration", r.services.Declarations.ByIDs, id)
}

func (r *Resolver) declarationNode(ctx context.Context, id value.ID) (value.Node, error) {
	if id.Prefix() != declaration.Prefix {
		return nil, nil
	}
	return asNode(r.declaration(ctx, id))
}

func (r queryResolver) Declarations(ctx context.Context, first *int, after *string, filter *declaration.Filter) (*value.Connection[*declaration.Declaration], error) {
	return listFiltered(ctx, r.services.Declarations.List, filter, first, after)
}

func (r personResolver) Declarations(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*declaration.Declaration], error) {
	return loadPage(ctx, "declarations", r.services.Declarations.OfPersons, p.ID, first, after)
}

func (r declarationPayloadResolver) Declaration(ctx context.Context, p *model.DeclarationPayload) (*declaration.Declaration, error) {
	return r.declaration(ctx, p.SubjectID())
}

func (r declarationResolver) Person(ctx context.Context, d *declaration.Declaration) (*person.Person, error) {
	return r.person(ctx, d.PersonID)
}

func (r declarationResolver) Contract(ctx context.Context, d *declaration.Declaration) (contract.Contract, error) {
	return r.contract(ctx, d.ContractID)
}

func (r declarationResolver) Operation(ctx context.Context, d *declaration.Declaration) (*operation.Operation, error) {
	return r.operation(ctx, d.OperationID)
}

func (r declarationResolver) Status(ctx context.Context, d *declaration.Declaration) (declaration.Status, error) {
	op, err := r.Operation(ctx, d)
	if err != nil {
		return "", err
	}
	return d.StatusGiven(op), nil
}

func (r declarationResolver) Obstacles(ctx context.Context, d *declaration.Declaration) ([]*value.UserError, error) {
	op, err := r.Operation(ctx, d)
	if err != nil {
		return nil, err
	}
	return d.ObstaclesGiven(op), nil
}
