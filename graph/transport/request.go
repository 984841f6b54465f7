package transport

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"

	"github.com/stadttor/stadttor/graph/limits"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	errMalformed = value.BadInput("a request must be one JSON object in UTF-8, with `query` as a string and `variables` as an object")
	errNoQuery   = value.BadInput("`query` is missing")

	errIncomplete = value.BadInput("the request did not arrive whole and in time")
)

// smallBodyBytes is the largest buffer that is allocated in advance, from Content-Length.
const smallBodyBytes = 16 << 10

// byteOrderMark is what Windows tools put before JSON.
var byteOrderMark = []byte("\ufeff")

// httpError is a request that is refused before it is parsed as GraphQL.
type httpError struct {
	status int
	err    error
}

// readRequest returns the query string of a GET, or the body of a POST.
func readRequest(w http.ResponseWriter, r *http.Request, bounds limits.Limits) ([]byte, *httpError) {
	switch {
	case r.Method == http.MethodGet:
		return []byte(r.URL.RawQuery), statusOfRequest(r, checkSize(len(r.URL.RawQuery), bounds))
	case r.Method != http.MethodPost:
		w.Header().Set("Allow", "GET, POST")
		return nil, &httpError{http.StatusMethodNotAllowed, value.BadInput("use GET or POST")}
	case !isJSON(r.Header.Get("Content-Type")):
		return nil, &httpError{http.StatusUnsupportedMediaType, value.BadInput("send the body as application/json in UTF-8")}
	}
	if 0 < r.ContentLength && r.ContentLength <= int64(min(smallBodyBytes, bounds.BodyBytes)) {
		body := make([]byte, r.ContentLength)
		if _, err := io.ReadFull(r.Body, body); err != nil {
			return nil, statusOfRequest(r, errIncomplete)
		}
		return body, nil
	}
	body, err := readBounded(r.Body, bounds)
	return body, statusOfRequest(r, err)
}

// parseRequest never quotes the request in an error: it may hold personal data.
func parseRequest(r *http.Request, request []byte, bounds limits.Limits) (*graphql.RawParams, *httpError) {
	parse := paramsOfBody
	if r.Method == http.MethodGet {
		parse = paramsOfQuery
	}
	params, err := parse(request, bounds)
	if err != nil {
		return nil, statusOfRequest(r, err)
	}
	params.Headers = r.Header
	return params, nil
}

func statusOfRequest(r *http.Request, err error) *httpError {
	switch _, over := errors.AsType[*limits.Error](err); {
	case err == nil:
		return nil
	case !over:
		return &httpError{http.StatusBadRequest, err}
	case r.Method == http.MethodGet:
		return &httpError{http.StatusRequestURITooLong, err}
	default:
		return &httpError{http.StatusRequestEntityTooLarge, err}
	}
}

func isJSON(contentType string) bool {
	if contentType == mediaJSON {
		return true
	}
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	charset := parameters["charset"]
	return mediaType == mediaJSON && (charset == "" || strings.EqualFold(charset, "utf-8"))
}

func paramsOfQuery(raw []byte, bounds limits.Limits) (*graphql.RawParams, error) {
	query, err := url.ParseQuery(string(raw))
	if err != nil || !utf8.ValidString(query.Get("query")) || !utf8.ValidString(query.Get("operationName")) {
		return nil, value.BadInput("the query string must be percent-encoded UTF-8")
	}
	params := &graphql.RawParams{Query: query.Get("query"), OperationName: query.Get("operationName")}
	for name, target := range map[string]*map[string]any{"variables": &params.Variables, "extensions": &params.Extensions} {
		text := []byte(query.Get(name))
		if err := checkValues(text, bounds); err != nil {
			return nil, err
		}
		if len(text) > 0 && decodeJSON(text, target) != nil {
			return nil, value.BadInput("the parameter `%s` must be a JSON object", name)
		}
	}
	return params, requireQuery(params)
}

func paramsOfBody(body []byte, bounds limits.Limits) (*graphql.RawParams, error) {
	return paramsOfJSON(bytes.TrimPrefix(body, byteOrderMark), bounds)
}

func paramsOfJSON(text []byte, bounds limits.Limits) (*graphql.RawParams, error) {
	if err := checkValues(text, bounds); err != nil {
		return nil, err
	}
	// Unmarshal does not copy the text, as the Decoder does that keeps numbers exact.
	var request struct {
		Query, OperationName  string
		Variables, Extensions json.RawMessage
	}
	if !utf8.Valid(text) || json.Unmarshal(text, &request) != nil {
		return nil, errMalformed
	}
	params := &graphql.RawParams{Query: request.Query, OperationName: request.OperationName}
	if request.Variables != nil && decodeJSON(request.Variables, &params.Variables) != nil ||
		request.Extensions != nil && decodeJSON(request.Extensions, &params.Extensions) != nil {
		return nil, errMalformed
	}
	return params, requireQuery(params)
}

func requireQuery(params *graphql.RawParams) error {
	if params.Query == "" && params.Extensions["persistedQuery"] == nil {
		return errNoQuery
	}
	return nil
}

// readBounded reads a body or a message, and stops one byte after the limit.
func readBounded(source io.Reader, bounds limits.Limits) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(source, int64(bounds.BodyBytes)+1))
	if err != nil {
		return nil, errIncomplete
	}
	return text, checkSize(len(text), bounds)
}

func checkSize(size int, bounds limits.Limits) error {
	return limits.Check(size, bounds.BodyBytes, "MAX_BODY_BYTES", "the size in bytes")
}

// checkValues counts JSON's values without decoding them, which takes up to a hundred times their size.
func checkValues(text []byte, bounds limits.Limits) error {
	values, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ',' || c == '[' || c == '{'):
			values++
		}
	}
	return limits.Check(values, bounds.JSONValues, "MAX_JSON_VALUES", "the number of JSON values")
}

// decodeJSON keeps numbers exact, and refuses what encoding/json would quietly repair or ignore.
func decodeJSON[T any](text []byte, target *T) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(target); err != nil {
		return err
	}
	if !utf8.Valid(text) || len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return errors.New("not one JSON value in UTF-8")
	}
	return nil
}
