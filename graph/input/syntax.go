package input

import (
	"math"
	"regexp"
	"strings"

	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

var (
	// escape matches a surrogate pair, half of one (as the group), or the start of any other escape sequence.
	escape = regexp.MustCompile(`(?i)\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f]..)|.)`)
	// blockText unifies line breaks, and resolves a block string's only escape sequence.
	blockText = strings.NewReplacer("\r\n", "\n", "\r", "\n", `\"""`, `"""`)
	// gluedToNumber matches a character that must not come right after a number.
	gluedToNumber = regexp.MustCompile(`[A-Za-z_.]`)
)

// source is a document's text, with a space added at its end. gqlparser's positions count runes.
type source []rune

// correct follows the specification where gqlparser reads a literal differently.
func (s source) correct(literal *ast.Value) error {
	at := literal.Position
	switch literal.Kind {
	case ast.IntValue, ast.FloatValue:
		if gluedToNumber.MatchString(string(s[at.End])) {
			return syntaxError(at, "Invalid number, expected digit but got: %q.", s[at.End])
		}
	case ast.StringValue:
		if strings.ContainsRune(literal.Raw, '\ufffd') && hasLoneSurrogate(string(s[at.Start:at.End])) {
			return syntaxError(at, "Invalid Unicode escape sequence: half of a surrogate pair.")
		}
	case ast.BlockValue:
		if s[at.End] == '"' {
			return syntaxError(at, "A block string must end with exactly three quotes.")
		}
		literal.Raw = blockString(string(s[at.Start+3 : at.End-3]))
	}
	for _, child := range literal.Children {
		if err := s.correct(child.Value); err != nil {
			return err
		}
	}
	return nil
}

func hasLoneSurrogate(text string) bool {
	for match := escape.FindStringSubmatchIndex(text); match != nil; match = escape.FindStringSubmatchIndex(text) {
		if match[2] >= 0 {
			return true
		}
		text = text[match[1]:]
	}
	return false
}

// blockString is the specification's BlockStringValue. gqlparser wrongly counts
// the first line when it looks for the common indentation.
func blockString(raw string) string {
	lines := strings.Split(blockText.Replace(raw), "\n")
	indent, first, end := math.MaxInt, len(lines), 0
	for i, line := range lines {
		if text := strings.TrimLeft(line, " \t"); text != "" {
			if first, end = min(first, i), i+1; i > 0 {
				indent = min(indent, len(line)-len(text))
			}
		}
	}
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i][min(indent, len(lines[i])):]
	}
	return strings.Join(lines[min(first, end):end], "\n")
}

func syntaxError(at *ast.Position, format string, args ...any) error {
	err := gqlerror.ErrorPosf(at, format, args...)
	errcode.Set(err, errcode.ParseFailed)
	return err
}
