package resolvers

import (
	"context"

	"github.com/stadttor/stadttor/graph"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/internal/workflow/timeline"
)

var errNothingToFollow = value.BadInput("`id` names nothing that can be followed")

// EventCursor gives the position from before the response's data was read, so
// that nothing can fall between the two.
func (r queryResolver) EventCursor(ctx context.Context) (*string, error) {
	return new(r.services.Log.FreshCursorAt(scopeOf(ctx).position)), nil
}

func (r personResolver) Events(ctx context.Context, p *person.Person, first *int, after *string, all bool) (*value.Connection[*event.Event], error) {
	name, which := "timeline", timeline.Lines
	if all {
		name, which = "events", timeline.All
	}
	return loadPage(ctx, name, func(ctx context.Context, caller auth.Caller, persons []value.ID, page value.Page) (map[value.ID]*value.Connection[*event.Event], error) {
		return r.services.Log.History(ctx, caller, persons, which, page)
	}, p.ID, first, after)
}

func (r subscriptionResolver) Events(ctx context.Context, personID *value.ID, kinds []event.Kind, after *string) (<-chan *event.Event, error) {
	if personID != nil {
		if p, err := r.person(ctx, *personID); err != nil {
			return nil, err
		} else if p == nil {
			return nil, value.BadInput("`personId` names no person")
		}
	}
	filter := event.Filter{PersonID: value.OrZero(personID), Kinds: kinds}
	events, err := r.services.Log.Subscribe(ctx, caller(ctx), filter, value.OrZero(after))
	if err != nil {
		return nil, err
	}
	return stream(ctx, events, events.Next), nil
}

// follow sends an object as it is, and again after each of its events, until it is gone.
func follow[T comparable](ctx context.Context, log *event.Log, configured error, find func(context.Context, value.ID) (T, error), id value.ID) (<-chan T, error) {
	// Subscribing first leaves no moment in which a change could be missed.
	events, err := log.Subscribe(ctx, caller(ctx), event.Filter{SubjectID: id}, "")
	if err != nil {
		return nil, err
	}
	var none T
	read := func() (T, error) {
		object, err := byName(ctx, configured, find, id)
		if err == nil && object == none {
			err = errNothingToFollow
		}
		if err != nil {
			return none, err
		}
		// The object can be newer than the event, and so than the cache.
		return object, log.Sync(ctx)
	}
	present, err := read()
	if err != nil {
		events.Close()
		return nil, err
	}
	return stream(ctx, events, func(ctx context.Context) (T, error) {
		if first := present; first != none {
			present = none
			return first, nil
		}
		if _, err := events.Next(ctx); err != nil {
			return none, err
		}
		return read()
	}), nil
}

// stream feeds a subscription at its client's pace. If it cannot go on it drops
// the connection, so that the client resumes or learns why it cannot.
func stream[T any](ctx context.Context, events *event.Subscription, next func(context.Context) (T, error)) <-chan T {
	items := make(chan T)
	go func() {
		defer close(items)
		defer events.Close()
		for {
			item, err := next(ctx)
			if err != nil {
				if ctx.Err() == nil {
					graph.Disconnect(ctx)
				}
				return
			}
			select {
			case items <- item:
			case <-ctx.Done():
				return
			}
		}
	}()
	return items
}

func (r eventResolver) Person(ctx context.Context, e *event.Event) (*person.Person, error) {
	return r.person(ctx, e.PersonID)
}

func (r eventResolver) Subject(ctx context.Context, e *event.Event) (value.Node, error) {
	return r.node(ctx, e.SubjectID)
}
