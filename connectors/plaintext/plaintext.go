// Package plaintext turns bytes into text.
package plaintext

import (
	"bytes"
	"cmp"

	"github.com/wlynxg/chardet/consts"
	"github.com/wlynxg/chardet/probe"
	"golang.org/x/net/html/charset"
)

// Decode returns data as UTF-8. chardet recognises Unicode in all of it, where charset alone would
// look at 1,024 bytes. Other data has the encoding that a label names, or Windows-1252.
func Decode(data []byte, label string) ([]byte, error) {
	// The probes that guess between code pages are left out, since they take German names for Turkish.
	utf8, utf16 := probe.NewUTF8Probe(), probe.NewUTF1632Probe()
	utf8.OneCharProb, utf16.ExpectedRatio = 0, 0.6 // One umlaut is proof enough, and a short text may have many signs.
	detector := probe.NewCharSetGroupProbe(consts.UnknownLangFilter, []probe.Probe{utf16, utf8})
	detector.Feed(data)
	detector.Feed([]byte("\n")) // A last byte must not pass for the start of a character.

	encoding, _, _ := charset.DetermineEncoding(data, "text/plain; charset="+cmp.Or(detector.CharSetName(), label))
	text, err := encoding.NewDecoder().Bytes(data)
	return bytes.TrimPrefix(text, []byte("\ufeff")), err
}
