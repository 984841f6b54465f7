package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r personResolver) PastMandates(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*person.PastMandate], error) {
	return loadPage(ctx, "pastMandates", r.services.Persons.PastMandates, p.ID, first, after)
}

func (r mutationResolver) RecordMandate(ctx context.Context, in person.RecordMandateInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](r.services.Persons.RecordMandate(ctx, caller(ctx), in, key))
}

func (r mutationResolver) RevokeMandate(ctx context.Context, in person.RevokeMandateInput, key string) (*model.PersonPayload, error) {
	return payload[model.PersonPayload](r.services.Persons.RevokeMandate(ctx, caller(ctx), in, key))
}
