package export

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strconv"
	"time"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/stadttor/stadttor/internal/platform/value"
)

// A file is kept in memory until it is complete, so these limits bound memory use.
const (
	maxDownloads     = 2
	maxDownloadBytes = 128 << 20
)

var formats = map[string]struct {
	mediaType string
	newTable  func(io.Writer) Table
}{
	"csv":  {"text/csv; charset=utf-8", NewCSV},
	"xlsx": {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", NewXLSX},
}

// RouteOptions holds the route's dependencies and limits.
type RouteOptions struct {
	Schema *ast.Schema
	// GraphQL serves each page. It gets the caller's headers, so its limits, masking and audit apply.
	GraphQL http.Handler
	// Admit authorises the request. It returns a *value.Error to refuse it.
	Admit             func(*http.Request) error
	BodyBytes, Tokens int
	WriteTimeout      time.Duration
}

type route struct {
	RouteOptions
	slots chan struct{}
}

// NewRoute returns the handler that answers a GraphQL request with its result as a file.
func NewRoute(options RouteOptions) http.Handler {
	return &route{options, make(chan struct{}, maxDownloads)}
}

func (h *route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "private, no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	deadlines := http.NewResponseController(w)
	_ = deadlines.SetWriteDeadline(time.Time{}) // The server's deadline would pass while the pages are read.
	file, err := h.export(w, r)
	// A large file gets a second for each 100 kB.
	_ = deadlines.SetWriteDeadline(time.Now().Add(h.WriteTimeout + time.Duration(len(file)/100_000)*time.Second))
	if err != nil {
		writeError(w, err)
		return
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(file)))
	_, _ = io.Copy(w, bytes.NewReader(file)) // The client may be gone.
}

// export builds the file. It sets the response headers only on success.
func (h *route) export(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if err := h.Admit(r); err != nil {
		return nil, err
	}
	extension := cmp.Or(r.URL.Query().Get("format"), "xlsx")
	format, known := formats[extension]
	if !known {
		return nil, errors.New("give format=xlsx or format=csv")
	}
	var request Request
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, int64(h.BodyBytes))).Decode(&request); err != nil {
		return nil, fmt.Errorf("the body must be a GraphQL request in JSON: %w", err)
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-r.Context().Done():
		return nil, r.Context().Err()
	}
	query, err := Parse(h.Schema, "query", request, h.Tokens)
	if err != nil {
		return nil, err
	}
	var file boundedBuffer
	gateway := &Gateway{url: "/graphql", client: http.Client{Transport: handlerTransport{h.GraphQL, r}}, progress: io.Discard}
	rows, err := Run(r.Context(), gateway, query, format.newTable(&file))
	if err != nil {
		return nil, err
	}
	w.Header().Set("Content-Type", format.mediaType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": query.name + "." + extension}))
	w.Header().Set("Stadttor-Rows", strconv.Itoa(rows))
	return file.content, nil
}

func writeError(w http.ResponseWriter, err error) {
	code := value.CodeBadUserInput
	if coded, ok := errors.AsType[*value.Error](err); ok {
		code = coded.Code
	}
	status := http.StatusBadRequest
	switch code {
	case value.CodeUnauthenticated:
		w.Header().Set("WWW-Authenticate", "Bearer")
		status = http.StatusUnauthorized
	case value.CodeForbidden:
		status = http.StatusForbidden
	case value.CodeVendorUnavailable, value.CodeInternal:
		status = http.StatusServiceUnavailable
	}
	w.Header().Set("Content-Type", "application/json; charset=utf-8")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]gqlerror.List{"errors": {{Message: err.Error(), Extensions: map[string]any{"code": code}}}}) // The client may be gone.
}

type boundedBuffer struct{ content []byte }

func (b *boundedBuffer) Write(more []byte) (int, error) {
	if len(b.content)+len(more) > maxDownloadBytes {
		return 0, fmt.Errorf("a download has at most %d MB; narrow the filter, or use stadttor export", maxDownloadBytes>>20)
	}
	b.content = append(b.content, more...)
	return len(more), nil
}

// handlerTransport is an http.RoundTripper that calls a handler
// directly, with the headers of the caller's request.
type handlerTransport struct {
	handler http.Handler
	caller  *http.Request
}

func (p handlerTransport) RoundTrip(page *http.Request) (*http.Response, error) {
	request := p.caller.Clone(page.Context())
	request.URL, request.Body, request.ContentLength = page.URL, page.Body, page.ContentLength
	request.Header.Del("Accept-Encoding")
	for _, name := range []string{"Accept", "Content-Type"} {
		request.Header.Set(name, page.Header.Get(name))
	}
	response := &recorder{header: http.Header{}, status: http.StatusOK}
	p.handler.ServeHTTP(response, request)
	return &http.Response{StatusCode: response.status, Status: strconv.Itoa(response.status), Header: response.header, Body: io.NopCloser(&response.Buffer)}, nil
}

type recorder struct {
	bytes.Buffer
	header http.Header
	status int
}

func (r *recorder) Header() http.Header    { return r.header }
func (r *recorder) WriteHeader(status int) { r.status = status }
