package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/formatter"
)

// publish joins the parts of the schema into schema.graphqls, the one file that clients' tools read.
func publish() error {
	parts, err := filepath.Glob("graph/schema/*.graphqls")
	if err != nil {
		return err
	}
	var sources []*ast.Source
	for _, part := range parts {
		text, err := os.ReadFile(filepath.Clean(part))
		if err != nil {
			return err
		}
		sources = append(sources, &ast.Source{Name: part, Input: string(text)})
	}
	schema, err := gqlparser.LoadSchema(sources...)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "# Code generated from graph/schema by `make generate`. DO NOT EDIT.\n\n\"\"\"\n%s\n\"\"\"\n", schema.Description)
	out.WriteString("schema {\n  query: Query\n  mutation: Mutation\n  subscription: Subscription\n}\n")
	// gqlparser counts @defer as built in, but clients' tools, such as relay-compiler, do not.
	deferDirective := schema.Directives["defer"]
	deferDirective.Position = &ast.Position{Src: &ast.Source{}}
	formatter.NewFormatter(&out, formatter.WithIndent("  ")).FormatSchema(schema)
	return os.WriteFile("schema.graphqls", out.Bytes(), 0o644) //nolint:gosec // A public document.
}
