package audit

import (
	"context"
	"sync"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
)

// Reads collects the audited reads of one response, so that a long list takes one transaction.
type Reads struct {
	trail  *Trail
	caller auth.Caller

	mu    sync.Mutex
	noted map[read]string
}

type read struct {
	action Action
	object Object
}

// ReadsOf starts to collect a caller's reads.
func (t *Trail) ReadsOf(caller auth.Caller) *Reads { return &Reads{trail: t, caller: caller} }

// Note remembers a read. An object counts once, under the first of its fields.
func (r *Reads) Note(action Action, field string, object Object) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.noted == nil {
		r.noted = map[read]string{}
	}
	if key := (read{action, object}); r.noted[key] == "" {
		r.noted[key] = field
	}
}

// Store records what was noted since the last call. If it fails, the response must not be sent.
func (r *Reads) Store(ctx context.Context) error {
	r.mu.Lock()
	noted := r.noted
	r.noted = nil
	r.mu.Unlock()
	if noted == nil {
		return nil
	}
	return r.trail.db.UpdateUnlocked(context.WithoutCancel(ctx), func(tx *db.Tx) error {
		for one, field := range noted {
			if err := NewEntry(r.caller, one.action, field, one.object).Store(tx); err != nil {
				return err
			}
		}
		return nil
	})
}
