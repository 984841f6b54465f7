package mediafinanz

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// The bounds on an answer, both as written and with its references followed.
const (
	maxDepth    = 32
	maxElements = 500_000
	// References may make the text maxGrowth times as long as the answer, plus growthAllowance.
	maxGrowth       = 4
	growthAllowance = 1 << 20
)

var (
	errMalformed = errors.New("the answer is not well-formed XML")
	errTooDeep   = errors.New("the answer is nested too deeply, or its references form a cycle")
	errTooBig    = errors.New("the answer has too many elements, or its references repeat too much")
)

// element is an element of an answer, known by its local name.
type element struct {
	name     string
	text     string
	children []*element
	id       string
	// href is an unresolved reference. After parseBody, it is set only if the target is missing.
	href string
	null bool
}

// parseBody returns the element that wraps the result, with every reference
// replaced by what it refers to.
func parseBody(body []byte) (*element, error) {
	parser := bodyParser{decoder: xml.NewDecoder(bytes.NewReader(body)), byID: map[string]*element{}}
	var root element
	if err := parser.parseContent(&root, 0); err != nil {
		return nil, err
	}
	if len(root.children) == 0 {
		return nil, errors.New("the answer's body is empty")
	}
	// The targets of references stand beside the wrapper, before or after it.
	wrapper := root.children[0]
	for _, candidate := range root.children {
		if candidate.id == "" {
			wrapper = candidate
			break
		}
	}
	refs := refResolver{byID: parser.byID, elementsLeft: maxElements, textLeft: maxGrowth*len(body) + growthAllowance}
	if err := refs.follow(wrapper, 0); err != nil {
		return nil, err
	}
	return wrapper, nil
}

type bodyParser struct {
	decoder  *xml.Decoder
	byID     map[string]*element
	elements int
}

func (p *bodyParser) parseContent(parent *element, depth int) error {
	if depth > maxDepth {
		return errTooDeep
	}
	var content strings.Builder
	for {
		token, err := p.decoder.Token()
		if depth == 0 && errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return errMalformed // The decoder's error can quote the answer.
		}
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.EndElement:
			parent.text = content.String()
			return nil
		case xml.StartElement:
			child, err := p.open(token)
			if err != nil {
				return err
			}
			parent.children = append(parent.children, child)
			if err := p.parseContent(child, depth+1); err != nil {
				return err
			}
		}
	}
}

func (p *bodyParser) open(start xml.StartElement) (*element, error) {
	if p.elements++; p.elements > maxElements {
		return nil, errTooBig
	}
	opened := &element{name: start.Name.Local}
	for _, attribute := range start.Attr {
		switch {
		case attribute.Name == xml.Name{Local: "id"}:
			opened.id = attribute.Value
		case attribute.Name == xml.Name{Local: "href"}:
			opened.href = attribute.Value
		case attribute.Name.Local == "nil":
			opened.null = attribute.Value == "true" || attribute.Value == "1"
		}
	}
	if opened.id != "" {
		target := opened
		if _, taken := p.byID[opened.id]; taken {
			target = nil // To pick one of the two could mix up two claims.
		}
		p.byID[opened.id] = target
	}
	return opened, nil
}

// refResolver resolves references. It counts a target against the limits each time it is referred to.
type refResolver struct {
	byID         map[string]*element
	elementsLeft int
	textLeft     int
}

func (l *refResolver) follow(e *element, depth int) error {
	if depth > maxDepth {
		return errTooDeep
	}
	l.elementsLeft--
	l.textLeft -= len(e.text) + len(e.href)
	if l.elementsLeft < 0 || l.textLeft < 0 {
		return errTooBig
	}
	if id, local := strings.CutPrefix(e.href, "#"); local && l.byID[id] != nil {
		target := l.byID[id]
		if err := l.follow(target, depth+1); err != nil {
			return err
		}
		e.text, e.children, e.href, e.null = target.text, target.children, target.href, target.null
		return nil
	}
	for _, child := range e.children {
		if err := l.follow(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}
