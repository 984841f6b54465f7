package input

import (
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// Variables coerces a request's variables, and checks every argument that takes
// one. After it, no argument of the operation can fail to be read.
func (r *Reader) Variables(operation *ast.OperationDefinition, given map[string]any) (map[string]any, error) {
	variables, anyNull := make(map[string]any, len(operation.VariableDefinitions)), false
	for _, definition := range operation.VariableDefinitions {
		c, name := coercion{Reader: r}, definition.Variable
		value, set := given[name]
		if !set && definition.DefaultValue != nil {
			value, set, c.literal = valueOf(definition.DefaultValue), true, true
		}
		var err *Error
		if set {
			variables[name], err = c.coerce(definition.Type, value)
			anyNull = anyNull || value == nil
		} else if definition.Type.NonNull {
			err = errorf("a value of type %s is required", definition.Type)
		}
		if err != nil {
			return nil, located(err.within(ast.PathName("variable"), ast.PathName(name)), definition.Position)
		}
	}
	if !anyNull {
		return variables, nil
	}
	// A variable with a default is allowed in a non-null position, but an explicit null is not.
	if err := (coercion{Reader: r, literal: true, variables: variables}).selections(operation.SelectionSet); err != nil {
		return nil, err
	}
	return variables, nil
}

// checkLiterals coerces every value in a document that is otherwise valid.
func (r *Reader) checkLiterals(document *ast.QueryDocument, query string) error {
	c := coercion{Reader: r, literal: true, source: source(query + " ")}
	for _, operation := range document.Operations {
		for _, definition := range operation.VariableDefinitions {
			if definition.DefaultValue == nil {
				continue
			}
			if err := c.source.correct(definition.DefaultValue); err != nil {
				return err
			}
			if _, err := c.coerce(definition.Type, valueOf(definition.DefaultValue)); err != nil {
				return located(err.within(ast.PathName("variable"), ast.PathName(definition.Variable)), definition.Position)
			}
		}
		if err := c.selections(operation.SelectionSet); err != nil {
			return err
		}
	}
	for _, fragment := range document.Fragments {
		if len(fragment.VariableDefinition) > 0 {
			return syntaxError(fragment.Position, "A fragment must not define variables.")
		}
		if err := c.selections(fragment.SelectionSet); err != nil {
			return err
		}
	}
	return nil
}

// selections checks arguments. With variables it follows fragment spreads, and
// leaves out what is skipped. Without, it also prepares the literals for gqlgen.
func (c coercion) selections(selections ast.SelectionSet) error {
	for _, selection := range selections {
		var directives ast.DirectiveList
		var below ast.SelectionSet
		switch s := selection.(type) {
		case *ast.Field:
			directives, below = s.Directives, s.SelectionSet
		case *ast.InlineFragment:
			directives, below = s.Directives, s.SelectionSet
		case *ast.FragmentSpread:
			if directives = s.Directives; c.variables != nil {
				below = s.Definition.SelectionSet
			}
		}
		if c.variables != nil && c.condition(directives, "skip") == true {
			continue
		}
		for _, directive := range directives {
			if err := c.arguments(directive.Definition.Arguments, directive.Arguments, ast.PathName("@"+directive.Name)); err != nil {
				return err
			}
		}
		if c.variables != nil && c.condition(directives, "include") == false {
			continue
		}
		if field, ok := selection.(*ast.Field); ok {
			if err := c.arguments(field.Definition.Arguments, field.Arguments); err != nil {
				return err
			}
		}
		if err := c.selections(below); err != nil {
			return err
		}
	}
	return nil
}

func (c coercion) condition(directives ast.DirectiveList, name string) any {
	if directive := directives.ForName(name); directive != nil {
		return directive.ArgumentMap(c.variables)["if"]
	}
	return nil
}

func (c coercion) arguments(definitions ast.ArgumentDefinitionList, arguments ast.ArgumentList, path ...ast.PathElement) error {
	for _, argument := range arguments {
		if c.source != nil {
			if err := c.source.correct(argument.Value); err != nil {
				return err
			}
		}
		if _, err := c.coerce(definitions.ForName(argument.Name).Type, valueOf(argument.Value)); err != nil {
			return located(err.within(append(path, ast.PathName(argument.Name))...), argument.Position)
		}
		if c.variables == nil {
			normalize(argument.Value)
		}
	}
	return nil
}

// normalize corrects how gqlparser evaluates a literal.
func normalize(literal *ast.Value) {
	// It would take a default from here, which in a shared fragment is that of the document's last operation.
	literal.VariableDefinition = nil
	// It reads every integer into 64 bits.
	switch {
	case literal.Kind != ast.IntValue:
	case literal.Definition.Name == "ID":
		literal.Kind = ast.StringValue
	case literal.Definition.Name == "Float":
		literal.Kind = ast.FloatValue
	}
	for _, child := range literal.Children {
		normalize(child.Value)
	}
}

func located(err *Error, at *ast.Position) error {
	return &gqlerror.Error{Err: err, Message: err.Error(), Locations: []gqlerror.Location{{Line: at.Line, Column: at.Column}}}
}
