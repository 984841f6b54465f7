package sim

import (
	"encoding/xml"
	"fmt"
	"mime/multipart"
	"net/http"
	"net/textproto"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// markup is serialised XML.
type markup string

func join(parts ...markup) markup {
	var all strings.Builder
	for _, part := range parts {
		all.WriteString(string(part))
	}
	return markup(all.String())
}

func tag(name markup, children ...markup) markup {
	content := join(children...)
	if content == "" {
		return "<ns2:" + name + "/>"
	}
	return "<ns2:" + name + ">" + content + "</ns2:" + name + ">"
}

func root(name string, children ...markup) markup {
	return markup(fmt.Sprintf(`<ns2:%s xmlns:ns2="%s">%s</ns2:%[1]s>`, name, namespace, join(children...)))
}

// text writes an element with text. It writes nothing for an empty value, nor do the functions built on it.
func text(name markup, value string) markup {
	if value == "" {
		return ""
	}
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(value)) // A builder takes every write.
	return tag(name, markup(escaped.String()))
}

func flag(name markup, value bool) markup { return text(name, strconv.FormatBool(value)) }

func number(name markup, value int) markup { return text(name, strconv.Itoa(value)) }

func day(name markup, value time.Time) markup {
	if value.IsZero() {
		return ""
	}
	return text(name, value.Format(time.DateOnly))
}

func dateTime(name markup, value time.Time) markup {
	return text(name, value.In(simkit.Berlin).Format("2006-01-02T15:04:05.000-07:00"))
}

func key(name markup, value string, more ...markup) markup {
	if value == "" {
		return ""
	}
	return tag(name, text("key", value), text("designation", designation(value)), join(more...))
}

// graded writes a key whose last two digits are its grade.
func graded(name markup, value string) markup {
	return key(name, value, text("grade", value[len(value)-2:]))
}

func when(condition bool, parts ...markup) markup {
	if !condition {
		return ""
	}
	return join(parts...)
}

// reply is a response's body element, if it has one, and its attachment.
type reply struct {
	body markup
	pdf  *attachment
}

func body(children ...markup) reply { return reply{body: tag("body", children...)} }

type attachment struct {
	id      string
	content []byte
}

func responseHeader(sent fields, now time.Time) markup {
	echo := func(name string) markup { return text(markup(name), sent.get(name)) }
	return tag("header",
		echo("communicationlanguage"), dateTime("transmissiontimestamp", now), echo("keylistversion"),
		echo("clientapplicationname"), echo("clientapplicationversion"), echo("transactionreference"),
		echo("useraccount"), text("responseid", uuid.NewString()))
}

// send answers in MTOM as the vendor does: always, with no start parameter and
// no Content-ID on the first part.
func send(w http.ResponseWriter, status int, payload markup, pdf *attachment) {
	parts := multipart.NewWriter(w)
	_ = parts.SetBoundary("----=_Part_" + uuid.NewString()) // Every such boundary is valid.
	w.Header().Set("Content-Type",
		`Multipart/Related; boundary="`+parts.Boundary()+`"; type="application/xop+xml"; start-info="application/soap+xml"`)
	w.WriteHeader(status)
	// Errors are ignored: the answer goes to memory first.
	write := func(header textproto.MIMEHeader, content []byte) {
		if part, err := parts.CreatePart(header); err == nil {
			_, _ = part.Write(content)
		}
	}
	write(textproto.MIMEHeader{"Content-Type": {`application/xop+xml; charset=utf-8; type="application/soap+xml"`}},
		[]byte(`<env:Envelope xmlns:env="`+soapNamespace+`"><env:Header/><env:Body>`+payload+`</env:Body></env:Envelope>`))
	if pdf != nil {
		write(textproto.MIMEHeader{
			"Content-Type":              {"application/pdf"},
			"Content-ID":                {"<" + pdf.id + ">"},
			"Content-Transfer-Encoding": {"binary"},
		}, pdf.content)
	}
	_ = parts.Close()
}

// fault is a validationfault if it has a problem, else a servicefault.
type fault struct {
	problem string
	causes  []cause
}

type cause struct{ key, field string }

func invalid(problem string) *fault { return &fault{problem: problem} }

func refuse(key, field string) *fault { return &fault{causes: []cause{{key, field}}} }

func (f *fault) Error() string {
	if f.problem != "" {
		return f.problem
	}
	return f.causes[0].key + " in " + f.causes[0].field + ": " + designation(f.causes[0].key)
}

func (f *fault) send(w http.ResponseWriter, header markup) {
	content := join(flag("technicalerror", false), key("errorkey", "ER-1"))
	for _, cause := range f.causes {
		content += tag("fault", key("errorkey", cause.key), text("errorfield", cause.field))
	}
	detail := root("servicefault", header, tag("body", content))
	if f.problem != "" {
		// A problem holds nothing of the request but element names, so it needs no escaping.
		detail = root("validationfault", markup(f.problem))
	}
	send(w, http.StatusInternalServerError,
		`<env:Fault><env:Code><env:Value>env:Receiver</env:Value></env:Code>`+
			`<env:Reason><env:Text xml:lang="en">FaultMsg</env:Text></env:Reason>`+
			`<env:Detail>`+detail+`</env:Detail></env:Fault>`, nil)
}

// Refusal returns an answer for simkit.Fault.Answer: a service fault with the
// error key, blaming the field unless that is empty.
func Refusal(errorKey, field string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { refuse(errorKey, field).send(w, tag("header")) }
}
