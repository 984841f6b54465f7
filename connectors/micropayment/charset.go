package micropayment

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/connectors/plaintext"
)

// Charset is the character set of requests.
type Charset string

// The character sets.
const (
	UTF8   Charset = "UTF-8"
	Latin1 Charset = "ISO-8859-1"
)

// spellings lists the replacements that removing a letter's accents would not give.
var spellings = map[rune]string{
	'Ł': "L", 'ł': "l", 'Đ': "D", 'đ': "d", 'Ħ': "H", 'ħ': "h", 'Ŧ': "T", 'ŧ': "t",
	'ı': "i", 'Œ': "OE", 'œ': "oe", 'Ĳ': "IJ", 'ĳ': "ij", 'ẞ': "SS", '€': "EUR",
	'‘': "'", '’': "'", '‚': "'", 'ʼ': "'", '“': `"`, '”': `"`, '„': `"`,
	'‐': "-", '‑': "-", '–': "-", '—': "-", '…': "...", '\u2009': " ", '\u202f': " ",
}

// Fit returns a name or other free text as the client sends it, so that a caller can check it beforehand. With
// Latin1, unsupported Latin letters lose their accents (Łukasz Dvořák becomes Lukasz Dvorák), and other
// scripts give ErrCharset. Ids, e-mail addresses and free parameters are never changed.
func (c Charset) Fit(text string) (string, error) {
	if c == Latin1 && utf8.ValidString(text) {
		text = transliterate(text)
	}
	if _, err := c.encode(text); err != nil {
		return "", err
	}
	return text, nil
}

// Holds reports whether a text can be sent exactly as it is, as ids, contact data
// and free parameters must be.
func (c Charset) Holds(text string) bool {
	_, err := c.encode(text)
	return err == nil
}

// transliterate replaces the characters that Latin-1 lacks. It keeps those
// without a replacement, which encode then rejects.
func transliterate(text string) string {
	var spelt strings.Builder
	for _, r := range norm.NFC.String(text) {
		spelling, listed := spellings[r]
		switch {
		case listed:
			spelt.WriteString(spelling)
		case r > unicode.MaxLatin1 && unicode.Is(unicode.Latin, r):
			base, _ := utf8.DecodeRuneInString(norm.NFD.String(string(r)))
			spelt.WriteRune(base)
		default:
			spelt.WriteRune(r)
		}
	}
	return spelt.String()
}

// encode converts a text to the character set. It fails unless decode would return the same text.
func (c Charset) encode(text string) (string, error) {
	if !utf8.ValidString(text) {
		return "", ErrCharset
	}
	raw, err := text, error(nil)
	if c == Latin1 {
		raw, err = charmap.ISO8859_1.NewEncoder().String(text)
	}
	// The bytes of a few texts, such as "Ã¼" in Latin1, would come back as other text.
	if err != nil || decode(raw) != text {
		return "", ErrCharset
	}
	return raw, nil
}

// decode reads either character set, since the vendor's services use both.
func decode(raw string) string {
	text, _ := plaintext.Decode([]byte(raw), string(Latin1)) // Its decoders replace bad bytes, and do not fail.
	return string(text)
}
