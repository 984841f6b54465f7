package value

import (
	"context"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

// Language is a language of the gateway's messages.
type Language int

// The languages. English is the default.
const (
	English Language = iota
	German
)

var languages = language.NewMatcher([]language.Tag{English: language.English, German: language.German})

// ParseLanguage picks a language for an Accept-Language header.
func ParseLanguage(header string) Language {
	// Browsers put the preferred language first. Matching the whole list would take as long as a cached response.
	if first, _, _ := strings.Cut(header, ","); !strings.Contains(first, ";") {
		switch base, _, _ := strings.Cut(first, "-"); {
		case header == "" || base == "en":
			return English
		case base == "de":
			return German
		}
	}
	_, index := language.MatchStrings(languages, header)
	return Language(index)
}

type languageKey struct{}

// WithLanguage sets the language of a request.
func WithLanguage(ctx context.Context, l Language) context.Context {
	return context.WithValue(ctx, languageKey{}, l)
}

// LanguageOf returns the language of a request.
func LanguageOf(ctx context.Context) Language {
	l, _ := ctx.Value(languageKey{}).(Language)
	return l
}

// Message is the key of a text. Keys are stored, so a released one never changes.
type Message string

var catalogue = map[Message][2]string{}

// NewMessage declares a text; call it from a package-level variable. {0}, {1}
// and so on stand for its arguments.
func NewMessage(key, english, german string) Message {
	if _, taken := catalogue[Message(key)]; taken {
		panic("message key declared twice: " + key)
	}
	catalogue[Message(key)] = [2]string{English: english, German: german}
	return Message(key)
}

// In returns the message's text in a language.
func (m Message) In(l Language, args ...string) string {
	texts, ok := catalogue[m]
	if !ok {
		return string(m)
	}
	pairs := make([]string, 0, 2*len(args))
	for i, arg := range args {
		pairs = append(pairs, "{"+strconv.Itoa(i)+"}", arg)
	}
	return strings.NewReplacer(pairs...).Replace(texts[l])
}
