package entervo

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors"
)

var errOtherObject = errors.New("the answer is about another object than the one asked for")

// call is a request being built. It keeps the first validation error, which send returns without sending.
type call struct {
	op, method, path string
	query            url.Values
	body             *etree.Element
	err              error

	write bool
	// creates marks the creation of a single record.
	creates bool
	// rows counts the rows of a write that entervo may apply one by one.
	rows int
	// privileged marks an operation for which the account needs service rights.
	privileged bool
}

// newCall returns a call whose path has the ids in place of its %d verbs.
func newCall[ID int | int64](op, method, path string, ids ...ID) *call {
	c := &call{op: op, method: method, query: url.Values{}, write: method != http.MethodGet}
	arguments := make([]any, len(ids))
	for i, id := range ids {
		c.require(id > 0, "id", "must be positive")
		arguments[i] = id
	}
	c.path = fmt.Sprintf(path, arguments...)
	return c
}

// plainCall returns a call whose path has no id.
func plainCall(op, method, path string) *call { return newCall[int](op, method, path) }

func (c *call) require(ok bool, field, problem string) {
	if !ok && c.err == nil {
		c.err = &InputError{Field: field, Problem: problem}
	}
}

// send makes the call and hands the root element of a successful answer to
// read. The element is nil for 204; a nil read ignores the body.
func (c *Client) send(ctx context.Context, call *call, read func(*etree.Element) error) error {
	if call.err != nil {
		return &connectors.Error{Vendor: Vendor, Op: call.op, Class: connectors.Refused, Err: call.err}
	}
	request, err := c.request(call)
	if err != nil {
		return &connectors.Error{Vendor: Vendor, Op: call.op, Class: connectors.Refused, Err: err}
	}
	return c.http.Do(ctx, request, func(response *connectors.Response) error {
		root, err := parse(response.Body)
		switch {
		case response.Status/100 != 2 || isErrorDocument(root):
			return call.failure(response.Status, root)
		case read == nil:
			return nil
		case response.Status == http.StatusNoContent:
			return read(nil)
		case err != nil:
			return err
		}
		return read(root)
	})
}

func (c *Client) request(call *call) (connectors.Request, error) {
	if c.instanceID != 0 {
		call.query.Set("instanceId", strconv.Itoa(c.instanceID))
	}
	request := connectors.Request{
		Op: call.op, Method: call.method, URL: c.base + call.path, Host: c.host, Write: call.write,
		Header: http.Header{
			"Accept":        {"application/xml"},
			"Authorization": {c.authorization},
			"Date":          {time.Now().UTC().Format(http.TimeFormat)},
		},
	}
	if len(call.query) > 0 {
		request.URL += "?" + call.query.Encode()
	}
	if call.method == http.MethodPost || call.method == http.MethodPut {
		request.Header.Set("Content-Type", "application/xml")
	}
	var err error
	if call.body != nil {
		request.Body, err = serialise(call.body)
	}
	return request, err
}

// sendForOne sends a call whose answer is one record, under any of the given root elements. If
// wanted is not nil, it checks that this is the requested record.
func sendForOne[T any](ctx context.Context, c *Client, call *call, wanted func(*T) bool, roots ...string) (*T, error) {
	var record *T
	err := c.send(ctx, call, func(root *etree.Element) (err error) {
		if err := expectRoot(root, roots...); err != nil {
			return err
		}
		record, err = decodeWanted(c, root, wanted)
		return err
	})
	return record, err
}

func decodeWanted[T any](c *Client, element *etree.Element, wanted func(*T) bool) (*T, error) {
	record, err := decode[T](element, c.location)
	if err != nil {
		return nil, err
	}
	if wanted != nil && !wanted(&record) {
		return nil, errOtherObject
	}
	return &record, nil
}

// sendForList sends a call whose answer is a list, or 204 for an empty one.
func sendForList[T any](ctx context.Context, c *Client, call *call, rootName, itemName string) ([]T, error) {
	var records []T
	err := c.send(ctx, call, func(root *etree.Element) error {
		if root == nil {
			return nil
		}
		if err := expectRoot(root, rootName); err != nil {
			return err
		}
		for _, item := range root.SelectElements(itemName) {
			record, err := decode[T](item, c.location)
			if err != nil {
				return err
			}
			records = append(records, record)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}

// expectRoot checks the root element's name, so that a proxy's page does not pass as an empty record.
func expectRoot(root *etree.Element, names ...string) error {
	if root == nil || !slices.Contains(names, root.Tag) {
		return fmt.Errorf("the answer is not a <%s> document", names[0])
	}
	return nil
}
