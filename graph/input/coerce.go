package input

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// The values that only a document can hold. Its other values have the types of decoded JSON.
type (
	variable     string
	enumLiteral  string
	floatLiteral string
)

// coercion is the specification's input coercion.
type coercion struct {
	*Reader
	// literal is whether the value is written in the document.
	literal bool
	// variables are coerced already, and nil before a request gives them.
	variables map[string]any
	// source is set while a document's literals are checked.
	source source
}

func valueOf(literal *ast.Value) any {
	switch literal.Kind {
	case ast.Variable:
		return variable(literal.Raw)
	case ast.IntValue:
		return json.Number(literal.Raw)
	case ast.FloatValue:
		return floatLiteral(literal.Raw)
	case ast.EnumValue:
		return enumLiteral(literal.Raw)
	case ast.BooleanValue:
		return literal.Raw == "true"
	case ast.NullValue:
		return nil
	case ast.ListValue:
		items := make([]any, len(literal.Children))
		for i, child := range literal.Children {
			items[i] = valueOf(child.Value)
		}
		return items
	case ast.ObjectValue:
		fields := make(map[string]any, len(literal.Children))
		for _, child := range literal.Children {
			fields[child.Name] = valueOf(child.Value)
		}
		return fields
	default:
		return literal.Raw
	}
}

// coerce returns a value in the form that gqlgen reads. An input object's absent
// fields stay absent, since gqlgen gives them their defaults.
func (c coercion) coerce(t *ast.Type, given any) (any, *Error) {
	if name, ok := given.(variable); ok {
		// Validation has checked its type, which leaves only an explicit null.
		if coerced, set := c.variables[string(name)]; set && coerced == nil && t.NonNull {
			return nil, errorf("$%s is null, where %s is required", name, t)
		}
		return nil, nil
	}
	switch definition := c.Schema.Types[t.NamedType]; {
	case given == nil && t.NonNull:
		return nil, errorf("%s must not be null", t)
	case given == nil:
		return nil, nil
	case t.Elem != nil:
		return c.list(t.Elem, given)
	case definition.Kind == ast.InputObject:
		return c.object(definition, given)
	case definition.Kind == ast.Enum:
		return c.enum(definition, given)
	default:
		return c.scalar(definition.Name, given)
	}
}

func (c coercion) list(item *ast.Type, given any) (any, *Error) {
	items, ok := given.([]any)
	if !ok {
		only, err := c.coerce(item, given)
		return []any{only}, err
	}
	coerced := make([]any, len(items))
	for i := range items {
		var err *Error
		if coerced[i], err = c.coerce(item, items[i]); err != nil {
			return nil, err.within(ast.PathIndex(i))
		}
	}
	return coerced, nil
}

func (c coercion) object(definition *ast.Definition, given any) (any, *Error) {
	fields, ok := given.(map[string]any)
	if !ok {
		return nil, errorf("%s must be an object", definition.Name)
	}
	var unknown []string
	for name := range fields {
		if definition.Fields.ForName(name) == nil {
			unknown = append(unknown, name)
		}
	}
	if unknown != nil {
		return nil, errorf("%s has no field %.80q", definition.Name, slices.Min(unknown))
	}
	coerced := make(map[string]any, len(fields))
	for _, field := range definition.Fields {
		var err *Error
		if given, set := fields[field.Name]; set {
			coerced[field.Name], err = c.coerce(field.Type, given)
		} else if field.Type.NonNull && field.DefaultValue == nil {
			err = errorf("a value of type %s is required", field.Type)
		}
		if err != nil {
			return nil, err.within(ast.PathName(field.Name))
		}
	}
	return coerced, nil
}

func (c coercion) enum(definition *ast.Definition, given any) (any, *Error) {
	name, ok := given.(string)
	if c.literal {
		literal, bare := given.(enumLiteral)
		name, ok = string(literal), bare
	}
	switch {
	case !ok:
		return nil, errorf("%s must be the name of one of its values, without quotes in a document", definition.Name)
	case definition.EnumValues.ForName(name) == nil:
		return nil, errorf("%.80s is not a valid %s", name, definition.Name)
	default:
		return name, nil
	}
}

func (c coercion) scalar(name string, given any) (any, *Error) {
	text, isText := given.(string)
	switch name {
	case "String":
		return text, unless(isText, "a String must be text in quotes")
	case "Boolean":
		truth, ok := given.(bool)
		return truth, unless(ok, "a Boolean must be true or false")
	case "Int":
		number, ok := wholeNumber(given)
		return int64(number), unless(ok && math.MinInt32 <= number && number <= math.MaxInt32, "an Int must be a whole number of 32 bits, without quotes")
	case "Float":
		if literal, ok := given.(floatLiteral); ok {
			given = json.Number(literal)
		}
		digits, _ := given.(json.Number)
		number, err := digits.Float64()
		return number, unless(err == nil, "a Float must be a finite number, without quotes")
	case "ID":
		if digits, ok := given.(json.Number); ok && !strings.ContainsAny(string(digits), ".eE") {
			text = string(digits)
		} else if number, ok := wholeNumber(given); ok {
			text = strconv.FormatFloat(number, 'f', 0, 64)
		} else if !isText {
			return nil, errorf("an ID must be a string or a whole number")
		}
	}
	if err := c.Scalars[name](text); err != nil {
		return nil, &Error{cause: err}
	}
	return text, nil
}

// wholeNumber takes 2.0 from JSON, which has one kind of number, but not from a document.
func wholeNumber(given any) (float64, bool) {
	digits, _ := given.(json.Number)
	number, err := digits.Float64()
	return number, err == nil && number == math.Trunc(number)
}

// Error is a value that cannot be coerced.
type Error struct {
	path  ast.Path
	cause error
}

func (e *Error) Error() string { return e.path.String() + ": " + e.cause.Error() }

func (e *Error) Unwrap() error { return e.cause }

func (e *Error) within(path ...ast.PathElement) *Error {
	e.path = append(path, e.path...)
	return e
}

func errorf(format string, args ...any) *Error { return &Error{cause: value.BadInput(format, args...)} }

func unless(ok bool, message string) *Error {
	if ok {
		return nil
	}
	return errorf("%s", message)
}
