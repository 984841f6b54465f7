package schleupen

import (
	"encoding/json"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
)

func survivesJSON[T any](t *testing.T, value T) {
	t.Helper()
	var back T
	encoded, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(encoded, &back)
	}
	if diff := cmp.Diff(value, back); err != nil || diff != "" {
		t.Fatal(err, diff)
	}
}

func FuzzStatus(f *testing.F) {
	f.Add([]byte(`{"Id":"a","Status":"VE","Fehler":"x\n   at A.B()"}`))
	f.Add([]byte(`{"Id":1e999999,"Zeitpunkt":"9999-12-31T23:59-14:00","Marktmeldungen":[null,{"Antworten":[{"Timestamp":"1850-01-01T00:00"}]}]}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		if task, err := readTask(body); err == nil {
			survivesJSON(t, task)
		}
		if process, err := readProcess(body); err == nil {
			survivesJSON(t, process)
		}
	})
}

func FuzzLocation(f *testing.F) {
	f.Add("/a/Vorgangsstatus/1")
	f.Add("Gesch%E4ftsprozessstatus/%2e%2e")
	f.Fuzz(func(t *testing.T, location string) {
		reference := referenceOf(location, accepted)
		survivesJSON(t, reference)
		if follows := reference.State == FollowTask || reference.State == FollowProcess; follows != isSegment(reference.StatusID) {
			t.Fatalf("%+v cannot be followed", reference)
		}
	})
}

func FuzzText(f *testing.F) {
	f.Add("a\"\\\n<&>\u2028")
	f.Add("\xff")
	f.Fuzz(func(t *testing.T, text string) {
		b := new(builder)
		var back struct{ Text string }
		err := json.Unmarshal(b.object("", func(o *object) { o.text("Text", text, unlimited) }), &back)
		if valid := utf8.ValidString(text); err != nil || valid != (b.err == nil) || (valid && back.Text != text) {
			t.Fatalf("%q became %q: %v, %v", text, back.Text, err, b.err)
		}
	})
}
