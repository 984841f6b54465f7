package value

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"slices"
)

// Page asks for the first nodes after a cursor.
type Page struct {
	First int
	After string
}

// Connection is one page of a list.
type Connection[T any] struct {
	Nodes []T
	// Cursor returns the cursor of the node at an index.
	Cursor func(index int) string
	// Count counts the whole list. It runs only if the client asks.
	Count                        func(context.Context) (int, error)
	HasNextPage, HasPreviousPage bool
}

// Edge is a node with its cursor.
type Edge[T any] struct {
	Cursor string
	Node   T
}

// PageInfo says where a page is in its list.
type PageInfo struct {
	HasNextPage, HasPreviousPage bool
	StartCursor, EndCursor       *string
}

// Len returns how many nodes the page has. A nil page has none.
func (c *Connection[T]) Len() int { return len(OrZero(c).Nodes) }

// Edges returns the nodes with their cursors.
func (c *Connection[T]) Edges() []Edge[T] {
	edges := make([]Edge[T], len(c.Nodes))
	for i, node := range c.Nodes {
		edges[i] = Edge[T]{Cursor: c.Cursor(i), Node: node}
	}
	return edges
}

// PageInfo says where the page is in its list.
func (c *Connection[T]) PageInfo() PageInfo {
	info := PageInfo{HasNextPage: c.HasNextPage, HasPreviousPage: c.HasPreviousPage}
	if len(c.Nodes) > 0 {
		info.StartCursor, info.EndCursor = new(c.Cursor(0)), new(c.Cursor(len(c.Nodes)-1))
	}
	return info
}

// TotalCount counts the whole list.
func (c *Connection[T]) TotalCount(ctx context.Context) (*int, error) {
	count, err := c.Count(ctx)
	if err != nil {
		return nil, err
	}
	return &count, nil
}

// MapConnection converts a page's nodes.
func MapConnection[From, To any](c *Connection[From], convert func(From) To) *Connection[To] {
	nodes := make([]To, len(c.Nodes))
	for i, node := range c.Nodes {
		nodes[i] = convert(node)
	}
	return &Connection[To]{Nodes: nodes, Cursor: c.Cursor, Count: c.Count, HasNextPage: c.HasNextPage, HasPreviousPage: c.HasPreviousPage}
}

// Paginate cuts a page from a list held in memory, in ascending order of a key
// that is unique. The cursor holds the key, so it survives changes to the list.
func Paginate[T any, K cmp.Ordered](all []T, page Page, key func(T) K) (*Connection[T], error) {
	nodes := slices.SortedFunc(slices.Values(all), func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if page.After != "" {
		after, err := DecodeCursor[K](page.After)
		if err != nil {
			return nil, err
		}
		nodes = slices.DeleteFunc(nodes, func(node T) bool { return key(node) <= after })
	}
	return &Connection[T]{
		Nodes:           nodes[:min(page.First, len(nodes))],
		Cursor:          func(i int) string { return EncodeCursor(key(nodes[i])) },
		Count:           func(context.Context) (int, error) { return len(all), nil },
		HasNextPage:     len(nodes) > page.First,
		HasPreviousPage: len(nodes) < len(all),
	}, nil
}

// ErrBadCursor reports an `after` that this list did not give out.
var ErrBadCursor = BadInput("`after` is not a cursor of this list in this order")

// EncodeCursor makes a position opaque.
func EncodeCursor[T any](position T) string {
	encoded, err := json.Marshal(position)
	if err != nil {
		panic(err) // Positions are made of strings and integers.
	}
	return base64.RawURLEncoding.EncodeToString(encoded)
}

// DecodeCursor undoes EncodeCursor.
func DecodeCursor[T any](cursor string) (position T, err error) {
	encoded, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil || json.Unmarshal(encoded, &position) != nil {
		return position, ErrBadCursor
	}
	return position, nil
}
