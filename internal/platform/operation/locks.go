package operation

import (
	"reflect"
	"slices"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// locksOf guesses which persons a request concerns. If it misses one, the transaction runs again.
// The ids in a customer's input are left out, or anyone could make another person wait.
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
	default:
		ids = append(ids, value.ID("login "+request.Caller.Login()))
	}
	if len(ids) == 0 { // No lock at all would mean the global one.
		ids = append(ids, value.ID("key "+keyDigest(request.Caller.Login(), request.Key)))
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

// lockPlan takes the locks that a plan needs in addition to its person's.
// A change that names no person may concern anyone.
func lockPlan(tx *event.Tx, plan Plan) error {
	if plan.PersonID == "" && (len(plan.Steps) > 0 || tx.HasWritten()) {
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

// lockOwner takes the lock under which a stored operation may change.
func lockOwner(tx *event.Tx, op *Operation) error {
	if op.PersonID == "" {
		return tx.LockAll()
	}
	return tx.Lock(op.PersonID)
}

// locks returns the locks for storing an operation's result.
func (op *Operation) locks() db.Locks { return db.Locks{IDs: []value.ID{op.PersonID}} }
