// Package sim simulates the process interface of Schleupen.CS, for tests and
// the sandbox. It is not part of the module's Go API.
//
// It is stricter than the vendor is known to be: keys are case-sensitive, and
// unknown ones are refused. It recognises no repeated write, not even by the
// GUID of an instalment change. Its texts and market message statuses are invented.
package sim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const (
	// Path is what the client's URL ends in.
	Path = "/Schleupen/IVP/SchnittstelleProzessanbindung"
	// TokenPath is the token endpoint, where Config has a ClientID.
	TokenPath = "/oidc/token"
)

// Config sets a simulator up.
type Config struct {
	// DataSource and Tenant are the only ones that exist. Defaults: Testdatenbank and 0001.
	DataSource string
	Tenant     string

	// Scheme is the authentication to demand. The default is None.
	Scheme Scheme
	// Username and Password serve Basic and NTLM. For NTLM the name may be DOMAIN\user.
	Username string
	Password string
	// Token is a fixed bearer token.
	Token string
	// ClientID and ClientSecret get bearer tokens at TokenPath, if they ask for Scope.
	ClientID     string
	ClientSecret string
	Scope        string
	// TokenLifetime defaults to an hour.
	TokenLifetime time.Duration

	// TaskDuration is how long a Vorgang takes. Default 1 s.
	TaskDuration time.Duration
	// ProcessDuration is how long a Geschäftsprozess takes. Default 2 s.
	ProcessDuration time.Duration

	// OtherReading chooses the alternative wherever the vendor's manual is unclear,
	// so that only a client with every override set works.
	OtherReading bool
}

// Simulator is one tenant of a Schleupen.CS installation. It is safe for concurrent use.
type Simulator struct {
	simkit.Control

	config Config
	routes []route
	auth   authState

	mu sync.Mutex
	records
	jobs     map[string]*job
	failures map[string][]Failure // by operation, for its next jobs
}

// New returns a simulator without customers. Stop ends its scheduled work.
func New(config Config) *Simulator {
	config.DataSource = cmp.Or(config.DataSource, "Testdatenbank")
	config.Tenant = cmp.Or(config.Tenant, "0001")
	config.Scheme = cmp.Or(config.Scheme, None)
	config.TokenLifetime = cmp.Or(config.TokenLifetime, time.Hour)
	config.TaskDuration = cmp.Or(config.TaskDuration, time.Second)
	config.ProcessDuration = cmp.Or(config.ProcessDuration, 2*time.Second)
	return &Simulator{
		config:   config,
		routes:   routes(config.OtherReading),
		auth:     authState{tokens: map[string]time.Time{}, challenges: map[string][]byte{}},
		records:  newRecords(),
		jobs:     map[string]*job{},
		failures: map[string][]Failure{},
	}
}

// ServeHTTP implements http.Handler.
func (s *Simulator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == TokenPath && s.config.ClientID != "" {
		s.Serve(w, r, OpToken, s.issueToken)
		return
	}
	if s.config.Scheme == NTLM && ntlmType(ntlmMessage(r)) != ntlmAuthenticate {
		s.Serve(w, r, OpHandshake, s.challenge)
		return
	}
	route, ids, status := s.match(r.Method, r.URL.Path)
	s.Serve(w, r, route.op, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !s.authenticated(r):
			s.deny(w)
		case status != http.StatusOK:
			writeErrorPage(w, status)
		default:
			s.handle(r, route, ids).write(w)
		}
	})
}

func (s *Simulator) handle(r *http.Request, route route, ids []string) response {
	source, tenant := r.Header.Get("X-Datasource"), r.Header.Get("X-Mandant")
	sent, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // An unreadable one matches none.
	if route.media != "" && r.Header.Get("Content-Type") == mediaType(route.media) {
		sent = mediaType(route.media) // The parser refuses an umlaut.
	}
	body := simkit.ReadBody(r)
	switch {
	case source == "" || tenant == "":
		return invalid("Die Header X-Datasource und X-Mandant sind erforderlich.")
	case source != s.config.DataSource:
		return notFound("Die angegebene Datenquelle '%s' ist unbekannt.", source)
	case tenant != s.config.Tenant:
		return notFound("Der angegebene Mandant '%s' ist unbekannt oder für diesen Benutzer gesperrt.", tenant)
	case route.media == "" && len(body) > 0:
		return invalid("Die Anfrage darf keine Nutzdaten enthalten.")
	case route.media != "" && sent != mediaType(route.media):
		return invalid("Der Content-Type muss %s sein.", mediaType(route.media))
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return route.handle(s, &request{ids: ids, body: body})
}

func mediaType(name string) string { return "application/sag." + name + ".v1+json" }

// response is an HTTP response that has not been written yet.
type response struct {
	status   int
	location string
	media    string
	body     []byte
}

var noContent = response{status: http.StatusNoContent}

func created(format string, args ...any) response {
	return response{status: http.StatusCreated, location: Path + fmt.Sprintf(format, args...)}
}

func document[T any](status int, media string, content T) response {
	body, _ := json.Marshal(content) // Only strings and numbers.
	return response{status: status, media: mediaType(media), body: body}
}

func refusal(status int, text string) response {
	return document(status, "fehlermeldung", struct{ Fehlertext, Status string }{text, fmt.Sprint(status)})
}

func invalid(format string, args ...any) response {
	return refusal(http.StatusBadRequest, fmt.Sprintf(format, args...))
}

func notFound(format string, args ...any) response {
	return refusal(http.StatusNotFound, fmt.Sprintf(format, args...))
}

// Refusal answers with the vendor's error object. It is for simkit.Fault.Answer.
func Refusal(status int, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { refusal(status, text).write(w) }
}

func (a response) write(w http.ResponseWriter) {
	if a.location != "" {
		w.Header().Set("Location", a.location)
	}
	if a.media != "" {
		w.Header().Set("Content-Type", a.media+"; charset=utf-8")
	}
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body) // The caller may be gone.
}

// writeErrorPage writes the HTML page of the web server in front of the interface.
func writeErrorPage(w http.ResponseWriter, status int) {
	w.Header().Set("Content-Type", "text/html")
	w.WriteHeader(status)
	fmt.Fprintf(w, "<!DOCTYPE html><html><body><h1>%d %s</h1></body></html>", status, http.StatusText(status)) //nolint:gosec // Holds nothing of the request.
}
