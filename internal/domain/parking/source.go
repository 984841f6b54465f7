package parking

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// allContractsTag is the tag of writes that can touch any contract.
const allContractsTag = "entervo"

// contractTag is the cache tag of all that entervo holds under one contract.
func contractTag(contractID value.ID) string { return "entervo:" + string(contractID) }

// consumersTag is the cache tag of what a change to a consumer can affect: all of the
// contract but its term and its invoices.
func consumersTag(contractID value.ID) string { return contractTag(contractID) + ":consumers" }

// key identifies a contract in the cache. entervo reuses the numbers of deleted contracts,
// so the number alone could lead to another owner's data.
type key struct {
	id value.ID
	// number is 0 where entervo has no such contract.
	number int
}

func (k key) contractKey() key { return k }

// keyed is a cache key that lies within one contract.
type keyed interface {
	comparable
	contractKey() key
}

// source returns a cache source for data within a contract. A record that entervo does not have gives the zero value.
func source[K keyed, V any](s *Service, name string, fetch func(context.Context, K) (V, error)) *cache.Source[K, V] {
	read := contractSource(s, name, fetch)
	tags := read.Tags
	read.Tags = func(k K) []string { return append(tags(k), consumersTag(k.contractKey().id)) }
	return read
}

// contractSource is source for data that a change to a consumer does not affect.
func contractSource[K keyed, V any](s *Service, name string, fetch func(context.Context, K) (V, error)) *cache.Source[K, V] {
	return &cache.Source[K, V]{
		Cache: s.cache, Name: "entervo." + name, TTL: s.ttl,
		Tags: func(k K) []string { return []string{allContractsTag, contractTag(k.contractKey().id)} },
		Fetch: func(ctx context.Context, k K) (nothing V, err error) {
			if k.contractKey().number == 0 {
				return nothing, nil
			}
			return ignoreNotFound(fetch(ctx, k))
		},
	}
}

// globalSource caches a read of the system's own set-up, which the gateway never writes.
func globalSource[K comparable, V any](s *Service, name string, fetch func(context.Context, K) (V, error)) *cache.Source[K, V] {
	return &cache.Source[K, V]{Cache: s.cache, Name: "entervo." + name, TTL: s.ttl, Tags: func(K) []string { return nil }, Fetch: fetch}
}

// ignoreNotFound turns entervo's "no such record" into the zero value.
func ignoreNotFound[V any](v V, err error) (nothing V, _ error) {
	if errors.Is(err, connectors.ErrNotFound) {
		return nothing, nil
	}
	return v, err
}

func mapSlice[From, To any](list []From, one func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = one(item)
	}
	return converted
}

// money converts an amount. It returns nil if the amount is missing or has a fraction of a cent.
func (s *Service) money(amount *entervo.Amount) *value.Money {
	if amount == nil || !amount.Cents.IsInteger() {
		return nil
	}
	return &value.Money{Cents: amount.Cents.IntPart(), Currency: s.currency}
}

func dayOf(day entervo.Date) *value.Date { return value.OrNil(value.Date(day)) }

func wireDay(day *value.Date) entervo.Date { return entervo.Date(value.OrZero(day)) }

func instantOf(at time.Time) *time.Time {
	if at.IsZero() {
		return nil
	}
	return new(at.UTC())
}

// unknown is the name, in every enum, of a code that has none.
const unknown = "UNKNOWN"

// enumNames maps entervo's codes to the schema's enum values.
type enumNames[Code comparable, Name ~string] map[Code]Name

// of returns a code's name, or UNKNOWN. entervo can send codes that are not in its documentation.
func (n enumNames[Code, Name]) of(code Code) Name { return cmp.Or(n[code], unknown) }

// code returns the code of a name, or nil where there is no name or it has none.
func (n enumNames[Code, Name]) code(name *Name) *Code {
	for code, known := range n {
		if name != nil && known == *name {
			return &code
		}
	}
	return nil
}

// Forget invalidates all that is cached about contracts.
func Forget(tx *event.Tx, contracts ...value.ID) { tx.Invalidate(mapSlice(contracts, contractTag)...) }
