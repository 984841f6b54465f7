package soap_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/stadttor/stadttor/connectors/soap"
)

func enveloped(payload string) string {
	return `<s:Envelope xmlns:s="` + string(soap.V11) + `"><s:Body>` + payload + `</s:Body></s:Envelope>`
}

func mustRead(t *testing.T, contentType, body string) *soap.Message {
	t.Helper()
	message, err := soap.Read(contentType, []byte(body))
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func TestEnvelopeReadsBack(t *testing.T) {
	const payload = `<a xmlns="urn:x">Müller &amp; 100%s</a>`
	for _, version := range []soap.Version{soap.V11, soap.V12} {
		framed := string(soap.Envelope(version, []byte(payload)))
		if !strings.Contains(framed, `xmlns:env="`+string(version)+`"`) {
			t.Errorf("%s lacks the namespace %s", framed, version)
		}
		if message := mustRead(t, "text/xml", framed); string(message.Body) != payload || message.Fault != nil {
			t.Errorf("read back %q with fault %v", message.Body, message.Fault)
		}
	}
}

func TestFaults(t *testing.T) {
	for name, test := range map[string]struct {
		payload string
		want    *soap.Fault
	}{
		"1.1": {
			`<s:Fault><faultcode> s:Client </faultcode><faultstring>a &lt; b</faultstring><detail><why>x</why></detail></s:Fault>`,
			&soap.Fault{Code: "s:Client", Reason: "a < b", Detail: []byte("<why>x</why>")},
		},
		"1.2 with a subcode and two languages": {
			`<s:Fault><s:Code><s:Value>s:Sender</s:Value><s:Subcode><s:Value>x:Sub</s:Value></s:Subcode></s:Code>` +
				`<s:Reason><s:Text xml:lang="de">Nein</s:Text><s:Text xml:lang="en">No</s:Text></s:Reason><s:Detail><d/></s:Detail></s:Fault>`,
			&soap.Fault{Code: "s:Sender", Reason: "Nein", Detail: []byte("<d/>")},
		},
		"empty":                       {`<s:Fault/>`, &soap.Fault{}},
		"a payload's own is no fault": {`<result><Fault>none</Fault></result>`, nil},
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(test.want, mustRead(t, "text/xml", enveloped(test.payload)).Fault); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestCharacterEncodings(t *testing.T) {
	const want = "<a>Müller</a>"
	declare := func(label string) string { return `<?xml version="1.0" encoding="` + label + `"?>` }
	latin1 := enveloped("<a>M\xfcller</a>")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(declare("UTF-16") + enveloped(want))
	if err != nil {
		t.Fatal(err)
	}
	for name, test := range map[string]struct{ contentType, body string }{
		"no label":                  {"text/xml", enveloped(want)},
		"declaration":               {"text/xml", declare("ISO-8859-1") + latin1},
		"declaration after a blank": {"text/xml", "\r\n" + declare("ISO-8859-1") + latin1},
		"header":                    {"text/xml; charset=ISO-8859-1", latin1},
		"declaration over header":   {"text/xml; charset=ISO-8859-1", declare("UTF-8") + enveloped(want)},
		"UTF-8 under a stale label": {"text/xml; charset=ISO-8859-1", enveloped(want)},
		"mark over declaration":     {"text/xml", "\ufeff" + declare("ISO-8859-1") + enveloped(want)},
		"UTF-16":                    {"text/xml", utf16},
		"a part's header":           {related, multipart(part("Content-Type: text/xml; charset=ISO-8859-1", latin1))},
	} {
		t.Run(name, func(t *testing.T) {
			if got := string(mustRead(t, test.contentType, test.body).Body); got != want {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestTheFirstUmlautMayComeLate(t *testing.T) {
	filler := "<f>" + strings.Repeat("x", 10_000) + "</f>"
	for name, body := range map[string]string{
		"UTF-8":        enveloped(filler + "<a>Müller, 5 €</a>"),
		"Windows-1252": enveloped(filler + "<a>M\xfcller, 5 \x80</a>"),
	} {
		if got := strings.TrimPrefix(string(mustRead(t, "text/xml", body).Body), filler); got != "<a>Müller, 5 €</a>" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestABrokenByteSpoilsOnlyItself(t *testing.T) {
	body := `<?xml version="1.0" encoding="UTF-8"?>` + enveloped("<a>Müller \xc3</a>")
	if got := string(mustRead(t, "text/xml; charset=utf-8", body).Body); got != "<a>Müller \ufffd</a>" {
		t.Errorf("got %q", got)
	}
}

var notSOAP = map[string]string{
	"empty":           "",
	"text":            "Bad Gateway",
	"page":            "<html><body>Bad Gateway</body></html>",
	"no body":         `<Envelope><Header/></Envelope>`,
	"cut off":         strings.TrimSuffix(enveloped("<a/>"), "</s:Envelope>"),
	"entity":          `<!DOCTYPE x [<!ENTITY e "boom">]>` + enveloped("<a>&e;</a>"),
	"external entity": `<!DOCTYPE x [<!ENTITY e SYSTEM "absent.txt">]>` + enveloped("<a>&e;</a>"),
}

func TestWhatIsNotSOAP(t *testing.T) {
	for name, body := range notSOAP {
		if _, err := soap.Read("text/xml", []byte(body)); !errors.Is(err, soap.ErrNoEnvelope) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("text/xml; charset=ISO-8859-1", []byte(enveloped("<a>\xfc</a>")))
	f.Add("text/xml", []byte(enveloped("<s:Fault><faultcode>c</faultcode><detail>d</detail></s:Fault>")))
	f.Add(related, []byte(withPDF))
	for _, body := range notSOAP {
		f.Add("text/xml", []byte(body))
	}
	f.Fuzz(func(t *testing.T, contentType string, body []byte) {
		message, err := soap.Read(contentType, bytes.Clone(body))
		if err != nil {
			return
		}
		// No encoding takes more than three bytes of UTF-8 for one of its own.
		if !utf8.Valid(message.Body) || len(message.Body) > 3*len(body) {
			t.Errorf("%d bytes became %q", len(body), message.Body)
		}
	})
}
