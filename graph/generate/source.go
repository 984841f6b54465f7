package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"
)

const module = "github.com/stadttor/stadttor/"

// source is what a package declares by hand. It is read from the syntax alone, so
// generating works while the package waits for the generated code to compile.
type source struct {
	name, path string
	types      map[string]*ast.TypeSpec
	// methods is keyed by the receiver's type.
	methods map[string][]*ast.FuncDecl
}

func readSource(dir string) (*source, error) {
	s := &source{name: filepath.Base(dir), path: module + filepath.ToSlash(dir), types: map[string]*ast.TypeSpec{}, methods: map[string][]*ast.FuncDecl{}}
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	if err != nil {
		return nil, err
	}
	for _, name := range files {
		if strings.HasSuffix(name, "_test.go") || strings.HasSuffix(name, ".generated.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		ast.Inspect(file, s.add)
	}
	return s, nil
}

func (s *source) add(node ast.Node) (descend bool) {
	switch node := node.(type) {
	case *ast.TypeSpec:
		s.types[node.Name.Name] = node
	case *ast.FuncDecl:
		if node.Recv != nil {
			receiver := strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*")
			s.methods[receiver] = append(s.methods[receiver], node)
		}
	default:
		return true
	}
	return false
}

// qualified writes a type as other packages do.
func (s *source) qualified(expr ast.Expr) string {
	if ident, ok := expr.(*ast.Ident); ok && ident.IsExported() {
		return s.name + "." + ident.Name
	}
	return types.ExprString(expr)
}

// readServices reads the packages whose types the schema can show.
func readServices() (services []*source, err error) {
	for _, layer := range []string{"platform", "domain", "workflow"} {
		dirs, err := filepath.Glob(filepath.Join("internal", layer, "*"))
		if err != nil {
			return nil, err
		}
		for _, dir := range dirs {
			s, err := readSource(dir)
			if err != nil {
				return nil, err
			}
			services = append(services, s)
		}
	}
	return services, nil
}
