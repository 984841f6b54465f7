package entervo

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/internal/xmltext"
)

const (
	namespace = "http://gsph.sub.com/cust/types"

	problemRequired = "is required"
	problemDate     = "is not a day of the calendar"
)

// document starts the call's body.
func (c *call) document(name string) *etree.Element {
	c.body = etree.NewElement(name)
	c.body.CreateAttr("xmlns", namespace)
	return c.body
}

func serialise(root *etree.Element) ([]byte, error) {
	document := etree.NewDocument()
	document.WriteSettings.CanonicalText = true // A bare carriage return would be read as a line feed.
	document.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	document.SetRoot(root)
	return document.WriteToBytes()
}

// encoder writes records into a call's body by their wire tags, in the order of
// their fields, which is the order of entervo's schema.
type encoder struct {
	call *call
	// prefix is put before the field names in errors.
	prefix string
	// isNew is true for a record that is being created.
	isNew bool
}

// rowEncoder returns the encoder for one item of a list.
func (c *call) rowEncoder(list string, i int) encoder {
	return encoder{call: c, prefix: fmt.Sprintf("%s[%d].", list, i), isNew: true}
}

func (e encoder) require(ok bool, field, problem string) { e.call.require(ok, e.prefix+field, problem) }

func encode[T any](e encoder, parent *etree.Element, record T) {
	e.record(parent, reflect.ValueOf(record))
}

func (e encoder) record(parent *etree.Element, record reflect.Value) {
	for _, field := range fieldsOf(record.Type()) {
		value := record.Field(field.index)
		switch {
		case field.has("readonly"):
		case value.Kind() == reflect.Slice:
			name := field.name
			for i := range value.Len() {
				field.name = fmt.Sprintf("%s[%d]", name, i)
				e.value(parent, field, value.Index(i))
			}
		case !value.IsZero() || field.has("always"):
			e.value(parent, field, reflect.Indirect(value))
		case field.has("blank") && e.isNew:
			create(parent, field.paths[0])
		}
	}
}

func (e encoder) value(parent *etree.Element, field field, value reflect.Value) {
	element := create(parent, field.paths[0])
	if !isScalar(value.Type()) {
		e.prefix += field.name + "."
		e.record(element, value)
		return
	}
	text, problem := format(field, value)
	e.require(problem == "", field.name, problem)
	element.SetText(text)
}

// create adds the element at a path. Neighbouring fields share their parents.
func create(parent *etree.Element, path []string) *etree.Element {
	last := len(path) - 1
	for _, name := range path[:last] {
		if children := parent.ChildElements(); len(children) > 0 && children[len(children)-1].Tag == name {
			parent = children[len(children)-1]
		} else {
			parent = parent.CreateElement(name)
		}
	}
	return parent.CreateElement(path[last])
}

func format(field field, value reflect.Value) (text, problem string) {
	switch typed := value.Interface().(type) {
	case Date:
		if !typed.Exists() {
			return "", problemDate
		}
		return typed.String(), ""
	case time.Time:
		if !connectors.DateOf(typed).Exists() {
			return "", problemDate
		}
		return typed.Format(timeLayout), ""
	case Amount:
		return typed.format(field.has("point"))
	case bool:
		if field.has("word") {
			return strconv.FormatBool(typed), ""
		}
		return digit(typed), ""
	}
	allowed := field.options["in"]
	if value.CanInt() {
		text = strconv.FormatInt(value.Int(), 10)
		if !field.has("wide") {
			allowed = cmp.Or(allowed, "0..65535")
		}
	} else {
		text = value.String()
	}
	if allowed != "" && !isAllowed(text, allowed) {
		return "", "must be " + strings.NewReplacer(" ", ", ", "..", " to ").Replace(allowed)
	}
	return text, textProblem(text, field.maxLength())
}

// textProblem says why a text cannot be sent as it is. A limit of 0 is none.
func textProblem(text string, limit int) string {
	switch {
	case !utf8.ValidString(text):
		return "is not valid UTF-8"
	case !xmltext.Valid(text):
		return "holds a control character that XML cannot carry"
	case limit > 0 && utf8.RuneCountInString(text) > limit:
		return fmt.Sprintf("is longer than %d characters", limit)
	}
	return ""
}

func digit(flag bool) string {
	if flag {
		return "1"
	}
	return "0"
}

func isBlank(text *string) bool { return text == nil || strings.TrimSpace(*text) == "" }

// rowsDocument starts the body of a write that entervo may apply row by row.
func (c *call) rowsDocument(name, argument string, rows int) *etree.Element {
	c.require(rows > 0, argument, "must not be empty")
	c.rows = rows
	return c.document(name)
}
