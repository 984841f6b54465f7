//go:build unix

package gateway_test

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

// presence is what the optional parts of a sample hold.
type presence int

const (
	absent presence = iota
	null
	empty
	filled
)

// Every kind's input goes into the database and comes back the same, so that a
// queued update neither erases what it left out nor keeps what it cleared.
func TestEveryKindsInputSurvivesTheJournal(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	engine := r.App.Operations
	if len(engine.Kinds()) < 7 {
		t.Fatalf("only %d kinds are registered", len(engine.Kinds()))
	}
	for _, kind := range engine.Kinds() {
		for _, typ := range []reflect.Type{kind.Input, kind.Output} {
			for p := absent; p <= filled; p++ {
				sent := reflect.New(typ)
				fill(t, sent.Elem(), p, 0)
				back := reflect.New(typ)
				rig.Must(t, json.Unmarshal(throughTheJournal(t, r, sent.Elem().Interface()), back.Interface()))
				if diff := cmp.Diff(sent.Interface(), back.Interface(), cmp.Exporter(func(reflect.Type) bool { return true }),
					cmp.Comparer(func(a, b value.Decimal) bool { return a.Equal(b.Decimal) }),
					cmp.Comparer(func(a, b decimal.NullDecimal) bool { return a.Valid == b.Valid && a.Decimal.Equal(b.Decimal) }),
				); diff != "" {
					t.Errorf("%s loses something of %s (-sent +back):\n%s", kind.Name, typ, diff)
				}
			}
		}
	}
}

// throughTheJournal records an input and reads it back, in a transaction that it
// does not commit, so that no sample is sent.
func throughTheJournal(t *testing.T, r *rig.Rig, input any) (stored []byte) {
	t.Helper()
	carrier := &operation.Kind[any, struct{}]{Name: r.App.Operations.Kinds()[0].Name}
	rollBack := value.BadInput("roll back")
	err := r.App.Log.Update(t.Context(), func(tx *event.Tx) error {
		request := operation.Request{Caller: auth.Gateway, Mutation: "sample", Key: "sample", Input: input}
		_, err := r.App.Operations.Enqueue(tx, request, func(*event.Tx) (operation.Plan, error) {
			return operation.Plan{SubjectID: company, Steps: []operation.Step{carrier.Step(input)}}, nil
		})
		rig.Must(t, err)
		writes, err := carrier.Unfinished(tx, company)
		rig.Must(t, err)
		stored = []byte(*writes[0].Op.Request())
		return rollBack
	})
	rig.Equal(t, err.Error(), rollBack.Error())
	return stored
}

// fill gives every field a value that tells it from the zero value, but for the optional ones.
func fill(t *testing.T, v reflect.Value, p presence, depth int) {
	typ := v.Type()
	switch sample := pointerTo(v).(type) {
	case *time.Time:
		*sample = time.Date(2026, 3, 29, 1, 30, 0, 0, time.UTC)
		return
	case *decimal.Decimal:
		*sample = decimal.RequireFromString("1234.000005")
		return
	case *json.RawMessage:
		*sample = json.RawMessage(`{"a":1}`)
		return
	}
	switch {
	case strings.HasPrefix(typ.Name(), "Omittable["):
		fillOmittable(t, v, p, depth)
	case typ.Kind() == reflect.Struct && v.FieldByName("Year").IsValid() && v.FieldByName("Month").IsValid():
		for i := range typ.NumField() {
			v.Field(i).SetInt([]int64{2026, 12, 31}[i])
		}
	case typ.Kind() == reflect.Struct:
		for i := range typ.NumField() {
			switch field := typ.Field(i); {
			case field.Tag.Get("json") == "-":
			case field.IsExported() || field.Anonymous && field.Type.Kind() == reflect.Struct:
				fill(t, v.Field(i), p, depth+1)
			case !encodesItself(typ):
				t.Errorf("the journal drops %s.%s, which is not exported", typ, field.Name)
			}
		}
	case typ.Kind() == reflect.Pointer:
		if p >= empty && depth < 8 {
			v.Set(reflect.New(typ.Elem()))
			if p == filled || typ.Elem().Kind() == reflect.Struct {
				fill(t, v.Elem(), p, depth+1)
			}
		}
	case typ.Kind() == reflect.Slice && p == filled && depth < 8:
		v.Set(reflect.MakeSlice(typ, 1, 1))
		fill(t, v.Index(0), p, depth+1)
	case typ.Kind() == reflect.Map && p == filled && depth < 8:
		key, element := reflect.New(typ.Key()).Elem(), reflect.New(typ.Elem()).Elem()
		fill(t, key, p, depth+1)
		fill(t, element, p, depth+1)
		v.Set(reflect.MakeMap(typ))
		v.SetMapIndex(key, element)
	case typ.Kind() == reflect.Array:
		for i := range v.Len() {
			fill(t, v.Index(i), p, depth+1)
		}
	case typ.Kind() == reflect.String:
		v.SetString(sampleText(typ))
	case typ.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(7)
	case v.CanUint():
		v.SetUint(7)
	case v.CanFloat() || typ.Kind() == reflect.Interface:
		t.Errorf("a journal holds no %s: it does not come back exactly", typ)
	}
}

// pointerTo is nil for an embedded struct that is not exported, though its fields can be set.
func pointerTo(v reflect.Value) any {
	if !v.CanInterface() {
		return nil
	}
	return v.Addr().Interface()
}

func encodesItself(typ reflect.Type) bool {
	return typ.Implements(reflect.TypeFor[json.Marshaler]()) || typ.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

func sampleText(typ reflect.Type) string {
	if typ.Name() == "Date" {
		return "2026-12-31"
	}
	return "Größe & <\"a\">\n"
}

// fillOmittable goes through JSON, since an Omittable has no setter that reflection can reach.
func fillOmittable(t *testing.T, v reflect.Value, p presence, depth int) {
	if p == absent {
		return
	}
	inner := reflect.New(v.MethodByName("Value").Type().Out(0)).Elem()
	if p != null {
		fill(t, inner, p, depth+1)
	}
	encoded, err := json.Marshal(inner.Interface())
	rig.Must(t, err)
	rig.Must(t, json.Unmarshal(encoded, v.Addr().Interface()))
}
