package parking

import (
	"cmp"
	"context"
	"math"

	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// entervo's lists have no paging, so a page is read in windows of ids, each wider than the one before.
const (
	firstWindow  = 64
	windowGrowth = 4
)

// windowedList is a list that entervo can narrow to a range of ids.
type windowedList[T any, K cmp.Ordered] struct {
	// low and high are the filter's bounds, or 0 where it is open.
	low, high int
	read      func(ctx context.Context, low, high int) ([]T, error)
	// order returns an item's cursor, and idOf the id of a cursor.
	order func(T) K
	idOf  func(K) int
	// selective is set for a filter that few records match, which takes one call.
	selective bool
	// skip, if set, names ids that are known to have no item.
	skip func(id int) bool
}

// page reads windows until it has more than a page, from the id of the cursor, or from 0 without one.
func (l windowedList[T, K]) page(ctx context.Context, page value.Page, windows func(from int) (func() (low, high int, ok bool), error)) (*value.Connection[T], error) {
	if l.selective {
		all, err := l.read(ctx, l.low, l.high)
		if err != nil {
			return nil, err
		}
		return value.Paginate(all, page, l.order)
	}
	var from int
	if page.After != "" {
		after, err := value.DecodeCursor[K](page.After)
		if err != nil {
			return nil, err
		}
		from = l.idOf(after)
	}
	next, err := windows(from)
	if err != nil {
		return nil, err
	}
	var items []T
	connection, err := value.Paginate(items, page, l.order)
	for low, high, ok := next(); ok && err == nil && !connection.HasNextPage; low, high, ok = next() {
		var more []T
		if more, err = l.read(ctx, low, high); err == nil {
			items = append(items, more...)
			connection, err = value.Paginate(items, page, l.order)
		}
	}
	if err != nil {
		return nil, err
	}
	connection.HasPreviousPage = page.After != ""
	connection.Count = func(ctx context.Context) (int, error) {
		all, err := l.read(ctx, l.low, l.high)
		return len(all), err
	}
	return connection, nil
}

// byContractNumber returns a page of a list that ascends with the contracts' numbers.
func (l windowedList[T, K]) byContractNumber(ctx context.Context, page value.Page) (*value.Connection[T], error) {
	return l.page(ctx, page, func(from int) (func() (int, int, bool), error) {
		next, last, width := max(from, l.low, entervo.MinContractID), cmp.Or(l.high, entervo.MaxContractID), firstWindow
		return func() (low, high int, ok bool) {
			for next <= last && l.skip != nil && l.skip(next) {
				next++
			}
			low, high = next, min(next+width-1, last)
			next, width = high+1, width*windowGrowth
			return low, high, low <= last
		}, nil
	})
}

// newestFirst returns a page of a list in descending order of ids. guess may be wrong about
// the highest id, since the first window has no upper bound.
func (l windowedList[T, K]) newestFirst(ctx context.Context, page value.Page, guess func(context.Context) (int, error)) (*value.Connection[T], error) {
	return l.page(ctx, page, func(from int) (_ func() (int, int, bool), err error) {
		top, start := l.high, min(from, math.MaxInt32)
		if start > 0 {
			top = min(start, cmp.Or(top, start))
		} else {
			start, err = guess(ctx)
		}
		next, width := min(start, cmp.Or(top, start)), firstWindow
		return func() (low, high int, ok bool) {
			low, high, ok = max(next-width+1, 1), top, next >= 1
			next, top, width = low-1, low-1, width*windowGrowth
			return low, high, ok
		}, err
	})
}

// guessLastInvoice searches upwards from the highest number seen so far. Invoice numbers have few gaps.
func (s *Service) guessLastInvoice(ctx context.Context) (int, error) {
	const probeWidth = 4
	known, step, rising := max(s.lastInvoice.Load(), 1), int64(firstWindow), true
	for step >= firstWindow {
		found, err := s.client.ListInvoices(ctx, entervo.InvoiceFilter{MinID: known + step, MaxID: known + step + probeWidth})
		if err != nil {
			return 0, err
		}
		if len(found) > 0 {
			known += step
		}
		if rising = rising && len(found) > 0 && known < math.MaxInt32; rising {
			step *= 2
		} else {
			step /= 2
		}
	}
	return int(known), nil
}
