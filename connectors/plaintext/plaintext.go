// Package plaintext turns bytes into text.
package plaintext

import (
	"bytes"
	"cmp"
	"unicode/utf8"

	"github.com/wlynxg/chardet/consts"
	"github.com/wlynxg/chardet/probe"
	"golang.org/x/net/html/charset"
)

// Decode returns data as UTF-8. It recognises Unicode in all of the data, where charset alone would
// look at 1,024 bytes. Other data has the encoding that a label names, or Windows-1252.
func Decode(data []byte, label string) ([]byte, error) {
	// chardet's other probes are not used: they take German names for Turkish, and emoji for no UTF-8.
	utf16 := probe.NewUTF1632Probe()
	utf16.ExpectedRatio = 0.6 // A short text may have many characters beyond Latin-1.
	detector := probe.NewCharSetGroupProbe(consts.UnknownLangFilter, []probe.Probe{utf16})
	detector.Feed(data)
	if utf8.Valid(data) && utf8.RuneCount(data) < len(data) {
		label = "utf-8"
	}

	encoding, _, _ := charset.DetermineEncoding(data, "text/plain; charset="+cmp.Or(detector.CharSetName(), label))
	text, err := encoding.NewDecoder().Bytes(data)
	return bytes.TrimPrefix(text, []byte("\ufeff")), err
}
