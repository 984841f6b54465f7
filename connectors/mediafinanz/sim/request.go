package sim

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/beevik/etree"
	"github.com/shopspring/decimal"
)

// payloadOf returns the one element in a SOAP 1.1 envelope's body, or nil.
func payloadOf(body []byte) *etree.Element {
	document := etree.NewDocument()
	if !utf8.Valid(body) || document.ReadFromBytes(body) != nil {
		return nil
	}
	envelope := document.Root()
	if envelope == nil || envelope.Tag != "Envelope" || envelope.NamespaceURI() != envelopeNamespace {
		return nil
	}
	content := envelope.SelectElement("Body")
	if content == nil || content.NamespaceURI() != envelopeNamespace || len(content.ChildElements()) != 1 {
		return nil
	}
	return content.ChildElements()[0]
}

// accepts checks a call to a known function against the endpoint's WSDL.
func (ep endpoint) accepts(payload *etree.Element) bool {
	encoded := false
	for e := payload; e != nil; e = e.Parent() {
		encoded = encoded || e.SelectAttrValue("encodingStyle", "") == encodingNamespace
	}
	return encoded != ep.literal && ep.acceptsSequence(payload, functions[payload.Tag].parameters())
}

func (ep endpoint) acceptsSequence(parent *etree.Element, fields []member) bool {
	namespace := ""
	if ep.literal {
		namespace = ep.namespace
	}
	children := parent.ChildElements()
	for _, field := range fields {
		switch {
		case len(children) > 0 && children[0].Tag == field.name:
			if children[0].NamespaceURI() != namespace || !ep.acceptsValue(children[0], field) {
				return false
			}
			children = children[1:]
		case !field.optional:
			return false
		}
	}
	return len(children) == 0 && strings.TrimSpace(parent.Text()) == ""
}

var valuePatterns = map[string]*regexp.Regexp{
	"integer": regexp.MustCompile(`^-?\d{1,18}$`),
	"boolean": regexp.MustCompile(`^(true|false|1|0)$`),
	"Money":   regexp.MustCompile(`^-?\d{1,12}(\.\d{1,2})?$`),
}

func (ep endpoint) acceptsValue(e *etree.Element, field member) bool {
	switch {
	case isNil(e):
		return field.optional
	case records[field.kind] != nil:
		return ep.acceptsSequence(e, records[field.kind])
	case len(e.ChildElements()) > 0:
		return false
	case field.kind == "date":
		return isDate(time.DateOnly, e.Text()) || field.name == "contractDate" && isDate("02.01.2006", e.Text())
	}
	return field.kind == "string" || valuePatterns[field.kind].MatchString(e.Text())
}

func isNil(e *etree.Element) bool { return e.SelectAttrValue("nil", "") == "true" }

func isDate(layout, text string) bool {
	_, err := time.Parse(layout, text)
	return err == nil
}

// input reads a request that has passed the check. What is absent reads as zero.
type input struct{ element *etree.Element }

func (in input) child(name string) input {
	if in.element != nil {
		if child := in.element.SelectElement(name); child != nil && !isNil(child) {
			return input{child}
		}
	}
	return input{}
}

func (in input) has(name string) bool { return in.child(name).element != nil }

func (in input) text(name string) string {
	if !in.has(name) {
		return ""
	}
	return in.child(name).element.Text()
}

func (in input) integer(name string) int {
	number, _ := strconv.Atoi(in.text(name))
	return number
}

func (in input) cents(name string) Cents {
	amount, _ := decimal.NewFromString(in.text(name))
	return Cents(amount.Shift(2).IntPart())
}
