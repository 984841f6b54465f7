package micropayment

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// message is an answer or a notification. Its getters note the first value that
// is missing or malformed in err, and never quote it.
type message struct {
	values map[string]string
	// conflicting holds the names that came twice with different values.
	conflicting map[string]bool
	err         error
}

func parseAnswer(body []byte) *message {
	return parsePairs(strings.TrimPrefix(string(body), "\ufeff"), "\n")
}

func parsePairs(text, separator string) *message {
	m := &message{values: map[string]string{}, conflicting: map[string]bool{}}
	for pair := range strings.SplitSeq(text, separator) {
		rawName, rawValue, ok := strings.Cut(strings.TrimRight(pair, "\r\n"), "=")
		if !ok {
			continue
		}
		name, value := decode(percentDecode(rawName)), decode(percentDecode(rawValue))
		if earlier, seen := m.values[name]; seen && earlier != value {
			m.conflicting[name] = true
		}
		m.values[name] = value
	}
	return m
}

// percentDecode keeps a stray percent sign, as the vendor's PHP does, where
// url.QueryUnescape would fail the whole answer.
func percentDecode(text string) string {
	raw := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b == '+' {
			b = ' '
		} else if b == '%' && i+2 < len(text) {
			if escaped, err := hex.DecodeString(text[i+1 : i+3]); err == nil {
				b, i = escaped[0], i+2
			}
		}
		raw = append(raw, b)
	}
	return string(raw)
}

func (m *message) fail(name, problem string) {
	if m.err == nil {
		m.err = fmt.Errorf("the vendor's %q %s", name, problem)
	}
}

func (m *message) text(name string) string {
	if m.conflicting[name] {
		m.fail(name, "has two different values")
	}
	return m.values[name]
}

func (m *message) required(name string) string {
	value := m.text(name)
	if value == "" {
		m.fail(name, "is missing")
	}
	return value
}

// nullable reads a value, and treats the word null as empty.
func (m *message) nullable(name string) string {
	if value := m.text(name); value != "null" {
		return value
	}
	return ""
}

func (m *message) integer(name string) int64 {
	number, err := strconv.ParseInt(strings.TrimSpace(m.required(name)), 10, 64)
	if err != nil {
		m.fail(name, "is not a whole number")
	}
	return number
}

func (m *message) optionalInteger(name string) *int64 {
	if m.nullable(name) == "" {
		return nil
	}
	return new(m.integer(name))
}

// entries reads an array, which has no line at all where it is empty.
func (m *message) entries(array string) map[string]string {
	var entries map[string]string
	prefix := array + "["
	for name, value := range m.values {
		if !strings.HasPrefix(name, prefix) || !strings.HasSuffix(name, "]") {
			continue
		}
		if entries == nil {
			entries = map[string]string{}
		}
		entries[name[len(prefix):len(name)-1]] = value
	}
	return entries
}

// list reads an array indexed from 0, and fails where entries were lost.
func (m *message) list(array string) []string {
	length := len(m.entries(array))
	if m.integer("count") != int64(length) {
		m.fail(array, "does not have as many entries as its count says")
	}
	list := make([]string, length)
	for i := range list {
		list[i] = m.required(array + "[" + strconv.Itoa(i) + "]")
	}
	return list
}
