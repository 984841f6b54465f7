package value_test

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestMaskNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"IBAN DE02120300000000202051.":            "IBAN DE****************2051.",
		"nl91 abna 0417 1643 00":                  "nl** abna **** **43 00",
		"IT60 X054 2811 1010 0000 0123 456":       "IT** X*** **** **** **** ***3 456",
		"FR1420041010050500013M02606":             "FR*******************M*2606",
		"DE02\u00a01203\u00a00000\r\n0000 202051": "DE**\u00a0****\u00a0****\r\n**** **2051",
		"Girokonto-Nummer: 202051":                "Girokonto-Nummer: **2051",
		"Karte 4111-1111-1111-1111":               "Karte ****-****-****-1111",
		"Kto. 202051, BLZ 12030000":               "Kto. **2051, BLZ 12030000",
		"Akte 70000000001 vom 2026-03-02, 5€":     "Akte 70000000001 vom 2026-03-02, 5€",
		"MeLo DE0001234567800000000000000012345":  "MeLo DE0001234567800000000000000012345",
	} {
		if got := value.MaskNumbers(text); got != want {
			t.Errorf("MaskNumbers(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestMaskLongNumbers(t *testing.T) {
	const text, want = "4200017 am 2026-03-02 von DE02120300000000202051", "***0017 am 2026-03-02 von DE****************2051"
	if got := value.MaskLongNumbers(text); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHoldsIBAN(t *testing.T) {
	for text, want := range map[string]bool{
		`{"memo":"neu:\nDE02120300000000202051"}`:    true,
		"de02 1203 0000 0000 2020 51 ab Mai":         true,
		"NL91\u00a0ABNA\u00a00417\u00a01643\u00a000": true,
		"DE03120300000000202051":                     false,
		"DE****************2051":                     false,
	} {
		if got := value.HoldsIBAN(text); got != want {
			t.Errorf("HoldsIBAN(%q) = %t", text, got)
		}
	}
}
