package config

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/caarlos0/env/v11"
)

// fileSuffix marks a variable that names a file with the setting's value.
const fileSuffix = "_FILE"

// Load reads the settings from envFile, if given, and from the environment, which takes
// precedence. The environment has the format of os.Environ.
func Load(envFile string, environment []string) (*Config, error) {
	variables := map[string]string{}
	if envFile != "" {
		var err error
		if variables, err = readEnvFile(envFile); err != nil {
			return nil, err
		}
	}
	given := env.ToMap(environment)
	for _, s := range Settings() {
		_, direct := given[s.Name]
		if _, indirect := given[s.Name+fileSuffix]; direct || indirect {
			delete(variables, s.Name)
			delete(variables, s.Name+fileSuffix)
		}
	}
	maps.Copy(variables, given)
	return Parse(variables)
}

// Parse reads the settings from variables.
func Parse(variables map[string]string) (*Config, error) {
	rest := maps.Clone(variables)
	values := map[string]string{}
	var problems []error
	for _, s := range Settings() {
		text, err := s.valueIn(variables)
		if err == nil && text != "" {
			values[s.Name], err = text, s.check(text)
		}
		problems = append(problems, err)
		delete(rest, s.Name)
		delete(rest, s.Name+fileSuffix)
	}
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	c, err := parse(values)
	for _, name := range slices.Sorted(maps.Keys(rest)) {
		if strings.HasPrefix(name, Prefix) {
			c.Unknown = append(c.Unknown, name)
		}
	}
	return &c, err
}

func parse(values map[string]string) (Config, error) {
	return env.ParseAsWithOptions[Config](env.Options{Prefix: Prefix, Environment: values})
}

func (s Setting) valueIn(variables map[string]string) (string, error) {
	path := variables[s.Name+fileSuffix]
	if path == "" {
		return variables[s.Name], nil
	}
	if variables[s.Name] != "" {
		return "", fmt.Errorf("%s: set it or %s, not both", s.Name, s.Name+fileSuffix)
	}
	text, err := ReadText(path)
	if err == nil && strings.TrimSpace(text) == "" {
		err = errors.New("the file is empty")
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", s.Name+fileSuffix, err)
	}
	return strings.TrimSpace(text), nil
}

// check parses one setting alone, because the library's errors name the Go field and repeat the value.
func (s Setting) check(text string) error {
	if s.kind == reflect.TypeFor[time.Duration]() {
		if duration, err := time.ParseDuration(text); err != nil || duration <= 0 {
			return fmt.Errorf("%s: give a positive duration with its unit, such as 500ms, 30s, 15m or 720h", s.Name)
		}
		return nil
	}
	if _, err := parse(map[string]string{s.Name: text}); err == nil {
		return nil
	}
	advice := "the value is not understood. " + s.Doc
	switch zero := reflect.Zero(s.kind); {
	case s.kind.Kind() == reflect.Bool:
		advice = "give true or false"
	case s.kind.PkgPath() == "" && (zero.CanInt() || zero.CanUint()):
		advice = "give a whole number in digits, neither negative nor huge"
	}
	return fmt.Errorf("%s: %s", s.Name, advice)
}
