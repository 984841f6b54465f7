package graph

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	null      = json.RawMessage("null")
	errHungUp = value.Errorf(value.CodeInternal, "the client has hung up")
)

// patch adds deferred fields to an object that the client has.
type patch struct {
	Data   json.RawMessage `json:"data"`
	Path   ast.Path        `json:"path"`
	Label  string          `json:"label,omitempty"`
	Errors gqlerror.List   `json:"errors,omitempty"`
}

// patcher mends gqlgen's deferred results. gqlgen writes null for a field that is
// still to come, which a client would show and cache. It also sends results before
// the object that they belong to, and for objects that an error has removed.
type patcher struct {
	labels map[string]string
	// inPlace holds the paths of the fields that were certainly not deferred.
	inPlace sync.Map
	// gaps holds, by their paths, the objects that were sent with fields left out.
	gaps map[string]*gap
	// early holds, by their paths, the results whose objects have not been sent.
	early map[string][]patch
	ready []patch
}

type gap struct {
	path ast.Path
	// missing holds the nulls that were left out.
	missing map[string]json.RawMessage
}

// newPatcher watches the operation's fields, and starts no more of them once client ends.
func newPatcher(client context.Context, op *operation) *patcher {
	p := &patcher{labels: op.labels, gaps: map[string]*gap{}, early: map[string][]patch{}}
	resolve := op.ResolverMiddleware
	op.ResolverMiddleware = func(ctx context.Context, next graphql.Resolver) (any, error) {
		if client.Err() != nil {
			return nil, errHungUp
		}
		field := graphql.GetFieldContext(ctx)
		if path := field.Path(); len(path) == 1 || !field.Field.IsDeferred() || !field.IsResolver && !field.IsMethod {
			p.inPlace.Store(path.String(), true)
		}
		return resolve(ctx, next)
	}
	return p
}

// begin returns the first part's data.
func (p *patcher) begin(data json.RawMessage) json.RawMessage { return p.rewrite(data, nil, false) }

// add takes a deferred result, and returns those that can now be sent, in order.
func (p *patcher) add(response *graphql.Response) (ready []patch) {
	if response == nil || response.Data == nil {
		return nil
	}
	at := response.Path.String()
	p.early[at] = append(p.early[at], patch{response.Data, response.Path, p.labels[response.Label], response.Errors})
	p.wake(at)
	// Rewriting one can make others ready.
	for i := 0; i < len(p.ready); i++ {
		next := p.ready[i]
		if bytes.Equal(next.Data, null) { // A field that must not be null has failed.
			clear(p.gaps[next.Path.String()].missing)
		}
		next.Data = p.rewrite(next.Data, next.Path, true)
		ready = append(ready, next)
	}
	p.ready = nil
	return ready
}

func (p *patcher) wake(at string) {
	if p.gaps[at] != nil {
		p.ready = append(p.ready, p.early[at]...)
		delete(p.early, at)
	}
}

// finish returns the nulls that were left out and proved real.
func (p *patcher) finish() (nulls []patch) {
	for _, at := range slices.Sorted(maps.Keys(p.gaps)) {
		if g := p.gaps[at]; len(g.missing) > 0 {
			nulls = append(nulls, patch{Data: marshal(g.missing), Path: append(ast.Path{}, g.path...)})
		}
	}
	return nulls
}

// rewrite leaves out the nulls that may stand for deferred fields, and keeps the
// order of the rest. fills says that data is a result for the gap at path.
func (p *patcher) rewrite(data json.RawMessage, path ast.Path, fills bool) json.RawMessage {
	object := data[0] == '{'
	if !object && data[0] != '[' || !fills && !bytes.Contains(data, null) {
		return data
	}
	var items [][]byte
	// gqlgen has just written this JSON, so decoding cannot fail.
	decoder := json.NewDecoder(bytes.NewReader(data))
	_, _ = decoder.Token()
	for i := 0; decoder.More(); i++ {
		var item json.RawMessage
		if !object {
			_ = decoder.Decode(&item)
			items = append(items, p.rewrite(item, append(slices.Clip(path), ast.PathIndex(i)), false))
			continue
		}
		token, _ := decoder.Token()
		name, _ := token.(string)
		_ = decoder.Decode(&item)
		inner := append(slices.Clip(path), ast.PathName(name))
		if fills {
			delete(p.gaps[path.String()].missing, name)
		} else if bytes.Equal(item, null) && p.leaveOut(path, name, inner) {
			continue
		}
		items = append(items, slices.Concat(marshal(name), []byte(":"), p.rewrite(item, inner, false)))
	}
	return slices.Concat(data[:1], bytes.Join(items, []byte(",")), data[len(data)-1:])
}

func (p *patcher) leaveOut(object ast.Path, name string, field ast.Path) bool {
	if _, certain := p.inPlace.Load(field.String()); certain || len(object) == 0 {
		return false
	}
	at := object.String()
	if p.gaps[at] == nil {
		p.gaps[at] = &gap{object, map[string]json.RawMessage{}}
	}
	p.gaps[at].missing[name] = null
	p.wake(at)
	return true
}
