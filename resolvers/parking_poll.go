package resolvers

import (
	"context"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/parking"
)

// polled also sends a parking contract when it has changed in entervo itself,
// which announces nothing.
func (r *Resolver) polled(ctx context.Context, updates <-chan contract.Contract) <-chan contract.Contract {
	merged := make(chan contract.Contract)
	go func() {
		defer close(merged)
		poll := time.NewTicker(r.services.Parking.PollInterval())
		defer poll.Stop()
		var current *parking.Contract
		for shown := ""; ; {
			select {
			case update, open := <-updates:
				if !open {
					return
				}
				current, _ = update.(*parking.Contract)
				shown = r.services.Parking.Fingerprint(ctx, current)
			case <-poll.C:
				if current == nil {
					continue
				}
				now := r.services.Parking.Fingerprint(ctx, current)
				if now == "" || now == shown {
					continue
				}
				shown = now
			}
			select {
			case merged <- current:
			case <-ctx.Done():
				return
			}
		}
	}()
	return merged
}
