package limits

import (
	"cmp"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/lexer"
)

// deepBrackets is short of where the parser gives up, with an error that names no setting.
const deepBrackets = 900

// CheckTokens bounds a document before it is parsed.
func CheckTokens(source *ast.Source, limits Limits) error {
	tokens := lexer.New(source)
	for count, open := 1, 0; ; count++ {
		token, err := tokens.ReadToken()
		if err != nil || token.Kind == lexer.EOF {
			return nil //nolint:nilerr // The parser reports it.
		}
		switch token.Kind {
		case lexer.BraceL, lexer.BracketL:
			if open++; open > deepBrackets {
				err = Check(open, limits.Depth, "MAX_DEPTH", "the depth of brackets")
			}
		case lexer.BraceR, lexer.BracketR:
			open--
		case lexer.Name:
			// An alias is repeated for every item of a list.
			err = Check(len(token.Value), limits.NameLength, "MAX_NAME_LENGTH", "the length of a name")
		}
		if err := cmp.Or(Check(count, limits.Tokens, "MAX_TOKENS", "the number of tokens"), err); err != nil {
			return err
		}
	}
}

// CheckShape bounds a document before it is validated, which takes quadratic
// time on some shapes. It writes fragments out and stops at the first limit, so
// its own work is bounded too.
func CheckShape(document *ast.QueryDocument, limits Limits) error {
	s := shape{limits: limits, fragments: map[string]*ast.FragmentDefinition{}, entered: map[string]bool{}}
	for _, fragment := range document.Fragments {
		s.fragments[fragment.Name] = cmp.Or(s.fragments[fragment.Name], fragment)
	}
	for _, operation := range document.Operations {
		for _, variable := range operation.VariableDefinitions {
			s.value(variable.DefaultValue, 0)
			s.directives(variable.Directives)
		}
		root := s.definition(operation.Directives, operation.SelectionSet)
		if operation.Operation == ast.Mutation {
			s.check(len(root.fields), limits.Mutations, "MAX_MUTATIONS", "the number of mutations")
		}
	}
	// The validator visits each fragment by itself as well, used or not.
	for _, fragment := range document.Fragments {
		s.definition(fragment.Directives, fragment.SelectionSet)
	}
	return s.err
}

type shape struct {
	limits    Limits
	fragments map[string]*ast.FragmentDefinition
	entered   map[string]bool

	selections, overlaps, aliases int
	err                           error
}

// place is a position in the answer, where all selections with its path meet.
type place struct {
	fields            map[string]*place
	arrivals, spreads int
}

// nesting is how deep a selection is.
type nesting struct {
	fields int
	// fragments and inline count those entered since the last field.
	fragments, inline int
	introspecting     bool
	typeLists         int
}

func (s *shape) check(amount, limit int, setting, what string) {
	if s.err == nil {
		s.err = Check(amount, limit, setting, what)
	}
}

func (s *shape) count() {
	s.selections++
	s.check(s.selections, s.limits.Selections, "MAX_SELECTIONS", "the size of the document with its fragments written out")
}

// overlap counts comparisons, which the validator repeats for each inline fragment around them.
func (s *shape) overlap(pairs int, in nesting) {
	s.overlaps += pairs * (1 + in.inline)
	s.check(s.overlaps, s.limits.Overlaps, "MAX_OVERLAPS", "the number of overlapping selections")
}

func (s *shape) definition(directives ast.DirectiveList, selections ast.SelectionSet) *place {
	root := &place{}
	s.aliases = 0
	s.directives(directives)
	s.selectionSet(selections, root, nesting{})
	return root
}

func (s *shape) selectionSet(selections ast.SelectionSet, at *place, in nesting) {
	s.check(in.fragments, s.limits.Depth, "MAX_DEPTH", "the depth of fragments")
	for _, selection := range selections {
		if s.count(); s.err != nil {
			return
		}
		inner := in
		inner.fragments++
		switch selection := selection.(type) {
		case *ast.Field:
			s.field(selection, at, in)
		case *ast.InlineFragment:
			inner.inline++
			s.directives(selection.Directives)
			s.selectionSet(selection.SelectionSet, at, inner)
		case *ast.FragmentSpread:
			s.directives(selection.Directives)
			s.overlap(at.spreads, in)
			at.spreads++
			// The validator reports unknown fragments and cycles.
			if fragment := s.fragments[selection.Name]; fragment != nil && !s.entered[fragment.Name] {
				s.entered[fragment.Name] = true
				s.directives(fragment.Directives)
				s.selectionSet(fragment.SelectionSet, at, inner)
				s.entered[fragment.Name] = false
			}
		}
	}
}

func (s *shape) field(field *ast.Field, parent *place, in nesting) {
	before := s.selections
	for _, argument := range field.Arguments {
		s.value(argument.Value, 0)
	}
	at := parent.fields[field.Alias]
	if at == nil {
		if at = (&place{}); parent.fields == nil {
			parent.fields = map[string]*place{}
		}
		parent.fields[field.Alias] = at
	}
	s.overlap(at.arrivals*(1+s.selections-before), in)
	at.arrivals++
	s.directives(field.Directives)

	if field.Alias != field.Name {
		s.aliases++
	}
	inner := nesting{fields: in.fields + 1, introspecting: in.introspecting, typeLists: in.typeLists}
	switch field.Name {
	case "__schema", "__type":
		inner.introspecting = true
	case "fields", "inputFields", "interfaces", "possibleTypes":
		if in.introspecting {
			inner.typeLists++
		}
	}
	s.check(s.aliases, s.limits.Aliases, "MAX_ALIASES", "the number of aliases")
	s.check(inner.fields, s.limits.Depth, "MAX_DEPTH", "the depth of fields")
	s.check(inner.typeLists, s.limits.IntrospectionDepth, "MAX_INTROSPECTION_DEPTH", "the depth of introspection")
	s.selectionSet(field.SelectionSet, at, inner)
}

func (s *shape) directives(directives ast.DirectiveList) {
	for _, directive := range directives {
		s.count()
		for _, argument := range directive.Arguments {
			s.value(argument.Value, 0)
			if argument.Name == "label" {
				s.check(len(argument.Value.Raw), s.limits.NameLength, "MAX_NAME_LENGTH", "the length of a label")
			}
		}
	}
}

func (s *shape) value(value *ast.Value, depth int) {
	if value == nil || s.err != nil {
		return
	}
	s.count()
	s.check(depth, s.limits.Depth, "MAX_DEPTH", "the depth of an argument")
	for _, child := range value.Children {
		s.value(child.Value, depth+1)
	}
}
