package notice

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/stadttor/stadttor/connectors/plaintext"
	"github.com/stadttor/stadttor/internal/platform/value"
)

//go:embed templates
var embedded embed.FS

// BuiltInTemplates returns the default templates, which an operator's files can replace.
func BuiltInTemplates() fs.FS {
	files, _ := fs.Sub(embedded, "templates") // The name is valid.
	return files
}

var (
	placeholder = regexp.MustCompile(`\{[^{}\s]+\}`)
	// notText matches control characters, and bytes that could not be decoded.
	notText = regexp.MustCompile(`[^\t\r\n\x1a\P{Cc}]|\x{FFFD}`)
	// lineEnd includes the blanks that editors leave at the end of a line.
	lineEnd = regexp.MustCompile(`[\t\p{Zs}]*(\r+\n|\r|\n)`)
)

// fields are the values of a template's placeholders.
type fields map[string]string

// Templates holds a text for each kind and language, by its file's name.
type Templates map[string]text

func fileName(kind Kind, l value.Language) string {
	return strings.ReplaceAll(strings.ToLower(string(kind)), "_", "-") + "." + codeOf(l) + ".txt"
}

// LoadTemplates returns the built-in templates, overridden by the files in a directory, if one is named.
func LoadTemplates(directory string) (Templates, error) {
	templates := Templates{}
	if err := templates.read(BuiltInTemplates()); err != nil || directory == "" {
		return templates, err
	}
	if _, err := os.ReadDir(directory); err != nil {
		return nil, err
	}
	return templates, templates.read(os.DirFS(directory))
}

func (t Templates) read(directory fs.FS) error {
	known := map[string]kindInfo{}
	for kind, info := range kinds {
		known[fileName(kind, value.English)], known[fileName(kind, value.German)] = info, info
	}
	names, problems := fs.Glob(directory, "[^.]*.[tT][xX][tT]")
	for _, name := range names {
		file, err := fs.ReadFile(directory, name)
		if info, ok := known[strings.ToLower(name)]; !ok {
			err = fmt.Errorf("no template has this name; the names are %s", strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		} else if err == nil {
			t[strings.ToLower(name)], err = parseTemplate(file, info)
		}
		if err != nil {
			problems = errors.Join(problems, fmt.Errorf("%s: %w", name, err))
		}
	}
	return problems
}

func parseTemplate(content []byte, info kindInfo) (text, error) {
	decoded, err := plaintext.Decode(content, "")
	if err != nil || notText.Match(decoded) {
		return text{}, errors.New("save the file as plain text in UTF-8")
	}
	file := strings.Trim(lineEnd.ReplaceAllString(norm.NFC.String(strings.ReplaceAll(string(decoded), "\u00a0", " ")), "\n"), " \t\n\x1a")
	title, body, ok := strings.Cut(file, "\n\n")
	if !ok || strings.Contains(title, "\n") {
		return text{}, errors.New("write the title in one line, then an empty line, then the text")
	}
	for line := range strings.SplitSeq(file, "\n") {
		if strings.ContainsAny(placeholder.ReplaceAllString(line, ""), "{}") {
			return text{}, fmt.Errorf("the line %q has a brace that belongs to no placeholder; write one as {name}, without blanks", line)
		}
	}
	allowed := slices.Concat(info.requiredFields, info.optionalFields)
	for _, found := range placeholder.FindAllString(file, -1) {
		if !slices.Contains(allowed, strings.Trim(found, "{}")) {
			return text{}, fmt.Errorf("there is no placeholder %s; this template has {%s}", found, strings.Join(allowed, "}, {"))
		}
	}
	for _, name := range info.requiredFields {
		if !strings.Contains(file, "{"+name+"}") {
			return text{}, fmt.Errorf("the text must use {%s}", name)
		}
	}
	return text{Title: title, Body: body}, nil
}

// render fills a template. It leaves out each line of the body whose placeholders are all empty.
func (t Templates) render(kind Kind, l value.Language, values fields) text {
	template := t[fileName(kind, l)]
	title, _ := values.fill(template.Title)
	var lines []string
	for line := range strings.SplitSeq(template.Body, "\n") {
		filled, empty := values.fill(line)
		if !empty && (line != "" || len(lines) > 0 && lines[len(lines)-1] != "") {
			lines = append(lines, filled)
		}
	}
	return text{Title: strings.Join(strings.Fields(title), " "), Body: strings.TrimSpace(strings.Join(lines, "\n"))}
}

// fill replaces a line's placeholders, and reports whether all were empty. It makes
// one pass, so a value that looks like a placeholder stays text.
func (f fields) fill(line string) (filled string, empty bool) {
	found, given := 0, 0
	filled = placeholder.ReplaceAllStringFunc(line, func(name string) string {
		text := f[strings.Trim(name, "{}")]
		if found++; text != "" {
			given++
		}
		return text
	})
	return filled, found > 0 && given == 0
}

// onOneLine removes line breaks, so that typed text cannot imitate a line of the template.
func onOneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}
