package sim

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
)

// fields is a record as the texts of its elements by path, such as
// "stdAddr/town". The second of a repeated element is "paymentInfo#2".
type fields map[string]string

// with returns a copy that has the changes.
func (f fields) with(changes fields) fields {
	merged := make(fields, len(f)+len(changes))
	maps.Copy(merged, f)
	maps.Copy(merged, changes)
	return merged
}

func (f fields) has(path string) bool {
	_, given := f[path]
	return given
}

// lacks reports whether any of the paths is missing or blank.
func (f fields) lacks(paths ...string) bool {
	return slices.ContainsFunc(paths, func(path string) bool { return strings.TrimSpace(f[path]) == "" })
}

// mirror copies a value between two paths that must agree. The first takes precedence.
func (f fields) mirror(first, second string) {
	if f.has(first) {
		f[second] = f[first]
	} else if f.has(second) {
		f[first] = f[second]
	}
}

// describe lists the fields for the ledger.
func (f fields) describe(except ...string) string {
	var pairs []string
	for _, path := range slices.Sorted(maps.Keys(f)) {
		if !slices.Contains(except, path) {
			pairs = append(pairs, path+"="+f[path])
		}
	}
	return strings.Join(pairs, " ")
}

// shape describes an element: a value with its check, or children in their order.
type shape struct {
	name     string
	valid    check
	isDate   bool
	repeats  bool
	children []shape
}

func value(name string, valid check) shape { return shape{name: name, valid: valid} }
func text(name string) shape               { return value(name, anyText) }
func date(name string) shape               { return shape{name: name, valid: isDate, isDate: true} }

func group(name string, children ...shape) shape { return shape{name: name, children: children} }

func repeated(s shape) shape {
	s.repeats = true
	return s
}

func nth(name string, n int) string {
	if n == 1 {
		return name
	}
	return name + "#" + itoa(n)
}

// read flattens an element into fields. It checks only the structure; accepts checks the values.
func (s shape) read(element *etree.Element) (fields, error) {
	record := fields{}
	if !isNamed(element, s.name) || !s.readInto(record, "", element) {
		return nil, errorPage(http.StatusBadRequest)
	}
	return record, nil
}

// readAll flattens each item of a list.
func (s shape) readAll(list *etree.Element) ([]fields, error) {
	var records []fields
	for _, item := range list.ChildElements() {
		record, err := s.read(item)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	if len(records) == 0 {
		return nil, errorPage(http.StatusBadRequest)
	}
	return records, nil
}

func (s shape) readInto(record fields, prefix string, parent *etree.Element) bool {
	rest := parent.ChildElements()
	for _, child := range s.children {
		for n := 1; len(rest) > 0 && isNamed(rest[0], child.name) && (n == 1 || child.repeats); n++ {
			path, element := prefix+nth(child.name, n), rest[0]
			rest = rest[1:]
			if !child.readInto(record, path+"/", element) {
				return false
			}
			if child.valid == nil {
				continue
			}
			record[path] = element.Text()
			if child.isDate && isDate(record[path]) {
				record[path] = record[path][:len(time.DateOnly)]
			}
		}
	}
	return len(rest) == 0 && (s.valid != nil || strings.TrimSpace(parent.Text()) == "")
}

func (s shape) accepts(record fields) bool {
	for path, text := range record {
		if !s.at(path).valid(text) {
			return false
		}
	}
	return true
}

func (s shape) at(path string) shape {
	for step := range strings.SplitSeq(path, "/") {
		name, _, _ := strings.Cut(step, "#")
		s = s.children[slices.IndexFunc(s.children, func(child shape) bool { return child.name == name })]
	}
	return s
}

// render writes a record in the shape's order. A date gets the car park's
// offset, as older servers append it.
func (s shape) render(record fields, prefix string, zone *time.Location) *etree.Element {
	element := etree.NewElement(s.name)
	for _, child := range s.children {
		for n := 1; n == 1 || child.repeats; n++ {
			path := prefix + nth(child.name, n)
			if child.valid == nil {
				nested := child.render(record, path+"/", zone)
				if len(nested.Child) == 0 {
					break
				}
				element.AddChild(nested)
			} else if text, given := record[path]; given && child.isDate {
				day, _ := time.ParseInLocation(time.DateOnly, text, zone)
				add(element, child.name, text+day.Format("-07:00"))
			} else if given {
				element.CreateElement(child.name).SetText(text)
			}
		}
	}
	return element
}
