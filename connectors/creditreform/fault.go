package creditreform

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/soap"
)

// The known values of connectors.Error.Code.
const (
	// CodeTooLong says that the field in Cause.Field is too long.
	CodeTooLong = "ER-22"
	// CodeOrderRequired says that there is no report now, but one can be ordered.
	CodeOrderRequired = "ER-66"
	// CodeProductUnavailable says that the product is not on offer for this company.
	CodeProductUnavailable = "ER-114"
	// CodeInvalidRequest stands for a validationfault, which has no key: the
	// request does not fit the vendor's schema.
	CodeInvalidRequest = "validationfault"
)

// keySeeDetails is the key of a fault's heading, which only refers to the causes below it.
const keySeeDetails = "ER-1"

// Fault is a servicefault, without its texts, which can repeat personal data.
type Fault struct {
	// Technical says that the vendor's system failed, not the request.
	Technical bool
	// Causes has at least one entry.
	Causes []Cause
}

// Cause is one of a fault's errors.
type Cause struct {
	Key string
	// Field names the request's element at fault, if any.
	Field string
}

func (f *Fault) Error() string {
	causes := make([]string, len(f.Causes))
	for i, cause := range f.Causes {
		causes[i] = cause.Key
		if cause.Field != "" {
			causes[i] += " in " + cause.Field
		}
	}
	kind := "service fault "
	if f.Technical {
		kind = "technical fault "
	}
	return kind + strings.Join(causes, ", ")
}

func (c *Client) classify(call call, status int, fault *soap.Fault) *connectors.Error {
	detail, _ := parse(slices.Concat([]byte("<detail>"), fault.Detail, []byte("</detail>"))) // Unreadable counts as absent.
	var failure *connectors.Error
	switch {
	case detail.find("servicefault", "body") != nil:
		failure = c.serviceFailure(detail.find("servicefault", "body"))
	case detail.find("validationfault") != nil:
		failure = &connectors.Error{
			Class:   connectors.Refused,
			Code:    CodeInvalidRequest,
			Message: flatten(detail.find("validationfault"), "").Text(),
		}
	default:
		// The reason is left out: a bare fault is where a stack trace would be.
		failure = connectors.StatusError(status)
		failure.Err = errors.New("a SOAP fault without the vendor's details")
	}
	failure.Message = redact(failure.Message, c.config.GeneralPassword, call.password, call.newPassword)
	return failure
}

func (c *Client) serviceFailure(body *element) *connectors.Error {
	causes := slices.DeleteFunc(slices.Clone(body.Children), func(e *element) bool { return e.name() != "fault" })
	if len(causes) == 0 {
		causes = []*element{body}
	}
	// Only a clear "false" rules out that the vendor broke down half-way.
	technical := body.text("technicalerror")
	fault := &Fault{Technical: technical != "false" && technical != "0"}
	var texts []string
	for _, cause := range causes {
		fault.Causes = append(fault.Causes, Cause{Key: cause.text("errorkey", "key"), Field: cause.text("errorfield")})
		texts = append(texts, cause.text("errorkey", "designation"))
	}
	failure := &connectors.Error{
		Class:   connectors.Refused,
		Code:    fault.Causes[0].Key,
		Message: strings.TrimSpace(strings.Join(texts, " ")),
		Err:     fault,
	}

	withHeading := append(slices.Clone(fault.Causes), Cause{Key: body.text("errorkey", "key")})
	listed := slices.IndexFunc(withHeading, func(cause Cause) bool {
		return cause.Key != "" && slices.Contains(c.config.DeniedKeys, cause.Key)
	})
	blaming := slices.IndexFunc(fault.Causes, Cause.blamesCredentials)
	switch {
	case listed >= 0:
		failure.Class, failure.Code = connectors.Denied, withHeading[listed].Key
	case fault.Technical:
		failure.Class = connectors.Unknown
	case blaming >= 0:
		failure.Class, failure.Code = connectors.Denied, fault.Causes[blaming].Key
	}
	return failure
}

// blamesCredentials reports whether the cause names the account or a password. A
// refused new password does not count: the old one still works.
func (c Cause) blamesCredentials() bool {
	name := strings.ToLower(c.Field[strings.LastIndexAny(c.Field, "/.:")+1:])
	return name == "useraccount" || strings.HasSuffix(name, "password") && name != "newpassword"
}

// redact hides secrets, since schema validators quote invalid values. The
// longest goes first, because one may contain another.
func redact(text string, secrets ...string) string {
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, secret := range secrets {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "***")
		}
	}
	return text
}
