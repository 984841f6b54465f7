// Package resolvers turns the schema's fields into calls on the services, one file
// for each. A resolver translates and delegates; the services hold the rules.
//
// It is not part of the module's Go API.
package resolvers

import (
	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/internal/domain/login"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/domain/utility"
	"github.com/stadttor/stadttor/internal/platform/audit"
	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/feed"
	"github.com/stadttor/stadttor/internal/platform/health"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/workflow/debitrun"
	"github.com/stadttor/stadttor/internal/workflow/declaration"
	"github.com/stadttor/stadttor/internal/workflow/ledger"
	"github.com/stadttor/stadttor/internal/workflow/merging"
	"github.com/stadttor/stadttor/internal/workflow/moving"
	"github.com/stadttor/stadttor/internal/workflow/notice"
	"github.com/stadttor/stadttor/internal/workflow/privacy"
	"github.com/stadttor/stadttor/internal/workflow/report"
)

// Services are what the resolvers call.
type Services struct {
	Log        *event.Log
	Operations *operation.Engine
	Tasks      *task.Service
	Links      *download.Links
	Persons    *person.Service
	Logins     *login.Service
	Feeds      *feed.Service
	Health     *health.Service
	Audit      *audit.Trail
	Privacy    *privacy.Service
	Bills      *bill.Service
	Contracts  *contract.Service
	Utility    *utility.Service
	Parking    *parking.Service
	Claims     *claim.Service
	Credit     *credit.Service
	Debits     *debit.Service

	Ledger       *ledger.Service
	Merging      *merging.Service
	Reports      *report.Service
	DebitRuns    *debitrun.Service
	Moving       *moving.Service
	Declarations *declaration.Service
	Notices      *notice.Service
	Cache        *cache.Cache
}

// Root hands each type's resolver to the executor. On Resolver, which all of them embed, its
// methods would be compiled once more for each type.
type Root struct{ Resolver *Resolver }

// Resolver has what the resolvers of all types share.
type Resolver struct {
	services Services
	// customers holds, for each customer, what their queries have loaded. It may be nil.
	customers *cache.Memo[customerKey, results]
}

// New returns a resolver that keeps about rowBytes of what it reads
// from the database. Its Extension must be installed with it.
func New(services Services, rowBytes uint64) *Resolver {
	if rowBytes == 0 {
		return &Resolver{services: services}
	}
	return &Resolver{services, cache.NewMemo[customerKey, results](services.Cache, rowBytes, event.MaxRowAge)}
}
