package value

import (
	"io"
	"strings"
	"unicode"

	"github.com/99designs/gqlgen/graphql"
)

func writeString(w io.Writer, text string) { graphql.MarshalString(text).MarshalGQL(w) }

func readID(input any) (string, error) {
	text, err := graphql.UnmarshalID(input)
	if err != nil || strings.ContainsFunc(text, unicode.IsControl) {
		return "", BadInput("an ID must be a string without control characters")
	}
	return text, nil
}

// readScalar fills target from a scalar that is written as a string.
func readScalar[T any](target *T, input any, parse func(string) (T, error)) error {
	text, _ := input.(string) // Every parser refuses "", and names the form it wants.
	parsed, err := parse(text)
	if err != nil {
		return BadInput("%v", err)
	}
	*target = parsed
	return nil
}
