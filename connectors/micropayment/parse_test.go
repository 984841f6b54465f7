package micropayment

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func TestAnswersAreDecoded(t *testing.T) {
	const answer = "error=0\nid=shop.example-7%232\ncreated=2026-02-03+04%3A05%3A06\nquoted=%22title%22+is+blank\n" +
		"utf8=Geb%C3%BChr+f%C3%BCr+M%C3%A4rz\nlatin1=Geb%FChr\nlast=Wei%DF\nemoji=%F0%9F%9A%97\nstray=5%"
	m := parseAnswer([]byte(answer))
	for name, want := range map[string]string{
		"error": "0", "id": "shop.example-7#2", "created": "2026-02-03 04:05:06", "quoted": `"title" is blank`,
		"utf8": "Gebühr für März", "latin1": "Gebühr", "last": "Weiß", "emoji": "🚗", "stray": "5%",
	} {
		if got := m.text(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	for _, seed := range []string{"error=0\ncount=1\nids[0]=a", "\ufefferror=3000\r\nerrorMessage=%FC%", "count=9999999999\nids[=\nids[]=%4"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		answer := parseAnswer(body)
		for name, value := range answer.values {
			if !utf8.ValidString(name) || !utf8.ValidString(value) {
				t.Errorf("%q=%q is not UTF-8", name, value)
			}
		}
		if ids := answer.list("ids"); answer.err == nil && int64(len(ids)) != answer.integer("count") {
			t.Errorf("read %d entries against the count", len(ids))
		}
	})
}

func FuzzNotification(f *testing.F) {
	f.Add("action=sessionStatus&testMode=1&sessionId=s&status=INIT&freeParams[a]=%FC")
	f.Add("action=transactionCreate&testMode=0&sessionId=s&transactionId=t&type=BOOKING&amount=-1")
	f.Fuzz(func(t *testing.T, form string) {
		n, err := ParseNotification(httptest.NewRequest(http.MethodPost, "/", strings.NewReader(form)))
		if err == nil && (n.SessionID == "" || n.Mode == "" || (n.Kind == TransactionCreated) != (n.Transaction != nil)) {
			t.Errorf("accepted %+v", n)
		}
	})
}

func FuzzTextIsNeverGarbled(f *testing.F) {
	for _, seed := range []string{"Weiß & Söhne\r\n", "Łódź", "Ã¼", "%41+", "\xff", "u\u0308"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, charset := range []Charset{UTF8, Latin1} {
			fitted, err := charset.Fit(text)
			if err != nil {
				continue
			}
			r := &request{charset: charset}
			r.set("name", fitted)
			if got := parsePairs(r.form(), "&").text("name"); r.err != nil || got != fitted {
				t.Errorf("%s: %q came back as %q, %v", charset, fitted, got, r.err)
			}
		}
	})
}

func FuzzTimestamp(f *testing.F) {
	for _, seed := range []string{"2026-03-29 02:30:00", "2026-03-29", "2026-03-29T02:30:00Z", "2026"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if day, ok := Timestamp(text).Date(); ok {
			if _, err := time.Parse(time.DateOnly, string(day)); err != nil {
				t.Errorf("%q gave the day %q", text, day)
			}
		}
	})
}
