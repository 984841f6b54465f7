package sim

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/beevik/etree"
)

const soapNamespace = "http://www.w3.org/2003/05/soap-envelope"

// unwrap returns the request in an envelope and its operation, or nil.
func unwrap(document []byte) (*etree.Element, string) {
	tree := etree.NewDocument()
	if tree.ReadFromBytes(document) != nil {
		return nil, opUnknown
	}
	envelope := tree.Root()
	if envelope == nil || envelope.Tag != "Envelope" || envelope.NamespaceURI() != soapNamespace {
		return nil, opUnknown
	}
	body := envelope.SelectElement("Body")
	if body == nil || body.NamespaceURI() != soapNamespace || len(body.ChildElements()) != 1 {
		return nil, opUnknown
	}
	payload := body.ChildElements()[0]
	op, isRequest := strings.CutSuffix(payload.Tag, "Request")
	if !isRequest || !slices.Contains(Operations(), op) || payload.NamespaceURI() != namespace {
		return nil, opUnknown
	}
	return payload, op
}

// request is a message that fits its schema; its own fields are the body's.
type request struct {
	header fields
	fields
}

// fields reads an element that may be missing.
type fields struct{ element *etree.Element }

func (f fields) group(name string) fields {
	if f.element == nil {
		return f
	}
	return fields{f.element.SelectElement(name)}
}

func (f fields) has(name string) bool { return f.group(name).element != nil }

func (f fields) get(name string) string {
	if !f.has(name) {
		return ""
	}
	return f.group(name).element.Text()
}

func (f fields) flag(name string) bool { return f.get(name) == "true" || f.get(name) == "1" }

// number returns an integer, or 0 for a missing element. The schema has checked its form.
func (f fields) number(name string) int {
	number, _ := strconv.Atoi(f.get(name))
	return number
}

func (f fields) day(name string) time.Time {
	day, _ := time.Parse(time.DateOnly, f.get(name))
	return day
}

// rule describes an element. Elements must come in the order of their rules.
type rule struct {
	name      string
	required  bool
	valid     func(string) bool
	maxLength int
	children  []rule
}

func matching(pattern string) func(string) bool {
	return regexp.MustCompile("^(?:" + pattern + ")$").MatchString
}

func timeIn(layouts ...string) func(string) bool {
	return func(text string) bool {
		return slices.ContainsFunc(layouts, func(layout string) bool {
			_, err := time.Parse(layout, text)
			return err == nil
		})
	}
}

var (
	isBoolean = matching(`true|false|1|0`)
	isNumber  = matching(`\d{1,9}`)
	isDigits  = matching(`\d+`)
	isDay     = timeIn(time.DateOnly)
	isCountry = matching(`[A-Z]{2}`)
)

func flags(names ...string) []rule {
	rules := make([]rule, len(names))
	for i, name := range names {
		rules[i] = rule{name: name, required: true, valid: isBoolean}
	}
	return rules
}

var headerRules = []rule{
	{name: "communicationlanguage", required: true, valid: matching(`[a-z]{2}`)},
	{name: "transmissiontimestamp", required: true, valid: timeIn(time.RFC3339, "2006-01-02T15:04:05")},
	{name: "keylistversion", required: true, valid: isNumber},
	{name: "clientapplicationname", required: true},
	{name: "clientapplicationversion", required: true, valid: isNumber},
	{name: "transactionreference"},
	{name: "useraccount", required: true},
	{name: "generalpassword", required: true},
	{name: "individualpassword", required: true},
}

// validate checks the form of an element's children.
func validate(parent *etree.Element, rules []rule) *fault {
	children := parent.ChildElements()
	for _, rule := range rules {
		if len(children) == 0 || children[0].Tag != rule.name || children[0].NamespaceURI() != namespace {
			if rule.required {
				return invalid("element " + rule.name + " is expected in " + parent.Tag)
			}
			continue
		}
		child := children[0]
		children = children[1:]
		if text := child.Text(); rule.children == nil && (text == "" || rule.valid != nil && !rule.valid(text)) {
			return invalid("the value of " + rule.name + " is not valid")
		}
		if failure := validate(child, rule.children); failure != nil {
			return failure
		}
	}
	if len(children) > 0 {
		return invalid("element " + children[0].Tag + " is not expected here in " + parent.Tag)
	}
	return nil
}

// checkLengths returns a service fault that lists every field that is too long.
func checkLengths(parent fields, rules []rule) *fault {
	var causes []cause
	for _, rule := range rules {
		if rule.maxLength > 0 && utf8.RuneCountInString(parent.get(rule.name)) > rule.maxLength {
			causes = append(causes, cause{KeyTooLong, rule.name})
		}
		if inner := checkLengths(parent.group(rule.name), rule.children); inner != nil {
			causes = append(causes, inner.causes...)
		}
	}
	if causes == nil {
		return nil
	}
	return &fault{causes: causes}
}
