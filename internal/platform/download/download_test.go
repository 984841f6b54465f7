package download

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func newLinks(key string, now *time.Time) *Links {
	l := &Links{
		options: Options{Lifetime: time.Minute, Logger: slog.New(slog.DiscardHandler)},
		now:     func() time.Time { return *now }, openers: map[value.Prefix]Opener{},
	}
	l.keys = append(l.keys, []byte(key))
	l.Register("doc", func(_ context.Context, id value.ID) (*PDF, error) {
		switch id {
		case "doc_gone":
			return nil, nil
		case "doc_down":
			return nil, errors.New("the vendor is down")
		default:
			return &PDF{FileName: "bill.pdf", Content: []byte("%PDF")}, nil
		}
	})
	return l
}

func TestOnlyAValidLinkOpensItsDocument(t *testing.T) {
	for name, c := range map[string]struct {
		id     value.ID
		key    string
		age    time.Duration
		status int
	}{
		"valid":                   {"doc_1", "current", 59 * time.Second, http.StatusOK},
		"signed with the old key": {"doc_1", "old", 0, http.StatusOK},
		"expired":                 {"doc_1", "current", 61 * time.Second, http.StatusGone},
		"signed with another key": {"doc_1", "another", 0, http.StatusNotFound},
		"of an unknown type":      {"per_1", "current", 0, http.StatusNotFound},
		"deleted":                 {"doc_gone", "current", 0, http.StatusNotFound},
		"during an outage":        {"doc_down", "current", 0, http.StatusServiceUnavailable},
	} {
		now := time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)
		link, err := newLinks(c.key, &now).Sign(t.Context(), c.id)
		if err != nil {
			t.Fatal(err)
		}
		now = now.Add(c.age)
		server, response := newLinks("current", &now), httptest.NewRecorder()
		server.keys = append(server.keys, []byte("old"))
		server.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, link.URL, nil))
		if opened := response.Body.String() == "%PDF"; response.Code != c.status || opened != (c.status == http.StatusOK) {
			t.Errorf("%s: got %d %q, want %d", name, response.Code, response.Body, c.status)
		}
	}
}
