package db

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// Order sorts by a text, integer or time column that is never NULL, and then by
// the primary key.
type Order struct {
	column     string
	descending bool
}

// Asc sorts upwards.
func Asc(column string) Order { return Order{column, false} }

// Desc sorts downwards.
func Desc(column string) Order { return Order{column, true} }

func (t *layout) orderBy(o Order) string {
	if o.descending {
		return o.column + " DESC, " + t.names[0] + " DESC"
	}
	return o.column + ", " + t.names[0]
}

// cursor is a row's place in an order. Unlike an offset it holds while rows are added.
type cursor struct {
	List   string    `json:"l"`
	Values [2]string `json:"v"`
}

func (t *layout) listName(o Order) string {
	return fmt.Sprint(t.name, ".", o.column, ".", o.descending)
}

func (t *layout) cursorAt(o Order, sortValue, key any) string {
	return value.EncodeCursor(cursor{t.listName(o), [2]string{fmt.Sprint(sortValue), fmt.Sprint(key)}})
}

func (t *layout) after(page value.Page, o Order) (Cond, error) {
	if page.After == "" {
		return Cond{}, nil
	}
	c, err := value.DecodeCursor[cursor](page.After)
	if err != nil || c.List != t.listName(o) {
		return Cond{}, value.ErrBadCursor
	}
	args := []any{c.Values[0], c.Values[1]}
	for i, column := range []string{o.column, t.names[0]} {
		if slices.Contains(t.integers, column) {
			if args[i], err = strconv.ParseInt(c.Values[i], 10, 64); err != nil {
				return Cond{}, value.ErrBadCursor
			}
		}
	}
	comparison := ">"
	if o.descending {
		comparison = "<"
	}
	return Where("("+o.column+", "+t.names[0]+") "+comparison+" (?, ?)", args...), nil
}

// connection makes a page of rows. One row more than the page holds shows that there is a next page.
func (t *Table[T]) connection(rows []*T, page value.Page, o Order, count func(context.Context) (int, error)) *value.Connection[*T] {
	return &value.Connection[*T]{
		Nodes:           rows[:min(len(rows), page.First)],
		Cursor:          func(i int) string { return t.cursorAt(o, t.valueOf(rows[i], o.column), t.valueOf(rows[i], t.names[0])) },
		Count:           count,
		HasNextPage:     len(rows) > page.First,
		HasPreviousPage: page.After != "",
	}
}

// Page returns a page of the matching rows.
func (t *Table[T]) Page(ctx context.Context, db *DB, where Cond, o Order, page value.Page) (*value.Connection[*T], error) {
	return t.PageCountedBy(ctx, db, where, where, o, page)
}

// PageCountedBy is Page where another condition for the same rows counts them faster.
func (t *Table[T]) PageCountedBy(ctx context.Context, db *DB, where, counted Cond, o Order, page value.Page) (*value.Connection[*T], error) {
	after, err := t.after(page, o)
	if err != nil {
		return nil, err
	}
	// The keys can often be found in an index alone, and then only the page's rows are read.
	key := t.names[0]
	keys := Select(key, t.name, And(where, after))
	keys.sql += " ORDER BY " + t.orderBy(o) + " LIMIT " + strconv.Itoa(page.First+1)
	rows, err := t.All(db.Read(ctx), Among(key, keys), o)
	if err != nil {
		return nil, err
	}
	return t.counted(db, rows, counted, o, page), nil
}

// counted makes a page of rows, which counts the rows that meet a condition when it is asked to.
func (t *Table[T]) counted(db *DB, rows []*T, where Cond, o Order, page value.Page) *value.Connection[*T] {
	return t.connection(rows, page, o, func(ctx context.Context) (int, error) {
		// If all rows fit the first page, counting them would only repeat the search.
		if page.After == "" && len(rows) <= page.First {
			return len(rows), nil
		}
		return t.Count(db.Read(ctx), where)
	})
}

// PagesBy returns the same page for each of several parents in one query, and
// counts them, if asked, in one more.
func PagesBy[K ~string, T any](ctx context.Context, db *DB, t *Table[T], column string, parents []K, where Cond, o Order, page value.Page) (map[K]*value.Connection[*T], error) {
	where = And(In(column, parents), where)
	after, err := t.after(page, o)
	if err != nil {
		return nil, err
	}
	inner := And(where, after)
	if len(parents) == 1 { // A customer's own list needs no ranking.
		rows, err := t.First(db.Read(ctx), page.First+1, inner, o)
		return map[K]*value.Connection[*T]{parents[0]: t.counted(db, rows, where, o, page)}, err
	}
	ranked := fmt.Sprintf("(SELECT %s, ROW_NUMBER() OVER (PARTITION BY %s ORDER BY %s) AS row_rank FROM %s WHERE %s) AS ranked",
		t.selected, column, t.orderBy(o), t.name, inner.SQL())
	rows, err := t.query(db.Read(ctx), ranked, Where("row_rank <= "+strconv.Itoa(page.First+1), inner.args...), " ORDER BY row_rank")
	if err != nil {
		return nil, err
	}

	counts := &groupCounts[K]{db: db, query: Where("SELECT "+column+", COUNT(*) FROM "+t.name+" WHERE "+where.SQL()+" GROUP BY "+column, where.args...)}
	pages := make(map[K]*value.Connection[*T], len(parents))
	for parent, rows := range group(t, column, parents, rows) {
		pages[parent] = t.connection(rows, page, o, func(ctx context.Context) (int, error) { return counts.of(ctx, parent) })
	}
	return pages, nil
}

// groupCounts counts for all parents when the first is asked for. A page can
// outlive its request, so a failure is not remembered.
type groupCounts[K ~string] struct {
	db    *DB
	query Cond

	mu     sync.Mutex
	counts map[K]int
}

func (g *groupCounts[K]) of(ctx context.Context, parent K) (int, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.counts == nil {
		counts := map[K]int{}
		if err := g.db.Read(ctx).Each(g.query.sql, g.query.args, func(scan Scan) error {
			var parent K
			var count int
			err := scan(&parent, &count)
			counts[parent] = count
			return err
		}); err != nil {
			return 0, err
		}
		g.counts = counts
	}
	return g.counts[parent], nil
}
