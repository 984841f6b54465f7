package mediafinanz

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors"
)

// Delivery is a Batch whose entries were read one by one. Keep those that are
// unreadable before you commit it, or they are lost.
type Delivery[T any] struct {
	Batch[T]
	Unreadable []connectors.Unreadable
}

// readDelivery reads a feed's list, which comes as an array or as a repeated
// element. isEntry distinguishes an entry from an array.
func readDelivery[T any](answer reader, list string, isEntry func(*element) bool, read func(reader) T) (d Delivery[T]) {
	r := answer.resultRecord("transactionId", list)
	for _, child := range r.children {
		if child.name != list {
			continue
		}
		items := child.children
		if isEntry(child) {
			items = []*element{child}
		} else if entered := r.enter(child); len(items) == 0 && !entered.blank() {
			entered.reject("is no list")
		}
		for _, item := range items {
			if item.null || item.href == "" && len(item.children) == 0 && strings.TrimSpace(item.text) == "" {
				continue
			}
			if entry, err := readEntry(item, read); err == nil {
				d.Entries = append(d.Entries, entry)
			} else {
				d.Unreadable = append(d.Unreadable, connectors.Unreadable{Raw: item.xml(), Problem: err.Error()})
			}
		}
	}
	id := r.child("transactionId")
	if len(d.Entries)+len(d.Unreadable) > 0 {
		id = id.required()
	}
	d.TransactionID = id.token()
	return d
}

func readEntry[T any](e *element, read func(reader) T) (entry T, err error) {
	entry = read(reader{err: &err}.enter(e))
	return entry, err
}

// parseEntry parses one entry's XML. With an error, it also returns the values that are readable.
func parseEntry[T any](raw []byte, read func(reader) T) (entry T, _ error) {
	e, err := parseBody(raw)
	if err == nil {
		entry, err = readEntry(e, read)
	}
	if err != nil {
		return entry, &connectors.Unreadable{Raw: raw, Problem: err.Error()}
	}
	return entry, nil
}

// callStrict reads a feed, and fails if an entry is unreadable, since committing the batch would lose it.
func callStrict[T any](ctx context.Context, c *Client, function string, read func(reader) Delivery[T]) (Batch[T], error) {
	return call(ctx, c, function, func(answer reader) Batch[T] {
		d := read(answer)
		if len(d.Unreadable) > 0 {
			answer.fail(errors.New(d.Unreadable[0].Problem))
		}
		return d.Batch
	})
}

func hasAny(fields ...string) func(*element) bool {
	return func(e *element) bool { return slices.ContainsFunc(fields, reader{element: e}.has) }
}

// xml writes the element with its references followed.
func (e *element) xml() []byte {
	document := etree.NewDocument()
	document.WriteSettings.CanonicalText = true
	e.addTo(&document.Element)
	raw, _ := document.WriteToBytes() // Writing to memory does not fail.
	return raw
}

func (e *element) addTo(parent *etree.Element) {
	added := parent.CreateElement(e.name)
	if e.null {
		added.CreateAttr("nil", "true")
	}
	if e.href != "" {
		added.CreateAttr("href", e.href)
	}
	added.SetText(e.text)
	for _, child := range e.children {
		child.addTo(added)
	}
}
