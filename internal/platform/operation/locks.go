package operation

import (
	"reflect"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// locksOf guesses whom a request concerns. A guess that is short costs a second run.
// A customer's ids are left out, or anyone could make another person wait.
func (e *Engine) locksOf(request Request) db.Locks {
	ids := slices.Clone(request.Locks)
	switch {
	case request.Caller.IsStaff():
		eachID(reflect.ValueOf(request.Input), func(id value.ID) {
			if e.db.HasOwner(id) {
				ids = append(ids, id)
			}
		})
	case request.Caller.PersonID != "":
		ids = append(ids, request.Caller.PersonID)
	}
	return db.Locks{IDs: ids}
}

func eachID(v reflect.Value, visit func(value.ID)) {
	switch v.Kind() {
	case reflect.String:
		if v.Type() == reflect.TypeFor[value.ID]() {
			visit(value.ID(v.String()))
		}
	case reflect.Pointer, reflect.Interface:
		eachID(v.Elem(), visit)
	case reflect.Slice:
		for i := range v.Len() {
			eachID(v.Index(i), visit)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() || field.Anonymous {
				eachID(v.Field(i), visit)
			}
		}
	}
}

// lockPlan takes what a plan needs beyond its person. One that concerns nobody may concern anybody.
func lockPlan(tx *event.Tx, plan Plan) error {
	if plan.PersonID == "" {
		return tx.LockAll()
	}
	var lanes []value.ID
	for _, step := range plan.Steps {
		if step.Lane != "" && !tx.DB().HasOwner(step.Lane) { // Several persons may share it.
			lanes = append(lanes, "lane "+step.Lane)
		}
	}
	return tx.Lock(lanes...)
}

// locks are those under which an operation's result is stored.
func (op *Operation) locks() db.Locks { return db.Locks{IDs: []value.ID{op.PersonID}} }
