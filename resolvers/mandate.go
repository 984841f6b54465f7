package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r personResolver) PastMandates(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*person.PastMandate], error) {
	return loadPage(ctx, "pastMandates", r.services.Persons.PastMandates, p.ID, first, after)
}
