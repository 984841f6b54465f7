package soap

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/url"
	"strings"
)

var errDamagedMultipart = errors.New("soap: the multipart answer is damaged")

// Attachment returns the MTOM part that an xop:Include's href names.
func (m *Message) Attachment(href string) ([]byte, bool) {
	const scheme = "cid:"
	id := strings.TrimSpace(href)
	if len(id) >= len(scheme) && strings.EqualFold(id[:len(scheme)], scheme) {
		id = id[len(scheme):]
	}
	if unescaped, err := url.PathUnescape(id); err == nil {
		if content, ok := m.attachments[unescaped]; ok {
			return content, true
		}
	}
	content, ok := m.attachments[id]
	return content, ok
}

// document is XML as it arrived, with the media type that came with it.
type document struct {
	contentType string
	content     []byte
}

// splitParts returns a message's XML and its attachments by Content-ID. The XML
// is the part that the start parameter names, or else the first.
func splitParts(contentType string, body []byte) (root document, attachments map[string][]byte, err error) {
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	if mediaType != "multipart/related" {
		return document{contentType, body}, nil, nil
	}
	boundary := cmp.Or(parameters["boundary"], firstBoundary(body))
	// The multipart reader takes a message cut off in a part's header for complete.
	if !bytes.Contains(body, []byte("\n--"+boundary+"--")) {
		return document{}, nil, errDamagedMultipart
	}
	start := strings.Trim(parameters["start"], "<>")
	attachments = map[string][]byte{}
	parts := multipart.NewReader(bytes.NewReader(body), boundary)
	for first := true; ; first = false {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means a cut-off message.
			return root, attachments, nil
		}
		if err != nil {
			return document{}, nil, errDamagedMultipart
		}
		content, err := readPart(part)
		if err != nil {
			return document{}, nil, errDamagedMultipart
		}
		id := strings.Trim(part.Header.Get("Content-Id"), "<>")
		if first || id != "" && id == start {
			root = document{part.Header.Get("Content-Type"), content}
		}
		if id != "" {
			attachments[id] = content
		}
	}
}

// firstBoundary reads the boundary from the body. It is for a boundary parameter that
// cannot be parsed, such as one with an equals sign and no quotes.
func firstBoundary(body []byte) string {
	line, _, _ := bytes.Cut(bytes.TrimSpace(body), []byte("\n"))
	return string(bytes.TrimPrefix(bytes.TrimSpace(line), []byte("--")))
}

func readPart(part *multipart.Part) ([]byte, error) {
	if strings.EqualFold(part.Header.Get("Content-Transfer-Encoding"), "base64") {
		return io.ReadAll(base64.NewDecoder(base64.StdEncoding, part))
	}
	return io.ReadAll(part)
}
