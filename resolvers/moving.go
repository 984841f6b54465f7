package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/workflow/moving"
)

func (r personResolver) PlannedAddress(ctx context.Context, p *person.Person) (*moving.PlannedAddress, error) {
	return load(ctx, "plannedAddress", r.services.Moving.PlannedAddresses, p.ID)
}
