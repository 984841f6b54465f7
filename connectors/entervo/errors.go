package entervo

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors"
)

// Values of connectors.Error.Code and Problem.Code that callers commonly act on.
const (
	CodeNotCreated        = "10001"
	CodeAlreadyExists     = "10002"
	CodeFreeFacilitiesOff = "10010"
	CodeReserved          = "10048" // the record is for entervo's own use
	CodeMandateInUse      = "10063" // another contract has the mandate reference
	CodeContractValidity  = "20001" // it must end at least a day after it starts
	CodeContractNotFound  = "20004"
	CodeOutlivesContract  = "30001" // a consumer's validity exceeds the contract's
	CodeConsumerValidity  = "30002" // it must end at least a day after it starts
	CodeTemplateNotFound  = "40003"
)

// ErrCardInUse is the cause of a refusal that says another consumer has the card
// number, for which entervo has two codes. It wraps connectors.ErrDuplicate.
var ErrCardInUse = fmt.Errorf("the card number %w", connectors.ErrDuplicate)

// InputError is the cause when the client refuses a call without sending it.
type InputError struct {
	// Field is the path of the Go field, or the name of the query parameter.
	Field string
	// Problem never repeats the value.
	Problem string
}

func (e *InputError) Error() string { return e.Field + " " + e.Problem }

// Problem is one entry of entervo's error lists. Its causeMessage, which exposes
// the server's internals, is dropped.
type Problem struct {
	Code    string `wire:"errCode|Code"`
	Summary string `wire:"shortMsg|ShortMsg"`
	Message string `wire:"message|Message"`
}

// javaOrMarkup matches markup and Java stack traces, which must not be shown.
var javaOrMarkup = regexp.MustCompile(`</?[A-Za-z!][^>]*>|\w\.\w*Exception\b|\.java:\d`)

func (p *Problem) normalize() {
	for _, text := range []*string{&p.Summary, &p.Message} {
		if javaOrMarkup.MatchString(*text) {
			*text = ""
		}
	}
	// The code reaches logs, so nothing but a number may pass as one.
	if _, err := strconv.ParseUint(p.Code, 10, 32); err != nil {
		p.Code = ""
	}
}

func isErrorDocument(root *etree.Element) bool {
	return root != nil && (strings.EqualFold(root.Tag, "errorResponse") || strings.EqualFold(root.Tag, "error"))
}

func problemsIn(root *etree.Element) []Problem {
	if !isErrorDocument(root) {
		return nil
	}
	var problems []Problem
	for _, element := range append(root.ChildElements(), root) {
		if problem, err := decode[Problem](element, nil); err == nil && problem.Code != "" {
			problems = append(problems, problem)
		}
	}
	return problems
}

// failure classifies an error response. It goes by entervo's code, since a caller's mistake
// comes as HTTP 500, and by the status only if there is no code.
func (c *call) failure(status int, root *etree.Element) *connectors.Error {
	failure := connectors.StatusError(status)
	if status == http.StatusForbidden && c.privileged {
		// Only this operation is barred, which must not pause all the others.
		failure.Class = connectors.Refused
	}
	problems := problemsIn(root)
	if len(problems) == 0 {
		return failure
	}
	// If any entry's outcome is unknown, so is the call's.
	decisive := max(0, slices.IndexFunc(problems, func(p Problem) bool { return c.classOf(p.Code) == connectors.Unknown }))
	failure.Code, failure.Err = problems[decisive].Code, nil
	messages := make([]string, len(problems))
	for i, problem := range problems {
		messages[i] = cmp.Or(problem.Message, problem.Summary)
	}
	failure.Message = strings.Join(slices.DeleteFunc(messages, func(text string) bool { return text == "" }), "; ")

	switch {
	case status == http.StatusUnauthorized:
	case status/100 == 2:
		failure.Class = connectors.Unknown
	case status == http.StatusForbidden:
		failure.Class = cmp.Or(c.classOf(failure.Code), failure.Class)
	default:
		failure.Class = c.classOf(failure.Code)
	}
	if failure.Class == connectors.Refused {
		failure.Err = causeOf(failure.Code, status)
	}
	return failure
}

// classOf returns the class of an error code. It is Refused only if the code proves that nothing was changed.
func (c *call) classOf(code string) connectors.Class {
	number, _ := strconv.Atoi(code)
	between := func(low, high int) bool { return low <= number && number <= high }
	switch number {
	case 10026, 10027: // the instance or operator is wrong for every call
		return connectors.Denied
	case 10000, 10010, 10025, 10034, 10048, 10070, 20004, 30010: // about the call's subject
		if c.rows > 1 && !c.hasSubject() {
			return connectors.Unknown
		}
		return connectors.Refused
	case 10001: // an internal error, which is how entervo turns down some new records
		if c.creates {
			return connectors.Refused
		}
		return connectors.Unknown
	}
	if c.rows > 1 {
		return connectors.Unknown // the rows before the bad one may have been applied
	}
	if slices.Contains([]int{10002, 10004, 10005, 10008, 10009, 40011}, number) ||
		between(10020, 10071) || between(20001, 20011) || between(30001, 30014) || between(40001, 40009) {
		return connectors.Refused
	}
	return connectors.Unknown
}

// hasSubject reports whether all rows go to one contract or consumer, named in
// the path. Only the updates of sales name theirs row by row.
func (c *call) hasSubject() bool { return c.method != http.MethodPut }

// causeOf returns the sentinel error for a code. A missing template has
// none: ErrNotFound is about the call's subject.
func causeOf(code string, status int) error {
	switch code {
	case "10004", CodeContractNotFound, "40001", "40002", "40004", "40005", "40006", "40007":
		return connectors.ErrNotFound
	case "30010": // with another status it says that a card number is required
		if status == http.StatusNotFound {
			return connectors.ErrNotFound
		}
	case "10064", "30003":
		return ErrCardInUse
	case CodeAlreadyExists, "10005", CodeMandateInUse:
		return connectors.ErrDuplicate
	}
	return nil
}
