package claim

import (
	"context"
	"slices"
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// File is the key of what is read from mediaFinanz about one claim.
type File struct {
	claimID value.ID
	at      mediafinanz.ClaimIdentifier
}

// File returns the claim's cache key. It reports false unless mediaFinanz is known to have the claim.
func (c *Claim) File() (File, bool) {
	at, known := c.identifier()
	return File{c.ID, at}, known
}

func fileSource[V any](o Options, name string, fetch func(context.Context, mediafinanz.ClaimIdentifier) (V, error)) *cache.Source[File, V] {
	return &cache.Source[File, V]{
		Cache: o.Cache, Name: "mediafinanz." + name, TTL: o.TTL,
		Tags:  func(f File) []string { return []string{cacheTag(f.claimID)} },
		Fetch: func(ctx context.Context, f File) (V, error) { return fetch(ctx, f.at) },
	}
}

// textSource is fileSource for text by clerks. It is cached only in this process, since it can hold bank numbers.
func textSource[V any](o Options, name string, fetch func(context.Context, mediafinanz.ClaimIdentifier) (V, error)) *cache.Source[File, V] {
	source := fileSource(o, name, fetch)
	source.LocalOnly = true
	return source
}

// Option is something that can be done with a claim.
type Option string

var knownOptions = map[mediafinanz.ClaimOption]Option{
	mediafinanz.OptionClose:                 "CLOSE",
	mediafinanz.OptionLongTermObservation:   "LONG_TERM_OBSERVATION",
	mediafinanz.OptionAddressIdentification: "ADDRESS_SEARCH",
	mediafinanz.OptionFactoring:             "FACTORING",
	mediafinanz.OptionLawyer:                "LAWYER",
}

// Options returns the cache reference to what can currently be done with a claim.
func (s *Service) Options(f File) cache.Ref[File, []Option] { return s.options.Ref(f) }

func (s *Service) fetchOptions(ctx context.Context, id mediafinanz.ClaimIdentifier) ([]Option, error) {
	remote, err := s.client.GetClaimOptions(ctx, id)
	options := []Option{}
	for _, option := range remote {
		if local, known := knownOptions[option]; known {
			options = append(options, local)
		}
	}
	return options, err
}

// StatusDetails returns the cache reference to the details of a claim's status, which the feed lacks.
func (s *Service) StatusDetails(f File) cache.Ref[File, *string] { return s.statusDetails.Ref(f) }

func (s *Service) fetchStatusDetails(ctx context.Context, id mediafinanz.ClaimIdentifier) (*string, error) {
	status, err := s.client.GetClaimStatus(ctx, id)
	return status.Details, err
}

// HistoryEntry is something that happened to a claim.
type HistoryEntry struct {
	// Position is the entry's index in order of time.
	Position int        `json:"position"`
	At       *time.Time `json:"at"`
	Subject  string     `json:"subject"`
	Details  *string    `json:"details"`
}

// ShownTo returns the entry as the caller may see it.
func (e HistoryEntry) ShownTo(caller auth.Caller) *HistoryEntry {
	maskFor(caller, &e.Subject)
	e.Details = TextShownTo(caller, e.Details)
	return &e
}

// History returns the cache reference to a claim's history.
func (s *Service) History(f File) cache.Ref[File, []HistoryEntry] { return s.histories.Ref(f) }

func (s *Service) fetchHistory(ctx context.Context, id mediafinanz.ClaimIdentifier) ([]HistoryEntry, error) {
	remote, err := s.client.GetClaimHistory(ctx, id)
	slices.SortStableFunc(remote, func(a, b mediafinanz.HistoryEntry) int { return a.Time.Compare(b.Time) })
	history := make([]HistoryEntry, len(remote))
	for i, e := range remote {
		history[i] = HistoryEntry{Position: i, At: value.OrNil(e.Time), Subject: e.Subject, Details: e.Details}
	}
	return history, err
}

// Message is a message about a claim, to or from mediaFinanz.
type Message struct {
	// Position is the message's index in order of time.
	Position int        `json:"position"`
	At       *time.Time `json:"at"`
	Sender   string     `json:"sender"`
	Subject  string     `json:"subject"`
	Text     string     `json:"text"`
}

// ShownTo returns the message as the caller may see it.
func (m Message) ShownTo(caller auth.Caller) *Message {
	maskFor(caller, &m.Subject, &m.Text)
	return &m
}

// Messages returns the cache reference to all messages about a claim.
func (s *Service) Messages(f File) cache.Ref[File, []Message] { return s.messages.Ref(f) }

func (s *Service) fetchMessages(ctx context.Context, id mediafinanz.ClaimIdentifier) ([]Message, error) {
	remote, err := s.client.GetMessageHistory(ctx, id)
	slices.SortStableFunc(remote, func(a, b mediafinanz.Message) int { return a.Time.Compare(b.Time) })
	messages := make([]Message, len(remote))
	for i, m := range remote {
		messages[i] = Message{Position: i, At: value.OrNil(m.Time), Sender: m.Sender, Subject: m.Subject, Text: m.Text}
	}
	return messages, err
}
