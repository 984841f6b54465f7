package sim

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// request is a call to an operation. A handler first reads all of it and looks up the
// objects that it names, and acts only if there was no refusal.
type request struct {
	ids     []string
	body    []byte
	refusal *response // the first
}

func (r *request) refuse(refusal response) {
	if r.refusal == nil {
		r.refusal = &refusal
	}
}

// id returns the path's nth id as a number.
func (r *request) id(n int) int64 {
	id, err := strconv.ParseInt(r.ids[n], 10, 64)
	if err != nil {
		r.refuse(invalid("Der Schlüssel '%s' ist keine Ganzzahl.", r.ids[n]))
	}
	return id
}

// lookUp returns the object with the key. If there is none, it refuses the request and returns an empty object.
func lookUp[K comparable, T any](r *request, what string, in map[K]*T, key K) *T {
	found, ok := in[key]
	if !ok {
		r.refuse(notFound("%s '%v' wurde nicht gefunden.", what, key))
		return new(T)
	}
	return found
}

// object reads a JSON object, and refuses any member that read does not ask for.
func object[T any](r *request, raw []byte, read func(*fields) T) T {
	f := fields{request: r}
	if !utf8.Valid(raw) || json.Unmarshal(raw, &f.members) != nil || f.members == nil {
		r.refuse(invalid("Erwartet wurde ein JSON-Objekt in UTF-8."))
	}
	value := read(&f)
	for _, key := range slices.Sorted(maps.Keys(f.members)) {
		f.reject(key, "wird hier nicht unterstützt")
	}
	return value
}

func array[T any](r *request, raw []byte, read func(*fields) T) []T {
	var items []json.RawMessage
	if json.Unmarshal(raw, &items) != nil || len(items) == 0 {
		r.refuse(invalid("Erwartet wurde eine JSON-Liste mit mindestens einem Eintrag."))
	}
	var values []T
	for _, item := range items {
		values = append(values, object(r, item, read))
	}
	return values
}

// child reads a member that is an object, and returns nil without one.
func child[T any](f *fields, key string, read func(*fields) T) *T {
	if raw := f.take(key); raw != nil {
		return new(object(f.request, raw, read))
	}
	return nil
}

func children[T any](f *fields, key string, read func(*fields) T) []T {
	if raw := f.take(key); raw != nil {
		return array(f.request, raw, read)
	}
	return nil
}

// fields holds the members of an object that have not been read yet. Its
// methods return the zero value for a member that is absent or null.
type fields struct {
	*request
	members map[string]json.RawMessage
}

const anyLength = 1 << 30

func (f *fields) reject(key, problem string) { f.refuse(invalid("Das Feld '%s' %s.", key, problem)) }

func (f *fields) has(key string) bool { return f.members[key] != nil }

func (f *fields) need(keys ...string) {
	for _, key := range keys {
		if raw := string(f.members[key]); raw == "" || raw == "null" || raw == `""` {
			f.reject(key, "ist ein Pflichtfeld")
		}
	}
}

func (f *fields) take(key string) json.RawMessage {
	raw := f.members[key]
	delete(f.members, key)
	if string(raw) == "null" {
		return nil
	}
	return raw
}

func (f *fields) text(key string, limit int) (text string) {
	if raw := f.take(key); raw != nil && json.Unmarshal(raw, &text) != nil {
		f.reject(key, "muss eine Zeichenkette sein")
	}
	if utf8.RuneCountInString(text) > limit {
		f.reject(key, fmt.Sprintf("darf höchstens %d Zeichen lang sein", limit))
	}
	return text
}

func (f *fields) oneOf(key string, allowed ...string) string {
	text := f.text(key, anyLength)
	if text != "" && !slices.Contains(allowed, text) {
		f.reject(key, "erlaubt nur "+strings.Join(allowed, ", "))
	}
	return text
}

// integer takes a number, quoted or bare.
func (f *fields) integer(key string) int64 {
	raw := f.take(key)
	number, err := strconv.ParseInt(strings.Trim(string(raw), `"`), 10, 64)
	if raw != nil && (err != nil || number <= 0) {
		f.reject(key, "muss eine positive Ganzzahl sein")
	}
	return number
}

func (f *fields) boolean(key string) (value *bool) {
	if raw := f.take(key); raw != nil && json.Unmarshal(raw, &value) != nil {
		f.reject(key, "muss ein Wahrheitswert sein")
	}
	return value
}

func (f *fields) date(key string) string {
	text := f.text(key, anyLength)
	if _, err := time.Parse(time.DateOnly, text); text != "" && err != nil {
		f.reject(key, "ist kein gültiges Datum")
	}
	return text
}

func (f *fields) time(key, layout string) time.Time {
	text := f.text(key, anyLength)
	at, err := time.Parse(layout, text)
	if text != "" && err != nil {
		f.reject(key, "ist kein gültiger Zeitpunkt")
	}
	return at.UTC()
}

// decimal takes a quoted number, and returns it with all its decimals.
func (f *fields) decimal(key string, digits, decimals int) string {
	return f.fixed(key, f.text(key, anyLength), digits, decimals)
}

var fixedPoint = regexp.MustCompile(`^0*(\d+)(?:\.(\d+))?$`)

func (f *fields) fixed(key, text string, digits, decimals int) string {
	if text == "" {
		return ""
	}
	parts := fixedPoint.FindStringSubmatch(text)
	if parts == nil || len(parts[1]) > digits || len(parts[2]) > decimals {
		f.reject(key, fmt.Sprintf("muss eine Zahl mit höchstens %d Vor- und %d Nachkommastellen sein", digits, decimals))
		return ""
	}
	return parts[1] + "." + parts[2] + strings.Repeat("0", decimals-len(parts[2]))
}
