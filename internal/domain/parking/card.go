package parking

import (
	"context"
	"maps"
	"slices"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// CardNumber returns the cache reference to a consumer's full card number. It is cached only in this process.
func (s *Service) CardNumber(c *Consumer) cache.Ref[Span, *string] {
	return s.cards.Ref(Span{key: c.Contract.key(), consumer: c.Number})
}

func (s *Service) cardSource() *cache.Source[Span, *string] {
	cards := source(s, "card", s.fetchCard)
	cards.LocalOnly, cards.Batches, cards.FetchMany = true, byContract, s.fetchCards
	return cards
}

func byContract(consumers []Span) [][]Span {
	groups := map[key][]Span{}
	for _, consumer := range consumers {
		groups[consumer.key] = append(groups[consumer.key], consumer)
	}
	return slices.Collect(maps.Values(groups))
}

func (s *Service) fetchCard(ctx context.Context, consumer Span) (*string, error) {
	detail, err := s.client.GetConsumerDetail(ctx, consumer.at())
	if err != nil {
		return nil, err
	}
	return value.OrNil(detail.Card().Number), nil
}

func (s *Service) fetchCards(ctx context.Context, consumers []Span) (map[Span]*string, error) {
	k := consumers[0].key
	details, err := ignoreNotFound(s.client.ListContractConsumerDetails(ctx, k.number, entervo.ConsumerFilter{}))
	cards := make(map[Span]*string, len(details))
	for _, detail := range details {
		cards[Span{key: k, consumer: detail.ID}] = value.OrNil(detail.Card().Number)
	}
	return cards, err
}
