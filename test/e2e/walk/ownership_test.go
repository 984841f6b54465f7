//go:build unix

package walk_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/test/rig"
)

// uniquePart is what tells an id, or the parent's id within it, from others of its type.
var uniquePart = regexp.MustCompile(`_[a-z0-9]{9,}`)

func oneOfEachType(objects map[string][]string) (ids []string) {
	for _, typeName := range slices.Sorted(maps.Keys(objects)) {
		ids = append(ids, objects[typeName][0])
	}
	return ids
}

func TestSomeoneElsesIDGetsTheAnswerOfAnUnknownOne(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	theirs, own := oneOfEachType(w.objects(owner)), oneOfEachType(w.objects(stranger))
	// tellsApart returns the answer to the first of their ids that differs from the one to an unknown id.
	tellsApart := func(client *rig.Client, own []string, r root, path string) string {
		ids := w.ownIDsBeside(client, own, r, path)
		for _, id := range theirs {
			unknown := uniquePart.ReplaceAllString(id, "_nosuchthing")
			ids[path] = unknown
			want := strings.ReplaceAll(w.call(client, r, ids).String(), unknown, id)
			ids[path] = id
			if got := w.call(client, r, ids).String(); got != want {
				return got
			}
		}
		return ""
	}
	eachID := func(check func(r root, path string)) {
		for _, r := range roots() {
			for _, path := range r.idPaths() {
				if allows(r.FieldDefinition, auth.Customer) {
					check(r, path)
				}
			}
		}
	}

	recorded := w.Admin().Query(`{ operations { totalCount } }`, nil).String()
	eachID(func(r root, path string) {
		if answer := tellsApart(w.Customer(stranger), own, r, path); answer != "" {
			t.Errorf("%s(%s) gives another customer's object away: %s", r.Name, path, answer)
		}
	})
	w.Admin().Query(`{ operations { totalCount } }`, nil).Is(recorded)

	// The check above means something only where the owner does get another answer.
	eachID(func(r root, path string) {
		if tellsApart(w.Customer(owner), theirs, r, path) == "" {
			t.Errorf("found no object to try for %s(%s), or its input is refused before its owner is checked: %s",
				r.Name, path, w.call(w.Customer(owner), r, w.ownIDsBeside(w.Customer(owner), theirs, r, path)))
		}
	})
}

// ownIDsBeside finds the caller's own objects for a field's other required ids,
// so that the one at path is what decides.
func (w *world) ownIDsBeside(client *rig.Client, own []string, r root, path string) map[string]string {
	ids := map[string]string{path: "none_none"}
	notFound := func(other string) bool {
		complaints := rig.Complaints(w.call(client, r, ids).Get("data." + r.Name + ".userErrors"))
		return slices.ContainsFunc(complaints, func(c string) bool { return strings.ReplaceAll(c, ".0.", ".") == "NOT_FOUND "+other })
	}
	for _, other := range r.idPaths() {
		for i := 0; i < len(own) && other != path && notFound(other); i++ {
			ids[other] = own[i]
		}
	}
	return ids
}

// The walk tries ids only where they enter: at the root.
func TestNoOtherFieldTakesAnID(t *testing.T) {
	t.Parallel()
	for _, typ := range rig.Schema.Types {
		if slices.Contains([]*ast.Definition{rig.Schema.Query, rig.Schema.Mutation, rig.Schema.Subscription}, typ) {
			continue
		}
		for _, field := range typ.Fields {
			if paths := (root{FieldDefinition: field}).idPaths(); len(paths) > 0 {
				t.Errorf("%s.%s takes %v; teach the walk to try it", typ.Name, field.Name, paths)
			}
		}
	}
}
