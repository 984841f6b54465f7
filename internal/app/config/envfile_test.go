package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/stadttor/stadttor/internal/app/config"
)

func load(t *testing.T, content string, environment ...string) (*config.Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "settings.env")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return config.Load(path, environment)
}

func TestAValueIsTakenAsItStands(t *testing.T) {
	const name = "STADTTOR_ENTERVO_PASSWORD"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(name + "=Tür\r\n")
	for content, want := range map[string]string{
		name + `=pa$$w0rd#1=\n`:                     `pa$$w0rd#1=\n`,
		"# a comment\n\nexport " + name + " = a b ": "a b",
		name + `="a #b " # why`:                     "a #b ",
		name + `='it"s'`:                            `it"s`,
		"\ufeff" + name + "=Tür\r\n":                "Tür",
		name + "=T\xfcr\r":                          "Tür",
		utf16:                                       "Tür",
	} {
		if c, err := load(t, content); err != nil || c.Entervo.Password != want {
			t.Errorf("%q: want %q, got %+v, %v", content, want, c, err)
		}
	}
}

func TestWhatIsUnclearNamesItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"A=1\nSTADTTOR_LISTEN: x":     "line 2: write NAME=value",
		"A=secret # or not":           "line 1: it is not clear whether # belongs",
		`A="secret`:                   "line 1: the value of A starts with a quote",
		"A=„secret“":                  "line 1: the value of A starts with a quote",
		"A=secret\n\nA=2":             "line 3: A is set a second time",
		"stadttor_listen=127.0.0.1:1": "line 1: write STADTTOR_LISTEN in capitals",
		"A\x00=\x001\x00":             "is not text",
	} {
		if _, err := load(t, content); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: want %q, got %v", content, want, err)
		}
	}
}

func TestTheEnvironmentWinsAndTyposAreListed(t *testing.T) {
	c, err := load(t, "STADTTOR_LISTEN=:1\nSTADTTOR_TOKEN_KEY_FILE=/no/such\nSTADTTOR_REDIS=x", "STADTTOR_LISTEN=:2", "STADTTOR_TOKEN_KEY=k", "HOME=/")
	if err != nil || c.Listen != ":2" || c.Access.TokenKey != "k" || strings.Join(c.Unknown, " ") != "STADTTOR_REDIS" {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestASettingsFileMustNotBeEmpty(t *testing.T) {
	const want = "STADTTOR_SCHLEUPEN_TARIFFS_FILE: the file is empty"
	if _, err := load(t, "", "STADTTOR_SCHLEUPEN_TARIFFS_FILE="+os.DevNull); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
