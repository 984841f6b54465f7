package creditreform

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strconv"
	"time"

	"github.com/stadttor/stadttor/connectors/internal/xmltext"
)

// requestWriter writes a request's XML elements in the order of the calls, and keeps the first validation error.
type requestWriter struct {
	xml bytes.Buffer
	err error
}

func (f *requestWriter) reject(name, reason string) {
	if f.err == nil {
		f.err = fmt.Errorf("%s %s", name, reason)
	}
}

func (f *requestWriter) group(name string, children func()) {
	f.xml.WriteString("<" + name + ">")
	children()
	f.xml.WriteString("</" + name + ">")
}

func (f *requestWriter) required(name, value string) {
	if value == "" {
		f.reject(name, "is required")
	}
	f.optional(name, value)
}

func (f *requestWriter) optional(name, value string) {
	if value == "" {
		return
	}
	if !xmltext.Valid(value) {
		f.reject(name, "has a character that XML cannot hold")
	}
	f.group(name, func() { _ = xml.EscapeText(&f.xml, []byte(value)) }) // A buffer takes every write.
}

func (f *requestWriter) flag(name string, value bool) { f.optional(name, strconv.FormatBool(value)) }

// number writes an integer, unless it is zero.
func (f *requestWriter) number(name string, value int) {
	if value < 0 {
		f.reject(name, "must not be negative")
	}
	if value != 0 {
		f.optional(name, strconv.Itoa(value))
	}
}

// date writes a date, unless it is empty.
func (f *requestWriter) date(name string, value Date) {
	if _, ok := value.In(time.UTC); !ok && value != "" {
		f.reject(name, "is not a day of the form 2006-01-02")
	}
	f.optional(name, string(value))
}
