// Package xmltext checks text before it is written as XML.
package xmltext

import (
	"strings"
	"unicode/utf8"
)

// Valid reports whether XML 1.0 can hold the text. If it cannot, encoding/xml silently replaces characters.
func Valid(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	})
}
