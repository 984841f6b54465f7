package ledger

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/domain/claim"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	restoreWatcher = "account.restoreCheck"
	restoreKey     = "state of the restore check"
	// seenAtInterval is how often restoreState.SeenAt is updated.
	seenAtInterval = time.Minute
	// identityTimeout keeps a stalled database from holding up the start.
	identityTimeout = 5 * time.Second
	// maxFailed pauses the search while this many persons have failed. A whole vendor is down then.
	maxFailed = 1000
)

// restoreState is what the gateway stores to detect a restore that nobody has announced. A restart of PostgreSQL
// also changes the database's identity, so a new identity only starts a search at the vendors.
type restoreState struct {
	Identity string `json:"identity"`
	// SeenAt is when a gateway last used the database. In a backup it is about the time of the backup.
	SeenAt time.Time   `json:"seenAt"`
	Gaps   []claim.Gap `json:"gaps,omitempty"`
	// SearchedUpTo is the last person whom the search has tried. It is nil once it has tried everyone.
	SearchedUpTo *value.ID `json:"searchedUpTo,omitempty"`
	// Failed are the persons whose check failed. Each pass tries them again.
	Failed []value.ID `json:"failed,omitempty"`
}

func readRestoreState(r db.Reader) (state restoreState, err error) {
	text, err := db.Metadata(r, restoreKey)
	if text == "" {
		return state, err
	}
	err = json.Unmarshal([]byte(text), &state)
	return state, err
}

func changeRestoreState(tx *event.Tx, change func(*restoreState)) error {
	state, err := readRestoreState(tx)
	if err != nil {
		return err
	}
	change(&state)
	text, err := json.Marshal(state)
	if err != nil {
		return err
	}
	return db.SetMetadata(tx.Tx, restoreKey, string(text))
}

// storeIdentity stores the database's identity. If it has changed, or a restore is announced,
// the time since SeenAt becomes a gap: a period whose changes may be lost.
func storeIdentity(tx *event.Tx, announced bool) error {
	identity, err := tx.DB().Identity(tx)
	if err != nil {
		return err
	}
	return changeRestoreState(tx, func(state *restoreState) {
		state.Gaps = slices.DeleteFunc(state.Gaps, func(g claim.Gap) bool { return tx.Now.Sub(g.Until) > gapRetention })
		if state.Identity != "" && (announced || state.Identity != identity) {
			state.Gaps = append(state.Gaps, claim.Gap{From: state.SeenAt, Until: tx.Now})
			state.SearchedUpTo, state.Failed = new(value.ID("")), nil
		}
		if announced { // Recovery covers all that the search would.
			state.SearchedUpTo, state.Failed = nil, nil
		}
		state.Identity, state.SeenAt = identity, tx.Now
	})
}

// CheckIdentity starts the search for lost debits and claims if the database
// may be a restored backup. Call it before serving.
func (s *Service) CheckIdentity(ctx context.Context) error {
	if len(s.covers) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, identityTimeout)
	defer cancel()
	state, err := readRestoreState(s.db.Read(ctx))
	if err != nil {
		return err
	}
	identity, err := s.db.Identity(s.db.Read(ctx))
	if err != nil || identity == state.Identity && s.db.Now().Sub(state.SeenAt) < seenAtInterval {
		return err
	}
	return s.update(ctx, restoreWatcher, func(tx *event.Tx) error {
		if err := storeIdentity(tx, false); err != nil || identity == state.Identity {
			return err
		}
		return tx.Trigger(restoreWatcher)
	})
}

// checkForRestore is the watcher's pass. It searches in batches, and then retries the persons
// that had failed in earlier passes. It returns the first failure.
func (s *Service) checkForRestore(ctx context.Context, lease *event.Lease) (failure error) {
	ctx = connectors.WithLowPriority(ctx)
	var tried []value.ID
	for {
		if err := s.CheckIdentity(ctx); err != nil {
			return err
		}
		state, err := readRestoreState(s.db.Read(ctx))
		if err != nil {
			return err
		}
		failure = cmp.Or(failure, s.options.Claims.ReportLost(ctx, lease, state.Gaps))

		persons, upTo := without(state.Failed, tried), state.SearchedUpTo
		if upTo != nil && len(state.Failed) < maxFailed {
			if persons, upTo, err = s.nextToSearch(ctx, *upTo); err != nil {
				return err
			}
		} else if len(persons) == 0 {
			return failure
		}
		failed := without(state.Failed, persons)
		for _, id := range persons {
			if err := s.searchPerson(ctx, id); ctx.Err() != nil {
				return ctx.Err()
			} else if err != nil {
				failed, tried, failure = append(failed, id), append(tried, id), cmp.Or(failure, err)
			}
		}
		if upTo == state.SearchedUpTo && len(failed) == len(state.Failed) { // Every retry failed.
			return failure
		}
		err = lease.UpdateFor(ctx, []value.ID{restoreWatcher}, func(tx *event.Tx) error {
			return changeRestoreState(tx, func(stored *restoreState) {
				if stored.Identity == state.Identity {
					stored.SearchedUpTo, stored.Failed = upTo, failed
				}
			})
		})
		if err != nil {
			return err
		}
	}
}

