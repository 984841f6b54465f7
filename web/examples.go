package web

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

//go:embed examples
var exampleFiles embed.FS

var roleLine = regexp.MustCompile(`(?m)^# Role: (\w+)\s*$`)

// Example is a file examples/NN-name.graphql with one
// named operation, whose name is the example's title.
type Example struct {
	// Name is the file's name without its extension, such as "01-overview".
	Name string
	// Role is who runs it, from the file's line "# Role: AGENT". In the demo,
	// CUSTOMER is customer 10001.
	Role string
	// Query is the file's text.
	Query string
	// Variables is the text of the sibling NN-name.json, or nil without one.
	Variables json.RawMessage
}

// InTour reports whether the example is open as a tab at first, as 01 to
// 09 are. The page lists all examples by role.
func (e Example) InTour() bool { return strings.HasPrefix(e.Name, "0") }

// Examples returns the page's examples in the order of their names, which is an
// order in which they run against a fresh demo.
func Examples() []Example {
	return must(readExamples(exampleFiles))
}

func readExamples(files fs.FS) ([]Example, error) {
	names, err := fs.Glob(files, "examples/*.graphql")
	if err != nil {
		return nil, err
	}
	examples := make([]Example, len(names))
	for i, name := range names {
		if examples[i], err = readExample(files, strings.TrimSuffix(name, ".graphql")); err != nil {
			return nil, err
		}
	}
	return examples, nil
}

func readExample(files fs.FS, stem string) (Example, error) {
	query, err := fs.ReadFile(files, stem+".graphql")
	if err != nil {
		return Example{}, err
	}
	role := roleLine.FindSubmatch(query)
	if role == nil {
		return Example{}, fmt.Errorf(`%s.graphql has no line such as "# Role: AGENT"`, stem)
	}
	example := Example{Name: path.Base(stem), Role: string(role[1]), Query: string(query)}

	variables, err := fs.ReadFile(files, stem+".json")
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return example, nil
	case err != nil:
		return Example{}, err
	case !json.Valid(variables):
		return Example{}, fmt.Errorf("%s.json is not valid JSON", stem)
	}
	example.Variables = variables
	return example, nil
}
