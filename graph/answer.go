package graph

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/klauspost/compress/gzip"
)

// compressFrom is the size below which an answer fits one packet anyway.
const compressFrom = 1024

// answer is a response in one piece, ready to be sent any number of times.
type answer struct {
	body    []byte
	gzipped func() []byte
	etag    func() string
}

// answerOf returns nil where the client has hung up.
func answerOf(response *graphql.Response) *answer {
	if response == nil {
		return nil
	}
	body := encode(response)
	return &answer{
		body:    body,
		gzipped: sync.OnceValue(func() []byte { return compress(body) }),
		etag: sync.OnceValue(func() string {
			sum := sha256.Sum256(body)
			return `W/"` + base64.RawURLEncoding.EncodeToString(sum[:18]) + `"`
		}),
	}
}

func (s *Server) writeAnswer(w http.ResponseWriter, r *http.Request, a *answer) {
	if a == nil {
		return
	}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(s.options.WriteTimeout))
	header, body := w.Header(), a.body
	if r.Method == http.MethodGet {
		// A browser may keep it, but must ask before each use.
		header.Set("Cache-Control", "private, no-cache")
		header.Add("Vary", "Authorization, Stadttor-Person, Accept, Accept-Language, Accept-Encoding")
		header.Set("ETag", a.etag())
		if strings.Contains(r.Header.Get("If-None-Match"), a.etag()) {
			w.WriteHeader(http.StatusNotModified)
			return
		}
	}
	if len(body) >= compressFrom && takesGzip(r.Header.Get("Accept-Encoding")) {
		header.Set("Content-Encoding", "gzip")
		body = a.gzipped()
	}
	header.Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) //nolint:gosec // It is JSON and marked so. The client may be gone.
}

func takesGzip(header string) bool {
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
	_, _ = w.Write(body) // Memory takes every write.
	_ = w.Close()
	return out.Bytes()
}
