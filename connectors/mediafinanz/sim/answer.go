package sim

import (
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// value is part of an answer. The schema supplies names and types: parts holds an
// array's items, or a record's fields in the schema's order. The zero value is absent.
type value struct {
	present bool
	text    string
	time    time.Time
	parts   []value
}

func text(s string) value         { return value{present: true, text: s} }
func optionalText(s string) value { return value{present: s != "", text: s} }
func integer(n int) value         { return text(strconv.Itoa(n)) }
func boolean(b bool) value        { return text(strconv.FormatBool(b)) }
func money(amount Cents) value    { return text(amount.String()) }
func dateTime(t time.Time) value  { return value{present: true, time: t} }
func record(parts ...value) value { return value{present: true, parts: parts} }

func list[T any](items []T, convert func(T) value) value {
	array := record()
	for _, item := range items {
		array.parts = append(array.parts, convert(item))
	}
	return array
}

func dayOf(t time.Time) string { return t.In(simkit.Berlin).Format(time.DateOnly) }

func newDocument() *etree.Document {
	document := etree.NewDocument()
	document.WriteSettings.CanonicalText = true // Keeps carriage returns.
	document.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	return document
}

func newEnvelope() (document *etree.Document, body *etree.Element) {
	document = newDocument()
	envelope := add(&document.Element, "SOAP-ENV:Envelope", "xmlns:SOAP-ENV", envelopeNamespace,
		"xmlns:SOAP-ENC", encodingNamespace, "xmlns:xsd", schemaNamespace, "xmlns:xsi", schemaNamespace+"-instance")
	return document, add(envelope, "SOAP-ENV:Body")
}

func writeDocument(w http.ResponseWriter, status int, document *etree.Document) {
	w.Header().Set("Content-Type", "text/xml; charset=utf-8")
	w.WriteHeader(status)
	_, _ = document.WriteTo(w) // The caller may be gone.
}

func (ep endpoint) writeResult(w http.ResponseWriter, op string, result value, references bool) {
	document, body := newEnvelope()
	document.Root().CreateAttr("xmlns:tns", ep.namespace)
	if !ep.literal {
		document.Root().CreateAttr("SOAP-ENV:encodingStyle", encodingNamespace)
	}
	out := encoder{body: body, literal: ep.literal, references: references && !ep.literal}
	out.encode(add(body, "tns:"+op+"Response"), member{name: "return", kind: functions[op].result}, result)
	writeDocument(w, http.StatusOK, document)
}

// encoder makes the two styles differ wherever the real service's form is not
// known, so that a client meets both possibilities.
type encoder struct {
	body                *etree.Element
	literal, references bool
}

func (e encoder) encode(parent *etree.Element, field member, v value) {
	switch {
	case field.repeated:
		for _, item := range v.parts {
			e.encode(parent, member{name: field.name, kind: field.kind}, item)
		}
	case e.literal && v.present:
		e.fill(add(parent, "tns:"+field.name), field.kind, v)
	case e.literal:
	case !v.present:
		add(parent, field.name, "xsi:nil", "true")
	case e.references && records[field.kind] != nil:
		id := "ref" + strconv.Itoa(len(e.body.Child))
		add(parent, field.name, "href", "#"+id)
		e.fill(add(e.body, "multiRef", "id", id, "SOAP-ENC:root", "0", "xsi:type", qualify(field.kind)), field.kind, v)
	default:
		e.fill(add(parent, field.name, "xsi:type", qualify(field.kind)), field.kind, v)
	}
}

func (e encoder) fill(element *etree.Element, kind string, v value) {
	switch {
	case records[kind] != nil:
		for i, field := range records[kind] {
			e.encode(element, field, v.parts[i])
		}
	case arrays[kind] != "":
		if !e.literal {
			element.CreateAttr("SOAP-ENC:arrayType", fmt.Sprintf("%s[%d]", qualify(arrays[kind]), len(v.parts)))
		}
		e.encode(element, member{name: "item", kind: arrays[kind], repeated: true}, v)
	case kind == "date":
		element.SetText(dayOf(v.time))
	case kind == "dateTime" && e.literal:
		element.SetText(v.time.In(simkit.Berlin).Format("2006-01-02T15:04:05"))
	case kind == "dateTime":
		element.SetText(v.time.In(simkit.Berlin).Format(time.RFC3339))
	default:
		element.SetText(v.text)
	}
}
