package entervo

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/google/go-cmp/cmp"
)

func survivesJSON[T any](t *testing.T, value T) {
	t.Helper()
	var back T
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &back)
	}
	if diff := cmp.Diff(value, back); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func decodes[T any](t *testing.T, root *etree.Element) {
	t.Helper()
	if record, err := decode[T](root, time.UTC); err == nil {
		survivesJSON(t, record)
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(`<d><contract><id>7</id><xValidFrom>2020-13-01</xValidFrom></contract><paymentInfo><paymentType>1</paymentType></paymentInfo></d>`)
	f.Add(`<d><consumer><id>1</id><contractid>7</contractid></consumer><identification><present>true</present></identification></d>`)
	f.Add(`<d><invoice><id>1</id><invcAmount>1.0E3</invcAmount><invcDate>2026-03-10 12:00:00</invcDate></invoice></d>`)
	f.Add(`<errorResponse><error><errCode>10064</errCode></error></errorResponse>`)
	f.Fuzz(func(t *testing.T, body string) {
		root, err := parse([]byte(body))
		if err != nil {
			return
		}
		decodes[ContractDetail](t, root)
		decodes[ConsumerDetail](t, root)
		decodes[InvoiceDetail](t, root)
		if failure := new(call).failure(500, root); len(failure.Code) > 0 && !isAllowed(failure.Code, "0..4294967295") {
			t.Errorf("the code %q is no number", failure.Code)
		}
	})
}

func FuzzScalars(f *testing.F) {
	for _, seed := range []string{"2026-03-10+01:00", "2099-30-11", "2026-03-10T12:00:00.000+24:00", "2026-03-10 12:00:00", "-200.0", "1e2000000", "0e-999"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if date, ok := readDate(text); ok {
			survivesJSON(t, date)
		}
		if at, ok := readTime(text, time.UTC); ok {
			survivesJSON(t, at)
		}
		if amount, ok := readAmount(text); ok {
			survivesJSON(t, amount)
			if written, problem := amount.format(true); problem != "" || len(written) > 2*maxDigits+3 {
				t.Errorf("%q is written as %q: %s", text, written, problem)
			}
		}
	})
}
