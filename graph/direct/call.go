package direct

import "github.com/99designs/gqlgen/graphql"

// arguments reads those of a field that is called, once for all objects.
func (e *execution) arguments(typeName string, f *field) (map[string]any, error) {
	if f.delegated || len(f.Definition.Arguments) == 0 {
		return nil, nil
	}
	if f.arguments != nil && f.arguments.Load() != nil {
		return *f.arguments.Load(), nil
	}
	arguments, err := e.fields.Arguments(e.ctx, typeName, f.Name, f.ArgumentMap(e.op.Variables))
	if f.arguments != nil && err == nil {
		f.arguments.Store(&arguments)
	}
	return arguments, err
}

// call runs a column's field for one object.
func (e *execution) call(c *column, i int) (v Value) {
	if c.ctx.Err() != nil {
		return Value{} // Nobody will read the response.
	}
	defer e.recoverInto(&v)
	f, parent := c.field, c.parent
	if f.delegated {
		ctx := graphql.WithFieldContext(c.ctx, &graphql.FieldContext{Index: new(c.firstCall + i)})
		result := e.fields.Delegate(ctx, parent.typeName, f.CollectedField, parent.objects[i])
		if objects, ok := result.(*captured); ok {
			return parent.typ.Read(f.Name, objects.result)
		}
		return Value{content: result}
	}
	switch result, err := e.fields.Call(c.ctx, parent.typeName, f.Name, parent.objects[i], c.arguments); {
	case err != nil:
		return Value{content: err}
	case result == nil:
		return Value{}
	case f.below == nil:
		return Value{content: result, owner: parent.typ}
	default:
		return parent.typ.Read(f.Name, result)
	}
}

func (e *execution) read(t *Type, f *field, source any) (v Value) {
	defer e.recoverInto(&v)
	return t.Read(f.Name, source)
}

// recoverInto makes a panic the error of its field.
func (e *execution) recoverInto(v *Value) {
	if cause := recover(); cause != nil {
		*v = Value{content: e.op.RecoverFunc(e.ctx, cause)}
	}
}
