package mediafinanz

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"
)

// definitions is the part of a WSDL 1.1 document that shapes a request.
type definitions struct {
	XMLName   xml.Name       `xml:"definitions"`
	Namespace string         `xml:"targetNamespace,attr"`
	Schemas   []wsdlSchema   `xml:"types>schema"`
	Messages  []wsdlMessage  `xml:"message"`
	PortTypes []wsdlPortType `xml:"portType"`
	Bindings  []wsdlBinding  `xml:"binding"`
	Ports     []wsdlPort     `xml:"service>port"`
}

type named struct {
	Name string `xml:"name,attr"`
}

func (n named) name() string { return n.Name }

type wsdlSchema struct {
	Namespace string        `xml:"targetNamespace,attr"`
	Form      string        `xml:"elementFormDefault,attr"`
	Elements  []wsdlElement `xml:"element"`
	Types     []wsdlType    `xml:"complexType"`
}

type wsdlElement struct {
	named
	Type   string   `xml:"type,attr"`
	Inline wsdlType `xml:"complexType"`
}

type wsdlType struct {
	named
	Sequence []named `xml:"sequence>element"`
	All      []named `xml:"all>element"`
}

type wsdlMessage struct {
	named
	Parts []struct {
		named
		Element string `xml:"element,attr"`
	} `xml:"part"`
}

type wsdlPortType struct {
	named
	Operations []struct {
		named
		Input struct {
			Message string `xml:"message,attr"`
		} `xml:"input"`
	} `xml:"operation"`
}

type wsdlBinding struct {
	named
	PortType string `xml:"type,attr"`
	SOAP     *struct {
		Style string `xml:"style,attr"`
	} `xml:"http://schemas.xmlsoap.org/wsdl/soap/ binding"`
	Operations []wsdlOperation `xml:"operation"`
}

type wsdlOperation struct {
	named
	SOAP struct {
		Action string `xml:"soapAction,attr"`
		Style  string `xml:"style,attr"`
	} `xml:"operation"`
	Body struct {
		Use       string `xml:"use,attr"`
		Namespace string `xml:"namespace,attr"`
	} `xml:"input>body"`
}

type wsdlPort struct {
	Binding string `xml:"binding,attr"`
	Address struct {
		Location string `xml:"location,attr"`
	} `xml:"address"`
}

// find returns the item that a name, with or without a prefix, refers to.
func find[T interface{ name() string }](items []T, reference string) (item T, ok bool) {
	i := slices.IndexFunc(items, func(item T) bool { return item.name() == localName(reference) })
	if i < 0 {
		return item, false
	}
	return items[i], true
}

func localName(reference string) string { return reference[strings.LastIndex(reference, ":")+1:] }

// parseWSDL reads the first SOAP 1.1 binding and applies the overrides to it.
func parseWSDL(document []byte, overrides Config) (*service, error) {
	decoder := xml.NewDecoder(bytes.NewReader(document))
	decoder.CharsetReader = charset.NewReaderLabel
	var wsdl definitions
	if err := decoder.Decode(&wsdl); err != nil {
		return nil, errors.New("it is not a well-formed WSDL 1.1 document")
	}
	i := slices.IndexFunc(wsdl.Bindings, func(b wsdlBinding) bool { return b.SOAP != nil })
	if i < 0 {
		return nil, errors.New("it has no SOAP 1.1 binding (imports are not followed)")
	}
	chosen := wsdl.Bindings[i]

	svc := &service{bindings: map[string]binding{}}
	if i := slices.IndexFunc(wsdl.Ports, func(p wsdlPort) bool { return localName(p.Binding) == chosen.Name }); i >= 0 {
		svc.address = strings.TrimSpace(wsdl.Ports[i].Address.Location)
	}
	for function := range changesState {
		operation, offered := find(chosen.Operations, function)
		if !offered {
			continue
		}
		bound, err := wsdl.bind(chosen, operation, overrides)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", function, err)
		}
		svc.bindings[function] = bound
	}
	if len(svc.bindings) == 0 {
		return nil, errors.New("it offers none of the debt collection functions")
	}
	return svc, nil
}

var elementName = regexp.MustCompile(`^[A-Za-z_][\w.-]*$`)

func (d *definitions) bind(parent wsdlBinding, operation wsdlOperation, overrides Config) (binding, error) {
	declared := cmp.Or(operation.SOAP.Style, parent.SOAP.Style, "document") + "/" + cmp.Or(operation.Body.Use, "literal")
	bound := binding{
		style:     cmp.Or(overrides.Style, Style(declared)),
		action:    operation.SOAP.Action,
		namespace: cmp.Or(operation.Body.Namespace, d.Namespace),
		wrapper:   operation.Name,
	}
	portType, _ := find(d.PortTypes, parent.PortType)
	abstract, _ := find(portType.Operations, operation.Name)
	input, _ := find(d.Messages, abstract.Input.Message)
	if len(input.Parts) == 1 && input.Parts[0].Element != "" {
		d.describeWrapper(&bound, input.Parts[0].Element)
	} else {
		for _, part := range input.Parts {
			bound.parameters = append(bound.parameters, part.Name)
		}
	}

	bound.namespace = cmp.Or(overrides.Namespace, bound.namespace)
	if action, ok := overrides.Actions[operation.Name]; ok {
		bound.action = action
	}
	if bound.style == RPCEncoded {
		bound.wrapper, bound.qualified = operation.Name, false
	}
	invalid := func(name string) bool { return !elementName.MatchString(name) }
	switch {
	case bound.style != RPCEncoded && bound.style != DocumentLiteral:
		return binding{}, fmt.Errorf("the style %q is not supported; set Config.Style", bound.style)
	case bound.namespace == "":
		return binding{}, errors.New("there is no namespace; set Config.Namespace")
	case !isAction(bound.action):
		return binding{}, errors.New("the action does not fit in a header; set Config.Actions")
	case invalid(bound.wrapper) || slices.ContainsFunc(bound.parameters, invalid):
		return binding{}, errors.New("the request has a part whose name is no element name")
	}
	return bound, nil
}

// describeWrapper fills in what the schema says about a document-style request.
func (d *definitions) describeWrapper(bound *binding, reference string) {
	bound.wrapper = localName(reference)
	for _, schema := range d.Schemas {
		wrapper, ok := find(schema.Elements, reference)
		if !ok {
			continue
		}
		bound.namespace = cmp.Or(schema.Namespace, bound.namespace)
		bound.qualified = schema.Form == "qualified"
		content := wrapper.Inline
		if wrapper.Type != "" {
			content, _ = find(schema.Types, wrapper.Type)
		}
		for _, parameter := range slices.Concat(content.Sequence, content.All) {
			bound.parameters = append(bound.parameters, parameter.Name)
		}
		return
	}
}
