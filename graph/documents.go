package graph

import (
	"sync"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/graph/direct"
	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/db"
)

const (
	// documentCacheBytes bounds the text of the cached documents; parsed, they take some tens of times more.
	documentCacheBytes = 2 << 20
	// bytesPerField bounds a document's plans by the length of its text.
	bytesPerField = 4
)

// document is valid and within the limits. Requests share it, and do not change it.
type document struct {
	*ast.QueryDocument
	compiled map[*ast.OperationDefinition]func() *compiled
}

// compiled is what all requests for one operation share.
type compiled struct {
	cost *limits.Cost
	plan *direct.Plan
	// incrementalPlan is set for a query whose document has @defer.
	incrementalPlan *direct.Plan
	// reads is the SQL that the operation needs for a customer.
	reads db.ReadPlan
}

func weightOf(query string) int { return len(query) + 100 }

func (e *engine) document(query string) (*document, gqlerror.List) {
	if d, ok := e.documents.Get(query); ok {
		return d, nil
	}
	parsed, errs := e.input.Document(query)
	if errs != nil {
		return nil, errs
	}
	d := &document{parsed, map[*ast.OperationDefinition]func() *compiled{}}
	for _, operation := range d.Operations {
		d.compiled[operation] = sync.OnceValue(func() *compiled {
			return e.compile(operation, weightOf(query)/bytesPerField/len(d.Operations))
		})
	}
	e.documents.Set(query, d, weightOf(query))
	return d, nil
}

func (e *engine) compile(operation *ast.OperationDefinition, maxFields int) *compiled {
	c := &compiled{cost: e.pricing.Cost(operation), plan: e.schema.NewPlan(operation, false, maxFields)}
	if operation.Operation == ast.Query && defers(operation.SelectionSet) {
		c.incrementalPlan = e.schema.NewPlan(operation, true, maxFields)
	}
	return c
}

func defers(selections ast.SelectionSet) (found bool) {
	for _, selection := range selections {
		switch s := selection.(type) {
		case *ast.Field:
			found = defers(s.SelectionSet)
		case *ast.InlineFragment:
			found = s.Directives.ForName("defer") != nil || defers(s.SelectionSet)
		case *ast.FragmentSpread:
			found = s.Directives.ForName("defer") != nil || defers(s.Definition.SelectionSet)
		}
		if found {
			break
		}
	}
	return found
}
