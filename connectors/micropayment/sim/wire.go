package sim

import (
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/simkit"
)

const formType = "application/x-www-form-urlencoded"

// call is one request and its answer.
type call struct {
	sepa   bool
	latin1 bool
	// unread holds the parameters that no function has asked for yet.
	unread map[string]string

	results []pair
	refusal *refusal
}

type pair struct{ name, value string }

// readCall parses a request. The status is not 200 if it is not a valid call.
func readCall(r *http.Request, sepa, latin1 bool) (*call, int) {
	form := r.URL.RawQuery
	switch r.Method {
	case http.MethodGet:
	case http.MethodPost:
		if mediaType, _, err := mime.ParseMediaType(r.Header.Get("Content-Type")); err != nil || mediaType != formType {
			return nil, http.StatusUnsupportedMediaType
		}
		form += "&" + string(simkit.ReadBody(r))
	default:
		return nil, http.StatusMethodNotAllowed
	}
	values, err := url.ParseQuery(form)
	if err != nil {
		return nil, http.StatusBadRequest
	}
	c := &call{sepa: sepa, latin1: latin1, unread: map[string]string{}}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		value := fromWire(values[name][0], latin1)
		if len(values[name]) > 1 {
			c.reject(codeInvalid, name, "was given twice")
		}
		if !utf8.ValidString(value) {
			c.reject(codeBadCharacters, name, "is not UTF-8")
		}
		c.unread[name] = value
	}
	return c, http.StatusOK
}

func fromWire(raw string, latin1 bool) string {
	if !latin1 {
		return raw
	}
	characters := make([]rune, len(raw))
	for i := range len(raw) {
		characters[i] = rune(raw[i])
	}
	return string(characters)
}

// toWire writes a question mark for what ISO-8859-1 lacks, as PHP does.
func toWire(text string, latin1 bool) string {
	if !latin1 {
		return url.QueryEscape(text)
	}
	raw := make([]byte, 0, len(text))
	for _, character := range text {
		if character > unicode.MaxLatin1 {
			character = '?'
		}
		raw = append(raw, byte(character))
	}
	return url.QueryEscape(string(raw))
}

func (c *call) put(name, value string) { c.results = append(c.results, pair{name, value}) }

func (c *call) putInteger(name string, value int64) { c.put(name, strconv.FormatInt(value, 10)) }

func (c *call) putList(name string, entries []string) {
	c.put("count", strconv.Itoa(len(entries)))
	for i, entry := range entries {
		c.put(name+"["+strconv.Itoa(i)+"]", entry)
	}
}

func (c *call) putFreeParams(params map[string]string) {
	c.results = append(c.results, freeParamPairs(params)...)
}

func freeParamPairs(params map[string]string) []pair {
	var pairs []pair
	for _, key := range slices.Sorted(maps.Keys(params)) {
		pairs = append(pairs, pair{"freeParams[" + key + "]", params[key]})
	}
	return pairs
}

func freeParamKey(name string) (key string, ok bool) {
	key, opened := strings.CutPrefix(name, "freeParams[")
	key, closed := strings.CutSuffix(key, "]")
	return key, opened && closed && key != "" && !strings.ContainsAny(key, "[]=&\r\n")
}

// writeAnswer gives HTTP 200 even to an error, and encodes values but not names.
func (c *call) writeAnswer(w http.ResponseWriter) {
	lines := append([]pair{{"error", "0"}}, c.results...)
	if c.refusal != nil {
		lines = []pair{{"error", strconv.Itoa(c.refusal.code)}, {"errorMessage", c.refusal.message}}
	}
	w.Header().Set("Content-Type", "text/plain")
	for _, line := range lines {
		_, _ = io.WriteString(w, line.name+"="+toWire(line.value, c.latin1)+"\n") // The caller may be gone.
	}
}
