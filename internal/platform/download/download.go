// Package download gives out short-lived signed links to documents, so that a
// browser or phone can open one without a token.
package download

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// Path is where links lead. The signed part follows it.
const Path = "/documents/"

// Link is a document's address.
type Link struct {
	URL       string
	ExpiresAt time.Time
}

// PDF is a document.
type PDF struct {
	FileName string
	Content  []byte
}

// Opener returns the document with an id, or nil if it is gone. The owner was
// checked when the link was made.
type Opener func(context.Context, value.ID) (*PDF, error)

// Options configures Links.
type Options struct {
	// PublicURL starts every link. Without it, the address that the request came to does.
	PublicURL string
	Lifetime  time.Duration
	Logger    *slog.Logger
}

// Links signs links and serves their documents.
type Links struct {
	options Options
	// All keys verify links. The first signs them.
	keys    []jwt.VerificationKey
	now     func() time.Time
	openers map[value.Prefix]Opener
}

// Open returns the service. The signing key is stored in the database, so that every replica accepts every link. It is
// combined with the data key, or a copy of the database would give access to every credit report.
func Open(ctx context.Context, database *db.DB, options Options) (*Links, error) {
	l := &Links{options: options, now: database.Now, openers: map[value.Prefix]Opener{}}
	return l, database.Update(ctx, func(tx *db.Tx) error {
		const entry = "key of document links"
		stored, err := db.Metadata(tx, entry)
		if err != nil {
			return err
		}
		stored, l.keys = cmp.Or(stored, rand.Text()+rand.Text()), nil
		for _, secret := range database.Secrets(stored) {
			l.keys = append(l.keys, []byte(secret))
		}
		return db.SetMetadata(tx, entry, stored)
	})
}

// Register says how to open the documents whose ids have a prefix. Call it before serving.
func (l *Links) Register(prefix value.Prefix, open Opener) { l.openers[prefix] = open }

// Sign returns a link to a document that the caller may see.
func (l *Links) Sign(ctx context.Context, id value.ID) (*Link, error) {
	cache.MarkUncacheable(ctx) // A cached response would give out a link with less time left, or none.
	expires := jwt.NewNumericDate(l.now().Add(l.options.Lifetime))
	signed, err := jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.RegisteredClaims{Subject: string(id), ExpiresAt: expires}).SignedString(l.keys[0])
	origin, _ := ctx.Value(originKey{}).(string)
	return &Link{URL: strings.TrimSuffix(cmp.Or(l.options.PublicURL, origin), "/") + Path + signed, ExpiresAt: expires.UTC()}, err
}

func (l *Links) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "private, no-store")
	w.Header().Set("Referrer-Policy", "no-referrer")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(strings.TrimPrefix(r.URL.Path, Path), &claims, func(*jwt.Token) (any, error) { return jwt.VerificationKeySet{Keys: l.keys}, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithExpirationRequired(), jwt.WithTimeFunc(l.now))
	id := value.ID(claims.Subject)
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		http.Error(w, "This link has expired. Dieser Link ist abgelaufen.", http.StatusGone)
	case err != nil || l.openers[id.Prefix()] == nil:
		http.NotFound(w, r)
	default:
		l.serve(w, r, id)
	}
}

func (l *Links) serve(w http.ResponseWriter, r *http.Request, id value.ID) {
	pdf, err := l.openers[id.Prefix()](r.Context(), id)
	switch {
	case errors.Is(err, connectors.ErrNotFound) || err == nil && pdf == nil:
		http.NotFound(w, r)
	case err != nil:
		l.options.Logger.WarnContext(r.Context(), "cannot open a document", "error", err)
		http.Error(w, "The document is not available at present. Das Dokument ist zurzeit nicht verfügbar.", http.StatusServiceUnavailable)
	default:
		w.Header().Set("Content-Type", "application/pdf")
		w.Header().Set("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": pdf.FileName}))
		_, _ = w.Write(pdf.Content) // The client may be gone.
	}
}

type originKey struct{}

// WithOrigin lets the links that are signed under the context start with the address that a request came to.
func WithOrigin(ctx context.Context, r *http.Request) context.Context {
	scheme := "http://"
	if r.Header.Get("X-Forwarded-Proto") == "https" {
		scheme = "https://"
	}
	return context.WithValue(ctx, originKey{}, scheme+r.Host)
}
