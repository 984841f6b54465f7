package schleupen

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// FieldError is the cause when the client refuses a request before sending it.
// It never quotes a value.
type FieldError struct {
	// Field is the path in the vendor's keys, such as Anschriften[0].PLZ.
	Field   string
	Problem string
}

func (e *FieldError) Error() string { return e.Field + " " + e.Problem }

// builder builds a request's path and body. It keeps the first validation error, so that the
// encoding code needs no error checks and reads like the manual's tables.
type builder struct{ err *FieldError }

func (b *builder) reject(field, problem string) {
	if b.err == nil {
		b.err = &FieldError{Field: field, Problem: problem}
	}
}

// id returns a numeric key as a path segment.
func (b *builder) id(field string, id int64) string {
	if id <= 0 {
		b.reject(field, "must be a positive number")
	}
	return strconv.FormatInt(id, 10)
}

// segment returns an opaque key as a path segment.
func (b *builder) segment(field, id string) string {
	if !isSegment(id) {
		b.reject(field, "must be an id that the vendor gave")
	}
	return url.PathEscape(id)
}

// isSegment reports whether a server would take the text as one path segment,
// even if it decodes the path before it splits it.
func isSegment(text string) bool {
	return strings.Trim(text, ". ") != "" && utf8.ValidString(text) &&
		!strings.ContainsAny(text, `/\%`) && !strings.ContainsFunc(text, unicode.IsControl)
}

// object returns the JSON object that encode writes.
func (b *builder) object(path string, encode func(*object)) []byte {
	o := object{builder: b, path: path}
	encode(&o)
	return []byte("{" + strings.Join(o.members, ",") + "}")
}

// array returns the JSON array of the items, of which there must be one at least.
func array[T any](b *builder, path string, items []T, encode func(T, *object)) []byte {
	if len(items) == 0 {
		b.reject(path, "needs at least one item")
	}
	encoded := make([]string, len(items))
	for i, item := range items {
		encoded[i] = string(b.object(fmt.Sprintf("%s[%d].", path, i), func(o *object) { encode(item, o) }))
	}
	return []byte("[" + strings.Join(encoded, ",") + "]")
}
