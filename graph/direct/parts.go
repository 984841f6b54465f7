package direct

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// target is an object that the client has, and a fragment that it still lacks.
type target struct {
	fragment *deferredFragment
	batch    *batch
	index    int
	path     []pathElement
}

// deferredPart is one deferred fragment for the objects of one batch.
type deferredPart struct {
	part
	visit   *visit
	targets []target
}

// patch is a deferred fragment's data for one object, in the format of deferSpec=20220824.
type patch struct {
	Data   json.RawMessage `json:"data"`
	Path   ast.Path        `json:"path"`
	Label  string          `json:"label,omitempty"`
	Errors gqlerror.List   `json:"errors,omitempty"`
}

// respond writes the root object, and starts on what it defers.
func (e *execution) respond(root *visit) *graphql.Response {
	w := e.newWriter()
	defer w.release()
	w.nullable(func() bool { return w.object(root.plan, root, nil, 0) })
	response := &graphql.Response{Data: bytes.Clone(w.out.Bytes()), Errors: append(w.errors, w.callErrors[0]...)}
	if len(w.announced) > 0 {
		response.HasNext = new(e.startDeferred(w.announced))
	}
	return response
}

// nextPatches waits for a deferred fragment, and returns nil if none is left.
func (e *execution) nextPatches() *graphql.Response {
	d := e.takeComplete()
	if d == nil {
		return nil
	}
	w := e.newWriter()
	defer w.release()
	patches := make([]patch, len(d.targets))
	for i, t := range d.targets {
		w.out.Reset()
		w.path, w.errors = append(w.path[:0], t.path...), nil
		w.nullable(func() bool { return w.object(d.visit.plan, d.visit, t.batch.objects[t.index], t.index) })
		patches[i] = patch{bytes.Clone(w.out.Bytes()), pathOf(t.path), t.fragment.label, w.errors}
	}
	data, err := json.Marshal(patches)
	if err != nil {
		panic(err) // A scalar has written something other than JSON.
	}
	return &graphql.Response{Data: data, HasNext: new(e.startDeferred(w.announced))}
}

// startDeferred reports whether any fragment is still to be sent.
func (e *execution) startDeferred(targets []target) bool {
	type key struct {
		fragment *deferredFragment
		batch    *batch
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	started := map[key]*deferredPart{}
	for _, t := range targets {
		d := started[key{t.fragment, t.batch}]
		if d == nil {
			plan := e.plan.object(&t.fragment.place, t.batch.typeName, e.op.Variables)
			d = &deferredPart{part: part{ctx: e.ctx}, visit: newVisit(plan, t.batch)}
			started[key{t.fragment, t.batch}], e.deferred = d, append(e.deferred, d)
			e.start(&d.part, d.visit, 0, len(plan.fields))
		}
		d.targets = append(d.targets, t)
	}
	e.keepSpare()
	return len(e.deferred) > 0
}

// takeComplete makes no call itself, which might keep it while another fragment is ready.
func (e *execution) takeComplete() *deferredPart {
	e.mu.Lock()
	defer e.mu.Unlock()
	for len(e.deferred) > 0 {
		if i := slices.IndexFunc(e.deferred, func(d *deferredPart) bool { return d.pending == 0 }); i >= 0 {
			d := e.deferred[i]
			e.deferred = slices.Delete(e.deferred, i, i+1)
			return d
		}
		e.changed.Wait()
	}
	return nil
}
