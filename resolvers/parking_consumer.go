package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/model"
	"github.com/stadttor/stadttor/internal/platform/value"
)

func (r *Resolver) consumer(ctx context.Context, id value.ID) (*parking.Consumer, error) {
	c, err := r.parkingParent(ctx, parking.ConsumerPrefix, id)
	if c == nil {
		return nil, err
	}
	consumers, err := fetchList(ctx, r.services.Parking.Consumers(c), c.Consumer)
	return firstOf(consumers, func(consumer *parking.Consumer) bool { return consumer.ID == id }), err
}

func (r parkingConsumerPayloadResolver) Consumer(ctx context.Context, p *model.ParkingConsumerPayload) (*parking.Consumer, error) {
	id, err := r.services.Parking.ConsumerOf(p.Operation)
	if err != nil {
		return nil, err
	}
	return r.consumer(ctx, id)
}

func (r parkingConsumerResolver) CardNumber(ctx context.Context, c *parking.Consumer) (*string, error) {
	return fetchValue(ctx, r.services.Parking.CardNumber(c))
}

func (r queryResolver) ParkingProfiles(ctx context.Context, onlineOnly bool) ([]*parking.Profile, error) {
	return r.services.Parking.Profiles(ctx, caller(ctx), onlineOnly)
}

func (r parkingProfileResolver) Versions(ctx context.Context, p *parking.Profile) ([]*parking.ProfileVersion, error) {
	return fetchValue(ctx, r.services.Parking.Versions(p))
}
