package plaintext

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestTextIsReadInEachEncoding(t *testing.T) {
	late := strings.Repeat("Meier;", 1000) + "Weiß"
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		texts    []string
	}{
		"UTF-8":             {unicode.UTF8, []string{"", "ü", "Müller 🚗", "Müller\x1b", late}},
		"UTF-8 with a BOM":  {unicode.UTF8BOM, []string{"Müller"}},
		"Windows-1252":      {charmap.Windows1252, []string{"ü", "5 €", late}},
		"UTF-16 with a BOM": {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), []string{"Müller", late}},
		"UTF-16":            {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), []string{late}},
	} {
		for i, text := range c.texts {
			data, err := c.encoding.NewEncoder().Bytes([]byte(text))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data, ""); string(got) != text || err != nil {
				t.Errorf("%s: text %d came back as %.40q, %v", name, i, got, err)
			}
		}
	}
}
