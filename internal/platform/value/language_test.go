package value_test

import (
	"testing"

	"github.com/stadttor/stadttor/internal/platform/value"
)

func TestParseLanguage(t *testing.T) {
	t.Parallel()
	for header, want := range map[string]value.Language{
		"":                        value.English,
		"de":                      value.German,
		"DE-at":                   value.German,
		"de-DE,de;q=0.9,en;q=0.8": value.German,
		"en-GB,de;q=0.9":          value.English,
		"en-US;q=0.5,de":          value.German,
		"de-DE;q=0.1,en":          value.English,
		"tr,de;q=0.9,en;q=0.8":    value.German,
		"ja":                      value.English,
		"*":                       value.English,
	} {
		if got := value.ParseLanguage(header); got != want {
			t.Errorf("%q gives %v, want %v", header, got, want)
		}
	}
}
