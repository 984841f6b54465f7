package config

import (
	"fmt"
	"reflect"
	"strings"
)

// Setting describes one variable.
type Setting struct {
	Name, Default, Doc string
	// Section is its heading in the manual.
	Section string
	// Common marks those that every vendor has.
	Common bool

	kind reflect.Type
}

// Settings describes all variables, in the manual's order.
func Settings() []Setting { return describe(reflect.TypeFor[Config](), Prefix, "Gateway") }

func describe(group reflect.Type, prefix, section string) (settings []Setting) {
	for field := range group.Fields() {
		name, doc := field.Tag.Get("env"), field.Tag.Get("doc")
		switch {
		case name == "-":
		case name != "":
			settings = append(settings, Setting{prefix + name, field.Tag.Get("envDefault"), doc, section, group == reflect.TypeFor[Vendor](), field.Type})
		case doc != "":
			settings = append(settings, describe(field.Type, prefix+field.Tag.Get("envPrefix"), doc)...)
		default:
			settings = append(settings, describe(field.Type, prefix+field.Tag.Get("envPrefix"), section)...)
		}
	}
	return settings
}

// Manual returns the tables of docs/settings.md.
func Manual() string {
	var order []string
	rows := map[string]string{}
	for _, s := range Settings() {
		if s.Common {
			name, first := strings.CutPrefix(s.Name, Prefix+"SCHLEUPEN_")
			if !first {
				continue
			}
			s.Name, s.Section = Prefix+"<VENDOR>_"+name, "Every vendor"
		}
		if rows[s.Section] == "" {
			order = append(order, s.Section)
		}
		if s.Default != "" {
			s.Default = "`" + s.Default + "`"
		}
		rows[s.Section] += fmt.Sprintf("| `%s` | %s | %s |\n", s.Name, s.Default, s.Doc)
	}
	var manual strings.Builder
	for _, section := range order {
		fmt.Fprintf(&manual, "\n## %s\n\n| Setting | Default | Meaning |\n|---|---|---|\n%s", section, rows[section])
	}
	return manual.String()
}
