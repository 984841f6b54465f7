package parking

import (
	"cmp"
	"context"
	"slices"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const (
	// minRangeSize is the fewest contracts that are read as a range, which can take three calls.
	minRangeSize = 4
	// maxRangeGap is how far apart two numbers of a range may be. It limits the rows that are read but not needed.
	maxRangeGap = 8
)

// Summary is a contract's short data, which entervo can give for a whole range of numbers.
type Summary struct {
	Name     string            `json:"name"`
	Standing contract.Standing `json:"standing"`
	// Details is set if the contract was read alone, since that call returns them too.
	Details *Details `json:"details"`
}

// Summary returns the cache reference to a contract's short data, which is nil if entervo has no such contract.
func (s *Service) Summary(c *Contract) cache.Ref[key, *Summary] { return s.summaries.Ref(c.lastKey()) }

// Standing returns a contract's status and dates today, given its summary.
func (s *Service) Standing(c *Contract, summary *Summary) contract.Standing {
	standing := c.LastSeen
	if summary != nil {
		standing = summary.Standing
	} else if c.Number != nil {
		standing.Status = contract.Ended
	}
	standing.Status = standing.On(value.Today(s.db.Now()))
	return standing
}

func standingOf(listed entervo.Contract, blocked, marked bool) contract.Standing {
	standing := contract.Standing{Status: contract.Active, ValidFrom: dayOf(listed.ValidFrom), ValidUntil: dayOf(listed.ValidUntil)}
	switch {
	case blocked:
		standing.Status = contract.Blocked
	case marked:
		standing.Status = contract.Ending
	}
	return standing
}

func standingIn(d *entervo.ContractDetail) contract.Standing {
	return standingOf(d.Contract, d.Status.Blocked(), d.MarkedForDeletion)
}

func (s *Service) fetchSummary(ctx context.Context, k key) (*Summary, error) {
	readAt := s.db.Now()
	detail, err := ignoreNotFound(s.client.GetContractDetail(ctx, k.number))
	if err != nil {
		return nil, err
	}
	found := map[key]*Summary{k: nil}
	if detail != nil {
		found[k] = &Summary{Name: detail.Name, Standing: standingIn(detail), Details: s.detailsOf(detail)}
	}
	err = s.reconcile(ctx, readAt, found)
	return found[k], err
}

// denseRanges groups contracts whose numbers lie close together. The rest stay alone.
func denseRanges(keys []key) (groups [][]key) {
	keys = slices.SortedFunc(slices.Values(keys), func(a, b key) int { return cmp.Compare(a.number, b.number) })
	for len(keys) > 0 {
		length := 1
		for keys[0].number != 0 && length < len(keys) && keys[length].number-keys[length-1].number <= maxRangeGap {
			length++
		}
		if length < minRangeSize {
			length = 1
		}
		groups, keys = append(groups, keys[:length]), keys[length:]
	}
	return groups
}

// fetchSummaries reads a range of keys in ascending order. entervo's list has no status, so the status follows
// from which filter finds a contract. If all are active and unmarked, that takes one call.
func (s *Service) fetchSummaries(ctx context.Context, keys []key) (map[key]*Summary, error) {
	readAt := s.db.Now()
	summaries := make(map[key]*Summary, len(keys))
	for _, pass := range []struct {
		filter          entervo.ContractFilter
		blocked, marked bool
	}{
		{filter: entervo.ContractFilter{Status: new(entervo.StatusActive), MarkedForDeletion: new(false)}},
		{filter: entervo.ContractFilter{Status: new(entervo.StatusActive)}, marked: true},
		{blocked: true},
	} {
		if len(keys) == 0 {
			break
		}
		pass.filter.MinID, pass.filter.MaxID = keys[0].number, keys[len(keys)-1].number
		contracts, err := s.client.ListContracts(ctx, pass.filter)
		if err != nil {
			return nil, err
		}
		found := make(map[int]*Summary, len(contracts))
		for _, listed := range contracts {
			found[listed.ID] = &Summary{Name: listed.Name, Standing: standingOf(listed, pass.blocked, pass.marked)}
		}
		var missing []key
		for _, k := range keys {
			if summaries[k] = found[k.number]; summaries[k] == nil {
				missing = append(missing, k)
			}
		}
		keys = missing
	}
	return summaries, s.reconcile(ctx, readAt, summaries)
}
