// Package soap writes and parses SOAP 1.1 and 1.2 envelopes, plain or MTOM. It
// matches elements by local name and expands no entities.
package soap

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"mime"
	"strings"

	"github.com/stadttor/stadttor/connectors/plaintext"
)

// Version is a SOAP version, named by its envelope's namespace.
type Version string

// The SOAP versions.
const (
	V11 Version = "http://schemas.xmlsoap.org/soap/envelope/"
	V12 Version = "http://www.w3.org/2003/05/soap-envelope"
)

// ErrNoEnvelope means that a response is not SOAP, such as a proxy's error page.
var ErrNoEnvelope = errors.New("soap: the answer has no envelope with a body")

// Envelope wraps the XML of one payload element.
func Envelope(version Version, payload []byte) []byte {
	return fmt.Appendf(nil, `%s<env:Envelope xmlns:env="%s"><env:Header/><env:Body>%s</env:Body></env:Envelope>`,
		xml.Header, version, payload)
}

// Message is a received SOAP message.
type Message struct {
	// Body is the XML inside the Body element, in UTF-8. Prefixes declared
	// further out are unbound in it, so match its elements by local name.
	Body []byte
	// Fault is set where the body holds one.
	Fault *Fault

	attachments map[string][]byte
}

// Fault is a SOAP fault of either version.
type Fault struct {
	Code   string
	Reason string
	// Detail is the XML inside the fault's detail element.
	Detail []byte
}

type innerXML struct {
	XML []byte `xml:",innerxml"`
}

type envelope struct {
	XMLName xml.Name `xml:"Envelope"`
	Body    *struct {
		innerXML
		Fault *struct {
			Code11   string   `xml:"faultcode"`
			Reason11 string   `xml:"faultstring"`
			Detail11 innerXML `xml:"detail"`
			Code12   string   `xml:"Code>Value"`
			Reason12 []string `xml:"Reason>Text"`
			Detail12 innerXML `xml:"Detail"`
		} `xml:"Fault"`
	} `xml:"Body"`
}

// Read parses the body of an HTTP response.
func Read(contentType string, body []byte) (*Message, error) {
	root, attachments, err := splitParts(contentType, body)
	if err != nil {
		return nil, err
	}
	_, parameters, _ := mime.ParseMediaType(root.contentType)
	text, err := plaintext.Decode(root.content, parameters["charset"])
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	var parsed envelope
	if err := decoder.Decode(&parsed); err != nil || parsed.Body == nil {
		return nil, ErrNoEnvelope
	}
	message := &Message{Body: parsed.Body.XML, attachments: attachments}
	if fault := parsed.Body.Fault; fault != nil {
		reason := fault.Reason11
		if len(fault.Reason12) > 0 {
			reason = fault.Reason12[0] // The others are translations.
		}
		message.Fault = &Fault{
			Code:   strings.TrimSpace(fault.Code11 + fault.Code12),
			Reason: strings.TrimSpace(reason),
			Detail: append(fault.Detail11.XML, fault.Detail12.XML...),
		}
	}
	return message, nil
}
