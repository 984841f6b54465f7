package direct

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// maxPooledBytes keeps one large response from holding its memory for good.
const maxPooledBytes = 64 << 10

var (
	errNull = errors.New("a value that must not be null is null")
	writers = sync.Pool{New: func() any { return new(writer) }}
)

// writer writes a part that is complete. Its methods report whether they wrote a
// value; where they did not, the nearest place that may be null becomes null.
type writer struct {
	*execution
	out  bytes.Buffer
	path []pathElement
	// callErrors holds gqlgen's errors by the number of their call, and under 0 those that name none.
	callErrors map[int]gqlerror.List
	errors     gqlerror.List
	// announced lists the deferred fragments of the objects that were written.
	announced []target
}

// pathElement is a response key, or without one a list index.
type pathElement struct {
	key   string
	index int
}

func (e *execution) newWriter() *writer {
	w := writers.Get().(*writer)
	w.execution = e
	for _, err := range graphql.GetErrors(e.ctx) {
		if w.callErrors == nil {
			w.callErrors = map[int]gqlerror.List{}
		}
		var call ast.PathIndex
		if len(err.Path) > 0 {
			call, _ = err.Path[0].(ast.PathIndex)
		}
		w.callErrors[int(call)] = append(w.callErrors[int(call)], err)
	}
	return w
}

func (w *writer) release() {
	if w.out.Reset(); w.out.Cap() <= maxPooledBytes {
		*w = writer{out: w.out, path: w.path[:0]}
		writers.Put(w)
	}
}

// nullable writes null in place of what write could not finish.
func (w *writer) nullable(write func() bool) {
	start, announced := w.out.Len(), len(w.announced)
	if !write() {
		w.out.Truncate(start)
		w.out.WriteString("null")
		w.announced = w.announced[:announced]
	}
}

// object writes the object at an index of a visit's batch. v may be nil if the plan is plain.
func (w *writer) object(plan *objectPlan, v *visit, object any, index int) bool {
	for _, fragment := range plan.deferred {
		w.announced = append(w.announced, target{fragment, v.batch, index, slices.Clone(w.path)})
	}
	ok := true
	w.out.WriteByte('{')
	for i := range plan.fields {
		if i > 0 {
			w.out.WriteByte(',')
		}
		f, s, errorsBefore := &plan.fields[i], slot{}, len(w.errors)
		if !plan.plain {
			s = v.slots[i]
		}
		w.out.WriteString(f.key)
		w.path = append(w.path, pathElement{key: f.Alias})
		ok = w.typed(f, f.Definition.Type, errorsBefore, func() bool { return w.field(plan, f, s, object, index) }) && ok
		w.path = w.path[:len(w.path)-1]
	}
	w.out.WriteByte('}')
	return ok
}

// typed applies a type's nullability to what write gives.
func (w *writer) typed(f *field, t *ast.Type, errorsBefore int, write func() bool) bool {
	if !t.NonNull {
		w.nullable(write)
		return true
	}
	ok := write()
	if !ok && len(w.errors) == errorsBefore {
		w.fail(f, errNull)
	}
	return ok
}

func (w *writer) field(plan *objectPlan, f *field, s slot, object any, index int) bool {
	switch {
	case s.column != nil:
		if s.column.firstCall > 0 {
			w.report(w.callErrors[s.column.firstCall+index])
		}
		return w.value(f, f.Definition.Type, s.column.values[index], s.below)
	case f.inline != nil:
		return w.value(f, f.Definition.Type, w.read(plan.typ, f, object), nil)
	case f.Name == "__typename":
		WriteString(&w.out, plan.name)
		return true
	default:
		return w.leaf(f, func() { plan.typ.Write(&w.out, f.Name, object) })
	}
}

func (w *writer) value(f *field, t *ast.Type, v Value, below []visit) bool {
	switch {
	case v.typeName != "" && f.inline != nil:
		return w.object(f.inline, nil, v.content, 0)
	case v.typeName != "":
		return w.object(below[v.batch].plan, &below[v.batch], v.content, int(v.index))
	case v.owner != nil:
		return w.leaf(f, func() { v.owner.Write(&w.out, f.Name, v.content) })
	case v.items != nil:
		ok := true
		WriteList(&w.out, len(v.items), func(i int) {
			w.path = append(w.path, pathElement{index: i})
			ok = w.typed(f, t.Elem, len(w.errors), func() bool { return w.value(f, t.Elem, v.items[i], below) }) && ok
			w.path = w.path[:len(w.path)-1]
		})
		return ok
	}
	switch content := v.content.(type) {
	case graphql.Marshaler:
		return w.leaf(f, func() { content.MarshalGQL(&w.out) })
	case error:
		w.fail(f, content)
	}
	return false
}

func (w *writer) leaf(f *field, write func()) (ok bool) {
	defer func() {
		if cause := recover(); cause != nil {
			w.fail(f, w.op.RecoverFunc(w.ctx, cause))
		}
	}()
	start := w.out.Len()
	write()
	return string(w.out.Bytes()[start:]) != "null"
}

// report adds a call's errors, with the path of the present field in place of the call's number and key.
func (w *writer) report(errs gqlerror.List) {
	for _, err := range errs {
		shown := *err
		shown.Path = append(pathOf(w.path), err.Path[min(2, len(err.Path)):]...)
		w.errors = append(w.errors, &shown)
	}
}

func (w *writer) fail(f *field, err error) {
	if w.ctx.Err() != nil && errors.Is(err, errNull) {
		return // The call was never made.
	}
	located := gqlerror.WrapPath(pathOf(w.path), err)
	located.Locations = []gqlerror.Location{{Line: f.Position.Line, Column: f.Position.Column}}
	w.errors = append(w.errors, present(w.ctx, located)...)
}

// present passes an error through the operation's presenter.
func present(ctx context.Context, err error) gqlerror.List {
	ctx = graphql.WithFreshResponseContext(ctx)
	graphql.AddError(ctx, err)
	return graphql.GetErrors(ctx)
}

func pathOf(elements []pathElement) ast.Path {
	path := make(ast.Path, len(elements))
	for i, element := range elements {
		if path[i] = ast.PathName(element.key); element.key == "" {
			path[i] = ast.PathIndex(element.index)
		}
	}
	return path
}
