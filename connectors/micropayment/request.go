package micropayment

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors"
)

// Length limits, in characters.
const (
	// MaxIDLength is safe for customer and session ids. It is the limit of the
	// vendor's card service; the Debit API states none, so the client enforces none.
	MaxIDLength = 40
	// MaxHolderLength is the SEPA scheme's limit for an account holder's name.
	MaxHolderLength = 70
	// MaxPayTextLength is the SEPA scheme's limit for the text on a bank statement.
	MaxPayTextLength = 140
	// MaxMandateReferenceLength is the SEPA scheme's limit for a mandate reference.
	MaxMandateReferenceLength = 35
)

// FreeParams is the caller's own data on a customer or session. Keys are made of
// ASCII letters, digits and "_.:-". In a change, an empty value deletes its key
// and keys that are left out stay.
type FreeParams map[string]string

var freeParamKey = regexp.MustCompile(`^[A-Za-z0-9_.:-]+$`)

// IsFreeParamKey reports whether a text can be a key of FreeParams.
func IsFreeParamKey(key string) bool { return freeParamKey.MatchString(key) }

// request collects a call's parameters, and the first reason not to send it.
type request struct {
	action  string
	write   bool
	sepa    bool
	charset Charset

	params []param
	err    error
}

// param is a name and a value in the bytes of the request's character set.
type param struct{ name, raw string }

func (r *request) reject(name string, err error) {
	if r.err == nil {
		r.err = &FieldError{Field: name, Err: err}
	}
}

// set adds a parameter, even an empty one, exactly as given.
func (r *request) set(name, value string) {
	raw, err := r.charset.encode(value)
	if err != nil {
		r.reject(name, err)
	}
	r.params = append(r.params, param{name, raw})
}

func (r *request) required(name, value string) {
	if strings.TrimSpace(value) == "" {
		r.reject(name, errRequired)
	}
	r.set(name, value)
}

func (r *request) optional(name, value string) {
	if value != "" {
		r.set(name, value)
	}
}

// setIfNotNil adds a parameter unless it is nil. An empty value clears it at the vendor.
func (r *request) setIfNotNil(name string, value *string) {
	if value != nil {
		r.set(name, *value)
	}
}

// optionalText adds an optional parameter that may be transliterated.
func (r *request) optionalText(name, value string) { r.optional(name, r.transliterated(name, value)) }

func (r *request) transliterated(name, value string) string {
	fitted, err := r.charset.Fit(value)
	if err != nil {
		r.reject(name, err)
	}
	return fitted
}

// checkLength returns value, and rejects the request if it is longer than limit.
func (r *request) checkLength(name, value string, limit int) string {
	if utf8.RuneCountInString(value) > limit {
		r.reject(name, fmt.Errorf("is longer than %d characters", limit))
	}
	return value
}

// positive adds a number unless it is zero, and rejects a negative one.
func (r *request) positive(name string, value int64) {
	if value < 0 {
		r.reject(name, errors.New("must not be negative"))
	}
	if value > 0 {
		r.set(name, strconv.FormatInt(value, 10))
	}
}

func (r *request) date(name string, day Date) {
	if _, err := time.Parse(time.DateOnly, string(day)); day != "" && err != nil {
		r.reject(name, errors.New("must be a date in the form YYYY-MM-DD"))
	}
	r.optional(name, string(day))
}

func (r *request) dateTime(name string, at time.Time) {
	if !at.IsZero() {
		r.set(name, at.In(connectors.Berlin()).Format(time.DateTime))
	}
}

func (r *request) freeParams(params FreeParams) {
	for _, key := range slices.Sorted(maps.Keys(params)) {
		if !IsFreeParamKey(key) {
			r.reject("freeParams", errors.New(`has a key that is not made of ASCII letters, digits and "_.:-"`))
		}
		// Checked here because a key, unlike a parameter's name, can be personal data.
		if !r.charset.Holds(params[key]) {
			r.reject("freeParams", ErrCharset)
		}
		r.set("freeParams["+key+"]", params[key])
	}
}

// sepaOnly runs add. In the classic generation it rejects the request if add added
// a parameter, which that server would silently ignore.
func (r *request) sepaOnly(add func()) {
	before := len(r.params)
	add()
	if !r.sepa && len(r.params) > before {
		r.reject(r.params[before].name, ErrSEPAOnly)
	}
}

func (r *request) form() string {
	pairs := make([]string, len(r.params))
	for i, p := range r.params {
		pairs[i] = url.QueryEscape(p.name) + "=" + url.QueryEscape(p.raw)
	}
	return strings.Join(pairs, "&")
}
