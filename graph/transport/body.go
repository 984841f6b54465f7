package transport

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/klauspost/compress/gzip"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// compressFrom is the size below which a response fits one packet anyway.
const compressFrom = 1024

// Body is a response in one piece, ready to be sent any number of times.
type Body struct {
	json    []byte
	gzipped func() []byte
	etag    func() string
}

// NewBody returns nil where the client has hung up.
func NewBody(response *graphql.Response) *Body {
	if response == nil {
		return nil
	}
	body := encode(response)
	return &Body{
		json:    body,
		gzipped: sync.OnceValue(func() []byte { return compress(body) }),
		etag: sync.OnceValue(func() string {
			sum := sha256.Sum256(body)
			return `W/"` + base64.RawURLEncoding.EncodeToString(sum[:18]) + `"`
		}),
	}
}

// Len is its size before compression.
func (b *Body) Len() int { return len(b.json) }

func (s *Server) writeBody(w http.ResponseWriter, r *http.Request, b *Body) {
	if b == nil {
		return
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.options.WriteTimeout))
	header, body := w.Header(), b.json
	if r.Method == http.MethodGet {
		// A browser may keep it, but must ask before each use.
		header.Set("Cache-Control", "private, no-cache")
		header.Add("Vary", "Authorization, Stadttor-Person, Accept, Accept-Language, Accept-Encoding")
		header.Set("ETag", b.etag())
		if strings.Contains(r.Header.Get("If-None-Match"), b.etag()) {
			w.WriteHeader(http.StatusNotModified)
			return
		}
	}
	if len(body) >= compressFrom && acceptsGzip(r.Header.Get("Accept-Encoding")) {
		header.Set("Content-Encoding", "gzip")
		body = b.gzipped()
	}
	header.Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // The client may be gone.
}

func acceptsGzip(header string) bool {
	for item := range strings.SplitSeq(header, ",") {
		coding, quality, weighted := strings.Cut(strings.ReplaceAll(item, " ", ""), ";q=")
		if strings.EqualFold(coding, "gzip") {
			q, _ := strconv.ParseFloat(quality, 64)
			return !weighted || q > 0
		}
	}
	return false
}

var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // The level is valid.
	return w
}}

func compress(body []byte) []byte {
	var out bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&out)
	_, _ = w.Write(body) // Writing to memory cannot fail.
	_ = w.Close()
	return out.Bytes()
}

func encode(response *graphql.Response) []byte {
	switch {
	case response.Data == nil:
		return marshal(errorsOnly{response.Errors})
	case len(response.Errors)+len(response.Extensions) == 0:
		// The data is JSON already; encoding/json would scan it again.
		return slices.Concat([]byte(`{"data":`), response.Data, []byte("}"))
	default:
		return marshal(response)
	}
}

func marshal[T any](v T) []byte {
	encoded, err := json.Marshal(v)
	if err != nil {
		panic(err) // Only our own plain values come here.
	}
	return encoded
}

// errorsOnly is the answer to a request that was not executed, which has no data entry.
type errorsOnly struct {
	Errors gqlerror.List `json:"errors"`
}
