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
	"unicode/utf8"

	"github.com/stadttor/stadttor/internal/platform/value"
)

//go:embed templates
var embedded embed.FS

// BuiltInTemplates returns the files that an operator's own replace.
func BuiltInTemplates() fs.FS {
	files, _ := fs.Sub(embedded, "templates") // The name is valid.
	return files
}

var placeholder = regexp.MustCompile(`\{[^{}\s]+\}`)

// fields are the values of a template's placeholders.
type fields map[string]string

// Templates holds a text for each kind and language, by its file's name.
type Templates map[string]text

func fileName(kind Kind, l value.Language) string {
	return strings.ReplaceAll(strings.ToLower(string(kind)), "_", "-") + "." + codeOf(l) + ".txt"
}

// LoadTemplates returns the built-in templates, but for those that the directory has, if one is named.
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
	names, problems := fs.Glob(directory, "[^.]*.txt")
	for _, name := range names {
		file, err := fs.ReadFile(directory, name)
		if info, ok := known[name]; !ok {
			err = fmt.Errorf("no template has this name; the names are %s", strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		} else if err == nil {
			t[name], err = parseTemplate(string(file), info)
		}
		if err != nil {
			problems = errors.Join(problems, fmt.Errorf("%s: %w", name, err))
		}
	}
	return problems
}

func parseTemplate(file string, info kindInfo) (text, error) {
	if !utf8.ValidString(file) || strings.ContainsRune(file, 0) {
		return text{}, errors.New("save the file as UTF-8")
	}
	file = strings.TrimSpace(strings.ReplaceAll(strings.TrimPrefix(file, "\ufeff"), "\r\n", "\n"))
	title, body, ok := strings.Cut(file, "\n\n")
	if !ok || strings.Contains(title, "\n") {
		return text{}, errors.New("write the title in one line, then an empty line, then the text")
	}
	allowed := slices.Concat(info.needs, info.offers)
	for _, found := range placeholder.FindAllString(file, -1) {
		if !slices.Contains(allowed, strings.Trim(found, "{}")) {
			return text{}, fmt.Errorf("there is no placeholder %s; this template has {%s}", found, strings.Join(allowed, "}, {"))
		}
	}
	for _, name := range info.needs {
		if !strings.Contains(file, "{"+name+"}") {
			return text{}, fmt.Errorf("the text must use {%s}", name)
		}
	}
	return text{Title: title, Body: body}, nil
}

// render leaves out each line of the body whose placeholders are all empty.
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

// fill replaces in one pass, so a value that looks like a placeholder stays text.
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

// onOneLine keeps what somebody typed from passing for a line of the template.
func onOneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}
