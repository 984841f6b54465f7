package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/graph/executor"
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

func (r mutationResolver) CreateParkingConsumer(ctx context.Context, in parking.CreateConsumerInput, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.CreateConsumer(ctx, caller(ctx), in, key))
}

func (r mutationResolver) UpdateParkingConsumer(ctx context.Context, in parking.UpdateConsumerInput, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.UpdateConsumer(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetParkingConsumerBlocked(ctx context.Context, in parking.SetBlockedInput, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.SetBlocked(ctx, caller(ctx), in, key))
}

func (r mutationResolver) NeutraliseParkingConsumer(ctx context.Context, in parking.ConsumerRef, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.NeutraliseConsumer(ctx, caller(ctx), in, key))
}

func (r mutationResolver) SetParkingConsumerMarkedForDeletion(ctx context.Context, in parking.MarkConsumerInput, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.MarkConsumer(ctx, caller(ctx), in, key))
}

func (r mutationResolver) DeleteParkingConsumer(ctx context.Context, in parking.ConsumerRef, key string) (*model.ParkingConsumerPayload, error) {
	return payload[model.ParkingConsumerPayload](r.services.Parking.DeleteConsumer(ctx, caller(ctx), in, key))
}

type parkingConsumerPayloadResolver struct{ *Resolver }

func (r *Resolver) ParkingConsumerPayload() executor.ParkingConsumerPayloadResolver {
	return parkingConsumerPayloadResolver{r}
}

func (r parkingConsumerPayloadResolver) Consumer(ctx context.Context, p *model.ParkingConsumerPayload) (*parking.Consumer, error) {
	id, err := r.services.Parking.ConsumerOf(p.Operation)
	if err != nil {
		return nil, err
	}
	return r.consumer(ctx, id)
}

type parkingConsumerResolver struct{ *Resolver }

func (r *Resolver) ParkingConsumer() executor.ParkingConsumerResolver {
	return parkingConsumerResolver{r}
}

func (r parkingConsumerResolver) CardNumber(ctx context.Context, c *parking.Consumer) (*string, error) {
	return fetchValue(ctx, r.services.Parking.CardNumber(c))
}

func (r queryResolver) ParkingProfiles(ctx context.Context, onlineOnly bool) ([]*parking.Profile, error) {
	return r.services.Parking.Profiles(ctx, caller(ctx), onlineOnly)
}

type parkingProfileResolver struct{ *Resolver }

func (r *Resolver) ParkingProfile() executor.ParkingProfileResolver {
	return parkingProfileResolver{r}
}

func (r parkingProfileResolver) Versions(ctx context.Context, p *parking.Profile) ([]*parking.ProfileVersion, error) {
	return fetchValue(ctx, r.services.Parking.Versions(p))
}
