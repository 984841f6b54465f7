package creditreform

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/stadttor/stadttor/connectors/soap"
)

// element is a node of received XML. It is matched by local name, so that any interface version can be read.
type element struct {
	XMLName  xml.Name
	Href     string     `xml:"href,attr"`
	Nil      string     `xml:"nil,attr"`
	Text     string     `xml:",chardata"`
	Children []*element `xml:",any"`
}

// meaningfulWhenEmpty lists the elements whose mere presence says something.
var meaningfulWhenEmpty = []string{"body", "extendedmonitoring", "extendedmonitoringplus", "supplement", "Include"}

func parse(document []byte) (*element, error) {
	var root element
	if err := xml.Unmarshal(document, &root); err != nil {
		return nil, errors.New("the answer is not well-formed XML") // The parser's own error can quote it.
	}
	root.normalize()
	return &root, nil
}

// normalize trims text and drops empty elements, so that an empty chapter reads as
// a missing one and an empty number is not taken for zero.
func (e *element) normalize() {
	e.Text = strings.TrimSpace(e.Text)
	if strings.HasSuffix(e.name(), "time") || e.name() == "transmissiontimestamp" {
		e.Text = withZone(e.Text)
	}
	e.Children = slices.DeleteFunc(e.Children, func(child *element) bool {
		child.normalize()
		empty := child.Text == "" && len(child.Children) == 0
		isNil := child.Nil == "true" || child.Nil == "1"
		return empty && (isNil || !slices.Contains(meaningfulWhenEmpty, child.name()))
	})
}

func (e *element) name() string { return e.XMLName.Local }

// find returns the first element on the path, or nil. The receiver may be nil.
func (e *element) find(path ...string) *element {
	for _, name := range path {
		if e == nil {
			break
		}
		i := slices.IndexFunc(e.Children, func(child *element) bool { return child.name() == name })
		if i < 0 {
			return nil
		}
		e = e.Children[i]
	}
	return e
}

// text returns the text on the path, or "".
func (e *element) text(path ...string) string {
	if found := e.find(path...); found != nil {
		return found.Text
	}
	return ""
}

// decode fills a struct by its xml tags.
func decode[T any](e *element, into *T) error {
	tokens := e.appendTokens(nil)
	if err := xml.NewTokenDecoder(&tokens).Decode(into); err != nil {
		return fmt.Errorf("the answer's %s holds an unreadable value", e.name()) // The cause quotes it.
	}
	return nil
}

type tokenList []xml.Token

func (e *element) appendTokens(tokens tokenList) tokenList {
	start := xml.StartElement{Name: xml.Name{Local: e.name()}}
	tokens = append(tokens, start, xml.CharData(e.Text))
	for _, child := range e.Children {
		tokens = child.appendTokens(tokens)
	}
	return append(tokens, start.End())
}

func (l *tokenList) Token() (xml.Token, error) {
	if len(*l) == 0 {
		return nil, io.EOF
	}
	token := (*l)[0]
	*l = (*l)[1:]
	return token, nil
}

// parsedResponse is a response that is not a fault.
type parsedResponse struct {
	root    *element
	message *soap.Message
}

// readBody decodes the answer's body, which must have the named children.
func readBody[T any](r *parsedResponse, required ...string) (*T, error) {
	body := r.root.find("body")
	if body == nil {
		return nil, errors.New("the answer has no body")
	}
	for _, name := range required {
		if body.find(name) == nil {
			return nil, fmt.Errorf("the answer has no %s", name)
		}
	}
	result := new(T)
	return result, decode(body, result)
}

// sentAt returns the vendor's time of the answer.
func (r *parsedResponse) sentAt() (time.Time, error) {
	at, err := time.Parse(time.RFC3339, r.root.text("header", "transmissiontimestamp"))
	if err != nil {
		return at, errors.New("the answer has no readable transmissiontimestamp")
	}
	return at, nil
}
