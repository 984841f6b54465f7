package login

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const requestWatcher = "login.codeRequests"

// codeRequest is a request for an activation code that waits for the watcher.
type codeRequest struct {
	id             string
	customerNumber string
	requestedAt    time.Time
}

var codeRequests = db.NewTable("activation_requests", func(r *codeRequest) []db.Column {
	return []db.Column{db.Col("id", &r.id), db.Col("customer_number", &r.customerNumber), db.Col("requested_at", &r.requestedAt)}
})

// RequestCodeInput names the account for which a customer wants a code.
type RequestCodeInput struct{ CustomerNumber string }

// RequestCode has a code sent to the holder of an account. It only stores the request, and a watcher
// looks the number up later, so neither the answer nor the time it takes shows whether the number exists.
func (s *Service) RequestCode(ctx context.Context, caller auth.Caller, in RequestCodeInput, key string) (*operation.Operation, error) {
	number := strings.TrimSpace(in.CustomerNumber)
	if err := checkCodeCaller(caller, value.NewCheck(), number); err != nil {
		return nil, err
	}
	request := operation.Request{Caller: caller, Mutation: "requestActivationCode", Key: key, Input: in, Locks: lockOf(caller.Login())}
	return s.engine.Submit(ctx, request, func(tx *event.Tx) (plan operation.Plan, err error) {
		if left, err := requestsByLogin.take(tx.Tx, caller.Login()); !left {
			return plan, cmp.Or[error](err, value.Refuse(value.Conflict, "", msgNoAttempts))
		}
		// Beyond this limit the customer already has a code, and more mail would be spam.
		if left, err := requestsForNumber.take(tx.Tx, number); !left {
			return plan, err
		}
		return plan, cmp.Or(codeRequests.Insert(tx.Tx, &codeRequest{rand.Text(), number, tx.Now}), tx.Trigger(requestWatcher))
	})
}

// Watchers returns the watcher that handles requests for codes.
func (s *Service) Watchers() []event.Watcher {
	return []event.Watcher{{Name: requestWatcher, Every: time.Minute, Pass: s.handleCodeRequests}}
}

func (s *Service) handleCodeRequests(ctx context.Context, lease *event.Lease) error {
	requests, err := codeRequests.All(s.log.DB().Read(ctx), db.Cond{}, db.Asc("requested_at"))
	for _, request := range requests {
		// A request that fails stays for the next pass, and does not hold up the others.
		err = errors.Join(err, lease.UpdateFor(ctx, lockOf(request.id), func(tx *event.Tx) error {
			if err := codeRequests.Delete(tx.Tx, db.Eq("id", request.id)); err != nil {
				return err
			}
			p, err := person.FindByNumber(tx, request.customerNumber)
			if p == nil || !p.Verified() || p.Erasure != nil {
				return err
			}
			return s.sendCode(tx, p.ID)
		}))
	}
	return err
}
