package direct

import (
	"context"
	"slices"
	"sync"
	"testing"
)

// recorder is a loader that notes its batches.
type recorder struct{ batches [][]int }

func (r *recorder) Dispatch(keys []any) {
	var batch []int
	for _, key := range keys {
		batch = append(batch, key.(int))
	}
	slices.Sort(batch)
	r.batches = append(r.batches, batch)
}

func TestSiblingsShareABatchAtEachStep(t *testing.T) {
	t.Parallel()
	const count = 6
	s, even, all := &siblings{unfinished: count}, new(recorder), new(recorder)
	ctx := context.WithValue(t.Context(), siblingsKey{}, s)
	var calls sync.WaitGroup
	for i := range count {
		calls.Go(func() {
			defer s.leave()
			if i == 5 {
				return // It needs no loader, and must not hold the others up.
			}
			Gather(ctx, all, i)
			if i%2 == 0 {
				Gather(ctx, even, i)
			}
		})
	}
	calls.Wait()
	if got := slices.Concat(all.batches, even.batches); !slices.EqualFunc(got, [][]int{{0, 1, 2, 3, 4}, {0, 2, 4}}, slices.Equal) {
		t.Errorf("got the batches %v", got)
	}
}

func TestACallWithoutSiblingsDoesNotWait(t *testing.T) {
	t.Parallel()
	var loader recorder
	if Gather(t.Context(), &loader, 7); len(loader.batches) != 1 || loader.batches[0][0] != 7 {
		t.Errorf("got the batches %v", loader.batches)
	}
}
