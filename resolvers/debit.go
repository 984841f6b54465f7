package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
)

func (r *Resolver) debitSession(ctx context.Context, id value.ID) (*debit.Session, error) {
	return load(ctx, "debitSession", r.services.Debits.ByIDs, id)
}

func (r *Resolver) debitNode(ctx context.Context, id value.ID) (value.Node, error) {
	switch id.Prefix() {
	case debit.Prefix:
		return asNode(r.debitSession(ctx, id))
	case ledger.Prefix:
		return asNode(r.debtByID(ctx, id))
	case debit.TransactionPrefix:
		parent, _, _ := debit.TransactionPrefix.Split(id)
		session, err := r.debitSession(ctx, parent)
		return asNode(firstOf(value.OrZero(session).Transactions, func(t *debit.Transaction) bool { return t.ID == id }), err)
	default:
		return nil, nil
	}
}

func (r queryResolver) DebitSession(ctx context.Context, id value.ID) (*debit.Session, error) {
	return byName(ctx, r.services.Debits.Configured(), r.debitSession, id)
}

func (r queryResolver) DebitSessions(ctx context.Context, filter *debit.Filter, order *debit.Order, first *int, after *string) (*value.Connection[*debit.Session], error) {
	return listOrdered(ctx, r.services.Debits.List, filter, value.OrZero(order), first, after)
}

func (r queryResolver) DebitTotals(ctx context.Context, by debit.Grouping, filter *debit.Filter) ([]*debit.Total, error) {
	return r.services.Debits.Totals(ctx, caller(ctx), value.OrZero(filter), by)
}

func (r personResolver) DebitSessions(ctx context.Context, p *person.Person, first *int, after *string) (*value.Connection[*debit.Session], error) {
	return loadPage(ctx, "debitSessions", r.services.Debits.OfPersons, p.ID, first, after)
}

func (r subscriptionResolver) DebitSessionUpdated(ctx context.Context, id value.ID) (<-chan *debit.Session, error) {
	return follow(ctx, r.services.Log, r.services.Debits.Configured(), r.debitSession, id)
}

func (r debitSessionPayloadResolver) DebitSession(ctx context.Context, p *model.DebitSessionPayload) (*debit.Session, error) {
	return r.debitSession(ctx, p.SubjectID())
}

func (r debitSessionResolver) Payer(ctx context.Context, s *debit.Session) (*person.Person, error) {
	return r.person(ctx, s.PersonID)
}
