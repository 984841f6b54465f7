package config

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/plaintext"
)

var (
	assignment   = regexp.MustCompile(`^(?:export\s+)?([A-Za-z_][A-Za-z0-9_]*)\s*=\s*(.*)$`)
	quoted       = regexp.MustCompile(`^(?:"(.*?)"|'(.*?)')(?:\s+#.*)?$`)
	maybeComment = regexp.MustCompile(`\s#`)
	lineBreak    = regexp.MustCompile(`\r\n|\r|\n`)
)

// readEnvFile parses an env file, taking each value literally. The usual libraries
// expand $ and cut at #, which would silently change a password.
func readEnvFile(path string) (map[string]string, error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, fmt.Errorf("--env-file: %w", err)
	}
	variables := map[string]string{}
	for i, line := range lineBreak.Split(text, -1) {
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		name, value, problem := parseAssignment(line)
		if earlier, repeated := variables[name]; problem == "" && repeated && earlier != value {
			problem = name + " is set a second time, to another value; remove one"
		}
		if problem != "" {
			return nil, fmt.Errorf("%s, line %d: %s", path, i+1, problem)
		}
		variables[name] = value
	}
	return variables, nil
}

func parseAssignment(line string) (name, value, problem string) {
	parts := assignment.FindStringSubmatch(line)
	if parts == nil {
		return "", "", "write NAME=value, or start a comment with #"
	}
	name, value = parts[1], parts[2]
	if upper := strings.ToUpper(name); upper != name && strings.HasPrefix(upper, Prefix) {
		return "", "", "write " + upper + " in capitals"
	}
	if inner := quoted.FindStringSubmatch(value); inner != nil {
		return name, inner[1] + inner[2], ""
	}
	if first, _ := utf8.DecodeRuneInString(value); strings.ContainsRune(`"'“”„‘’`, first) {
		return "", "", "the value of " + name + " starts with a quote; end it with the same straight quote"
	}
	if maybeComment.MatchString(value) {
		return "", "", "it is not clear whether # belongs to the value of " + name + "; quote the value, or move the comment to a line of its own"
	}
	return name, value, ""
}

// ReadText reads a file as editors save it: UTF-8, UTF-16 or Windows-1252.
func ReadText(path string) (string, error) {
	raw, err := os.ReadFile(path) //nolint:gosec // The operator names the file.
	if err != nil {
		return "", err
	}
	text, err := plaintext.Decode(raw, "")
	if err != nil || strings.ContainsRune(string(text), 0) {
		return "", fmt.Errorf("%s is not text; save it as UTF-8", path)
	}
	return string(text), nil
}
