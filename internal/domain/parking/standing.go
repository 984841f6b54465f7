package parking

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// termination is the last day that the gateway set for a contract.
type termination struct {
	contractID value.ID
	lastDay    value.Date
}

var terminations = db.NewTable("parking_endings", func(t *termination) []db.Column {
	return []db.Column{db.Col("contract_id", &t.contractID), db.Col("last_day", &t.lastDay)}
})

// applyTo reports an active contract as ENDING while entervo still has this last day.
func (t *termination) applyTo(standing contract.Standing) contract.Standing {
	if t != nil && standing.Status == contract.Active && value.OrZero(standing.ValidUntil) == t.lastDay {
		standing.Status = contract.Ending
	}
	return standing
}

// saveStanding stores the status and dates that entervo has confirmed.
func saveStanding(tx *event.Tx, record *contract.Record, standing contract.Standing) error {
	ended, err := terminations.Find(tx, db.Eq("contract_id", record.ID))
	if err != nil {
		return err
	}
	record.LastSeen = ended.applyTo(standing)
	return contract.Save(tx, record)
}

// reconcile completes the summaries that were read from entervo. It adds the gateway's terminations, drops
// contracts whose number has been reused, and stores any changed status and dates.
func (s *Service) reconcile(ctx context.Context, readAt time.Time, summaries map[key]*Summary) error {
	keys, numberOf := slices.Collect(maps.Keys(summaries)), func(k key) int { return k.number }
	ended, err := db.ByKeys(s.db.Read(ctx), terminations, mapSlice(keys, func(k key) value.ID { return k.id }), db.Cond{})
	if err != nil {
		return err
	}
	owned, err := linkedContracts(s.db.Read(ctx), keys, numberOf)
	if err != nil {
		return err
	}
	for k, summary := range summaries {
		switch c := owned[k.number]; {
		case summary == nil:
		case c != nil && c.numberReusedBy(summary):
			summaries[k] = nil
		default:
			summary.Standing = ended[k.id].applyTo(summary.Standing)
		}
	}
	holders := mapSlice(outdatedRecords(owned, readAt, summaries), func(record *contract.Record) value.ID { return record.PersonID })
	if len(holders) == 0 {
		return nil
	}
	return s.log.UpdateFor(ctx, holders, func(tx *event.Tx) error {
		owned, err := linkedContracts(tx, keys, numberOf)
		for _, record := range outdatedRecords(owned, readAt, summaries) {
			if err := contract.Save(tx, record); err != nil {
				return err
			}
		}
		return err
	})
}

// numberReusedBy reports whether a missing contract's number now belongs to a new contract,
// going by the first day. Otherwise the same contract is back, as after a wrong setting or a
// restore in entervo. One that was never read counts as back.
func (c *Contract) numberReusedBy(summary *Summary) bool {
	return isGone(c.Record) && c.LastSeen.ValidFrom != nil && *c.LastSeen.ValidFrom != value.OrZero(summary.Standing.ValidFrom)
}

// outdatedRecords returns the records that differ from their summaries, with the new standing.
func outdatedRecords(owned map[int]*Contract, readAt time.Time, summaries map[key]*Summary) (moved []*contract.Record) {
	for _, c := range owned {
		summary, read := summaries[c.lastKey()]
		standing := c.LastSeen
		if standing.Status = contract.Ended; summary != nil {
			standing = summary.Standing
		}
		// A record that was stored after entervo was asked is newer.
		if read && !c.AsOf.After(readAt) && !reflect.DeepEqual(standing, c.LastSeen) {
			c.LastSeen = standing
			moved = append(moved, c.Record)
		}
	}
	return moved
}

// linkedContracts returns, by number, the items' contracts that belong to a person.
func linkedContracts[T any](r db.Reader, items []T, numberOf func(T) int) (map[int]*Contract, error) {
	numbers := mapSlice(items, func(item T) string { return strconv.Itoa(numberOf(item)) })
	slices.Sort(numbers)
	records, err := contract.ByNumbers(r, value.Entervo, slices.Compact(numbers))
	contracts := make(map[int]*Contract, len(records))
	for _, record := range records {
		c := &Contract{record}
		contracts[c.lastKey().number] = c
	}
	return contracts, err
}
