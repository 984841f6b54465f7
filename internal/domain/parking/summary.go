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
	// smallestRange is more contracts than the calls that a range can take.
	smallestRange = 4
	// widestGap is how far apart two numbers of a range may be, which bounds the rows read in vain.
	widestGap = 8
)

// Summary is a contract's short data, which entervo can give for a whole range of numbers.
type Summary struct {
	Name     string            `json:"name"`
	Standing contract.Standing `json:"standing"`
	// Details is set where the contract was read alone, which brings them along.
	Details *Details `json:"details"`
}

// Summary names a contract's short data, which is nil where entervo has no such contract.
func (s *Service) Summary(c *Contract) cache.Ref[key, *Summary] { return s.summaries.Ref(c.lastKey()) }

// Standing returns how a contract stands today, given its summary.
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

func standingOf(short entervo.Contract, blocked, marked bool) contract.Standing {
	standing := contract.Standing{Status: contract.Active, ValidFrom: dayOf(short.ValidFrom), ValidUntil: dayOf(short.ValidUntil)}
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
	asked := s.db.Now()
	detail, err := ignoreNotFound(s.client.GetContractDetail(ctx, k.number))
	if err != nil {
		return nil, err
	}
	found := map[key]*Summary{k: nil}
	if detail != nil {
		found[k] = &Summary{Name: detail.Name, Standing: standingIn(detail), Details: s.detailsOf(detail)}
	}
	err = s.observe(ctx, asked, found)
	return found[k], err
}

// denseRanges groups contracts whose numbers lie close together. The rest stay alone.
func denseRanges(keys []key) (groups [][]key) {
	keys = slices.SortedFunc(slices.Values(keys), func(a, b key) int { return cmp.Compare(a.number, b.number) })
	for len(keys) > 0 {
		length := 1
		for keys[0].number != 0 && length < len(keys) && keys[length].number-keys[length-1].number <= widestGap {
			length++
		}
		if length < smallestRange {
			length = 1
		}
		groups, keys = append(groups, keys[:length]), keys[length:]
	}
	return groups
}

// fetchSummaries reads a range, in ascending order. A list shows no status, so
// the status comes from which filter finds a contract. Where all are in good
// standing, that takes one call.
func (s *Service) fetchSummaries(ctx context.Context, keys []key) (map[key]*Summary, error) {
	asked := s.db.Now()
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
		listed, err := s.client.ListContracts(ctx, pass.filter)
		if err != nil {
			return nil, err
		}
		found := make(map[int]*Summary, len(listed))
		for _, short := range listed {
			found[short.ID] = &Summary{Name: short.Name, Standing: standingOf(short, pass.blocked, pass.marked)}
		}
		var missing []key
		for _, k := range keys {
			if summaries[k] = found[k.number]; summaries[k] == nil {
				missing = append(missing, k)
			}
		}
		keys = missing
	}
	return summaries, s.observe(ctx, asked, summaries)
}