func without(ids, unwanted []value.ID) []value.ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id value.ID) bool { return slices.Contains(unwanted, id) })
}

// nextToSearch returns the next batch of persons who can have debits or claims, and the last of them, or nil at the end.
func (s *Service) nextToSearch(ctx context.Context, after value.ID) (persons []value.ID, upTo *value.ID, err error) {
	persons, err = db.Values[value.ID](s.db.Read(ctx), `SELECT id FROM persons p WHERE id > ? AND (merged_into IS NOT NULL
		OR EXISTS (SELECT 1 FROM bank_accounts WHERE person_id = p.id)
		OR EXISTS (SELECT 1 FROM debit_sessions WHERE person_id = p.id) OR EXISTS (SELECT 1 FROM debts WHERE person_id = p.id AND open_amount > 0)
		OR EXISTS (SELECT 1 FROM contracts WHERE person_id = p.id AND vendor = ?)) ORDER BY id LIMIT ?`, after, value.Entervo, batch)
	if len(persons) == 0 {
		return nil, nil, err
	}
	return persons, &persons[len(persons)-1], err
}

// searchIfUnchecked checks a person now if the search has not reached them, or has failed for them
// or for a duplicate that was merged into them. An error makes their debit or hand-over wait.
func (s *Service) searchIfUnchecked(ctx context.Context, personID value.ID) error {
	state, err := readRestoreState(s.db.Read(ctx))
	if err != nil || state.SearchedUpTo == nil && len(state.Failed) == 0 {
		return err
	}
	unchecked := db.In("id", state.Failed)
	if state.SearchedUpTo != nil {
		unchecked = db.Or(unchecked, db.Where("id > ?", *state.SearchedUpTo))
	}
	unchecked = db.And(unchecked, db.Where("id = ? OR merged_into = ?", personID, personID))
	if count, err := db.Value[int](s.db.Read(ctx), `SELECT COUNT(*) FROM persons WHERE `+unchecked.SQL(), unchecked.Args()...); count == 0 {
		return err
	}
	return s.searchPerson(ctx, personID)
}

// searchPerson asks the vendors for debits and claims that the gateway made and the
// database lacks. Finding one starts the recovery. It also reads running debits and
// claims again, since vendors do not repeat notifications.
func (s *Service) searchPerson(ctx context.Context, personID value.ID) error {
	// A merge can move debits to a person whom the search has already checked.
	personID, err := db.Value[value.ID](s.db.Read(ctx), `SELECT COALESCE(merged_into, id) FROM persons WHERE id = ?`, personID)
	if err != nil {
		return err
	}
	a, err := s.loadOne(s.db.Read(ctx), personID)
	if err != nil || a.recovering {
		return err
	}
	if slices.Contains(s.covers, value.Micropayment) {
		if err := s.options.Debits.FindLost(ctx, personID); err != nil {
			return err
		}
		if err := s.options.Debits.Recheck(ctx, personID); err != nil {
			return err
		}
	}
	for _, c := range a.claims {
		if c.Status.Phase.Open() && slices.Contains(s.covers, value.MediaFinanz) {
			if err := s.options.Claims.Refresh(ctx, s.options.Log, c.ID); err != nil {
				return err
			}
		}
	}
	return s.searchClaims(ctx, personID)
}

// searchClaims looks for a lost claim on each open debt. It reads entervo's invoices too, since
// the backup may have no debt for an invoice that was handed over later.
func (s *Service) searchClaims(ctx context.Context, personID value.ID) error {
	invoices, missing, err := s.readInvoices(ctx, []value.ID{personID})
	if err != nil {
		return err
	}
	a, err := s.loadOne(s.db.Read(ctx), personID, invoices...)
	if err != nil {
		return err
	}
	for _, d := range a.debts {
		if d.Open.Cents > 0 {
			if _, err := s.findLostClaim(ctx, d, claimSearch{invoices: invoices}); err != nil {
				return err
			}
		}
	}
	return missing[personID]
}
