package sim

import (
	"errors"
	"fmt"
	"mime"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const namespace = "http://gsph.sub.com/cust/types"

// response returns a list, or 204 if it is empty.
type response struct {
	status int
	root   *etree.Element
	// location is the path of what was created.
	location string
}

func ok(root *etree.Element) (response, error) {
	return response{status: http.StatusOK, root: root}, nil
}

func created(root *etree.Element, location string) (response, error) {
	return response{http.StatusCreated, root, location}, nil
}

// okList returns a list, or 204 if it is empty.
func okList(root *etree.Element) (response, error) {
	if len(root.Child) == 0 {
		return response{status: http.StatusNoContent}, nil
	}
	return ok(root)
}

func (s *Simulator) newMux() *http.ServeMux {
	mux := http.NewServeMux()
	for _, route := range routes {
		mux.HandleFunc(strings.Replace(route.pattern, " ", " "+Path, 1), func(w http.ResponseWriter, r *http.Request) {
			s.Serve(w, r, route.op, func(w http.ResponseWriter, r *http.Request) {
				resp, err := s.run(route, r)
				write(w, r, resp, err)
			})
		})
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		s.Serve(w, r, opUnknown, func(w http.ResponseWriter, r *http.Request) { write(w, r, response{}, errorPage(http.StatusNotFound)) })
	})
	return mux
}

func (s *Simulator) run(route route, r *http.Request) (response, error) {
	if err := s.checkHTTP(route, r); err != nil {
		return response{}, err
	}
	query, err := readQuery(r.URL.RawQuery, route.parameters)
	if err != nil {
		return response{}, err
	}
	body, err := readDocument(simkit.ReadBody(r), route.root)
	if err != nil {
		return response{}, err
	}
	request := &request{op: route.op, query: query, body: body}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.resolve(request, r); err != nil {
		return response{}, err
	}
	return route.handle(s, request)
}

// checkHTTP makes the checks that the web server makes before the service is reached.
func (s *Simulator) checkHTTP(route route, r *http.Request) error {
	username, password, given := r.BasicAuth()
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	accept := r.Header.Get("Accept")
	switch {
	case !given || username != s.config.Username || password != s.config.Password:
		return errorPage(http.StatusUnauthorized)
	case s.config.NoServiceRights && (route.op == OpDeleteContract || route.op == OpDeleteConsumer):
		return errorPage(http.StatusForbidden)
	case r.Method == http.MethodHead:
		return errorPage(http.StatusMethodNotAllowed)
	case (r.Method == http.MethodPost || r.Method == http.MethodPut) && mediaType != "application/xml":
		return errorPage(http.StatusUnsupportedMediaType)
	case accept != "" && !strings.Contains(accept, "/xml") && !strings.Contains(accept, "*/*"):
		return errorPage(http.StatusNotAcceptable)
	case isStale(r.Header.Get("Date")):
		return errorPage(http.StatusBadRequest)
	}
	return nil
}

// isStale reports whether a Date header is invalid or over 15 minutes off. It uses the wall clock, since a
// client does not know the simulator's. The real server does not need the header.
func isStale(date string) bool {
	sent, err := http.ParseTime(date)
	return date != "" && (err != nil || time.Since(sent).Abs() > 15*time.Minute)
}

func write(w http.ResponseWriter, r *http.Request, resp response, err error) {
	if refused, isRefusal := errors.AsType[refusal](err); isRefusal {
		resp.status, resp.root = refused.status(), etree.NewElement("errorResponse")
		resp.root.AddChild(refused.element())
	} else if status, isPage := errors.AsType[errorPage](err); isPage {
		status.write(w)
		return
	}
	if resp.location != "" {
		prefix, _, _ := strings.Cut(r.RequestURI, Path)
		w.Header().Set("Location", "http://"+r.Host+prefix+Path+resp.location)
	}
	if resp.root == nil {
		w.WriteHeader(resp.status)
		return
	}
	document := etree.NewDocument()
	document.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalEndTags: true}
	document.CreateProcInst("xml", `version="1.0" encoding="UTF-8" standalone="yes"`)
	resp.root.CreateAttr("xmlns", namespace)
	document.SetRoot(resp.root)
	w.Header().Set("Content-Type", "text/xml")
	w.WriteHeader(resp.status)
	_, _ = document.WriteTo(w) // It writes to memory.
}

// errorPage is an HTTP status with the web server's HTML page.
type errorPage int

func (p errorPage) Error() string { return http.StatusText(int(p)) }

func (p errorPage) write(w http.ResponseWriter) {
	if p == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Basic realm="entervo"`)
	}
	w.Header().Set("Content-Type", "text/html;charset=utf-8")
	w.WriteHeader(int(p))
	_, _ = fmt.Fprintf(w, "<!doctype html><html><body><h1>%d %s</h1></body></html>", int(p), p.Error()) //nolint:gosec // Only a status and its name.
}

// add appends an element for each name and value, and skips empty values.
func add(parent *etree.Element, namesAndValues ...string) *etree.Element {
	for pair := range slices.Chunk(namesAndValues, 2) {
		if name, value := pair[0], pair[1]; value != "" {
			parent.CreateElement(name).SetText(value)
		}
	}
	return parent
}
