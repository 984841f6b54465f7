package claim

import (
	"time"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/mediafinanz"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Options configures a Service.
type Options struct {
	DB     *db.DB
	Engine *operation.Engine
	Cache  *cache.Cache
	// Client is nil where mediaFinanz is not configured.
	Client *mediafinanz.Client
	// TTL is how long what was read from mediaFinanz is served without asking again.
	TTL time.Duration
	// Poll is how often the feeds are read.
	Poll time.Duration
}

// Service reads and changes claims.
type Service struct {
	db     *db.DB
	engine *operation.Engine
	client *mediafinanz.Client
	poll   time.Duration
	// checkPayment can refuse a payment that staff book.
	checkPayment func(db.Reader, *Claim) error

	accounts      *cache.Source[File, *Account]
	options       *cache.Source[File, []Option]
	statusDetails *cache.Source[File, *string]
	histories     *cache.Source[File, []HistoryEntry]
	messages      *cache.Source[File, []Message]
	payouts       *cache.Source[struct{}, []Payout]
	payoutLines   *cache.Source[string, []PayoutLine]

	submit   *operation.Kind[submission, receipt]
	pay      *operation.Kind[directPayment, struct{}]
	withdraw *operation.Kind[struct{}, struct{}]
	observe  *operation.Kind[struct{}, struct{}]
	annotate *operation.Kind[textInput, struct{}]
	message  *operation.Kind[textInput, struct{}]
}

// New returns the service, and registers its kinds of write.
func New(o Options) *Service {
	s := &Service{db: o.DB, engine: o.Engine, client: o.Client, poll: o.Poll, checkPayment: func(db.Reader, *Claim) error { return nil }}

	s.accounts = fileSource(o, "account", s.fetchAccount)
	s.options = fileSource(o, "options", s.fetchOptions)
	s.statusDetails = textSource(o, "statusDetails", s.fetchStatusDetails)
	s.histories = textSource(o, "history", s.fetchHistory)
	s.messages = textSource(o, "messages", s.fetchMessages)
	s.payouts = payoutSource(o, "payouts", s.fetchPayouts)
	s.payoutLines = payoutSource(o, "payoutLines", s.fetchPayoutLines)

	s.submit = operation.Register(s.engine, s.submitKind())
	s.pay = operation.Register(s.engine, s.paymentKind())
	s.withdraw = operation.Register(s.engine, s.closeKind())
	s.observe = operation.Register(s.engine, s.observeKind())
	s.annotate = operation.Register(s.engine, s.annotateKind())
	s.message = operation.Register(s.engine, s.messageKind())
	return s
}

// Configured fails where mediaFinanz is turned off.
func (s *Service) Configured() error {
	if s.client == nil {
		return value.NotConfigured(value.MediaFinanz)
	}
	return nil
}

// ifConfigured makes a list empty where mediaFinanz is turned off.
func (s *Service) ifConfigured(visible db.Cond) db.Cond {
	if s.client == nil {
		return db.Never
	}
	return visible
}

func (s *Service) visibleTo(caller auth.Caller) db.Cond {
	return s.ifConfigured(caller.Owned("person_id"))
}
