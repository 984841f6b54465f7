package sim

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// add appends an element with attributes, given as names and values in turn.
func add(parent *etree.Element, tag string, attributes ...string) *etree.Element {
	child := parent.CreateElement(tag)
	for pair := range slices.Chunk(attributes, 2) {
		child.CreateAttr(pair[0], pair[1])
	}
	return child
}

func (ep endpoint) serveWSDL(w http.ResponseWriter, r *http.Request) {
	document := newDocument()
	const wsdlNamespace = "http://schemas.xmlsoap.org/wsdl/"
	root := add(&document.Element, "wsdl:definitions", "name", "Encashment", "targetNamespace", ep.namespace,
		"xmlns:wsdl", wsdlNamespace, "xmlns:soap", wsdlNamespace+"soap/", "xmlns:tns", ep.namespace,
		"xmlns:xsd", schemaNamespace, "xmlns:enc", encodingNamespace)
	schema := ep.describeTypes(add(root, "wsdl:types"))
	for _, name := range Operations() {
		ep.describeMessage(root, schema, name, functions[name].parameters())
		ep.describeMessage(root, schema, name+"Response", members("return:"+functions[name].result))
	}
	portType := add(root, "wsdl:portType", "name", "EncashmentPortType")
	for _, name := range Operations() {
		operation := add(portType, "wsdl:operation", "name", name)
		add(operation, "wsdl:input", "message", "tns:"+name)
		add(operation, "wsdl:output", "message", "tns:"+name+"Response")
	}
	ep.describeBinding(add(root, "wsdl:binding", "name", "EncashmentBinding", "type", "tns:EncashmentPortType"))
	service := add(root, "wsdl:service", "name", "EncashmentService")
	add(add(service, "wsdl:port", "name", "EncashmentPort", "binding", "tns:EncashmentBinding"),
		"soap:address", "location", ep.address(r))
	document.Indent(2)
	writeDocument(w, http.StatusOK, document)
}

// address returns the endpoint's URL. It uses the request URI, which still
// has the prefix that http.StripPrefix removes.
func (ep endpoint) address(r *http.Request) string {
	address := url.URL{Scheme: "http", Host: r.Host, Path: ep.path}
	if r.TLS != nil {
		address.Scheme = "https"
	}
	if sent, err := url.ParseRequestURI(r.RequestURI); err == nil {
		address.Path = strings.TrimSuffix(sent.Path, ep.wsdlPath) + ep.path
	}
	return address.String()
}

func (ep endpoint) describeTypes(types *etree.Element) *etree.Element {
	schema := add(types, "xsd:schema", "targetNamespace", ep.namespace)
	if ep.literal {
		schema.CreateAttr("elementFormDefault", "qualified")
	} else {
		add(schema, "xsd:import", "namespace", encodingNamespace)
	}
	money := add(add(schema, "xsd:simpleType", "name", "Money"), "xsd:restriction", "base", "xsd:decimal")
	add(money, "xsd:fractionDigits", "value", "2")
	for _, name := range slices.Sorted(maps.Keys(records)) {
		describeSequence(add(schema, "xsd:complexType", "name", name), records[name])
	}
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		array := add(schema, "xsd:complexType", "name", name)
		if ep.literal {
			describeSequence(array, members("item*:"+arrays[name]))
			continue
		}
		restriction := add(add(array, "xsd:complexContent"), "xsd:restriction", "base", "enc:Array")
		add(restriction, "xsd:attribute", "ref", "enc:arrayType", "wsdl:arrayType", qualify(arrays[name])+"[]")
	}
	return schema
}

func describeSequence(complexType *etree.Element, fields []member) {
	sequence := add(complexType, "xsd:sequence")
	for _, field := range fields {
		element := add(sequence, "xsd:element", "name", field.name, "type", qualify(field.kind))
		if field.optional {
			element.CreateAttr("minOccurs", "0")
			element.CreateAttr("nillable", "true")
		}
		if field.repeated {
			element.CreateAttr("maxOccurs", "unbounded")
		}
	}
}

func (ep endpoint) describeMessage(root, schema *etree.Element, name string, parts []member) {
	message := add(root, "wsdl:message", "name", name)
	if ep.literal {
		describeSequence(add(add(schema, "xsd:element", "name", name), "xsd:complexType"), parts)
		add(message, "wsdl:part", "name", "parameters", "element", "tns:"+name)
		return
	}
	for _, part := range parts {
		add(message, "wsdl:part", "name", part.name, "type", qualify(part.kind))
	}
}

func (ep endpoint) describeBinding(binding *etree.Element) {
	style, body := "rpc", []string{"use", "encoded", "namespace", ep.namespace, "encodingStyle", encodingNamespace}
	if ep.literal {
		style, body = "document", []string{"use", "literal"}
	}
	add(binding, "soap:binding", "style", style, "transport", "http://schemas.xmlsoap.org/soap/http")
	for _, name := range Operations() {
		operation := add(binding, "wsdl:operation", "name", name)
		add(operation, "soap:operation", "soapAction", ep.action(name))
		add(add(operation, "wsdl:input"), "soap:body", body...)
		add(add(operation, "wsdl:output"), "soap:body", body...)
	}
}
