package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/workflow/moving"
)

func (r personResolver) PlannedAddress(ctx context.Context, p *person.Person) (*moving.PlannedAddress, error) {
	return load(ctx, "plannedAddress", r.services.Moving.PlannedAddresses, p.ID)
}

func (r mutationResolver) MoveHouse(ctx context.Context, in moving.MoveInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](r.services.Moving.MoveHouse(ctx, caller(ctx), in, key))
}
