package db

import (
	"strings"
	"unicode/utf8"
)

var globLiteral = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

// Contains matches rows whose column has the text in it. No character is a wildcard.
func (db *DB) Contains(column, text string) Cond {
	if db.Shared() {
		return Where("strpos("+column+", ?) > 0", text)
	}
	// It scans faster than instr.
	return Where(column+" GLOB ?", "*"+globLiteral.Replace(text)+"*")
}

// StartsWith matches rows whose column starts with the text. No character is a wildcard.
func (db *DB) StartsWith(column, text string) Cond {
	// A range uses the index, but holds only where text is sorted by its bytes.
	if db.Shared() {
		return Where("starts_with("+column+", ?)", text)
	}
	return Where(column+" >= ? AND "+column+" < ?", text, text+string(utf8.MaxRune))
}

// Listed is In for a long list of names, which hold no blank. It takes one argument for all.
func (db *DB) Listed(column string, names []string) Cond {
	function := "instr"
	if db.Shared() {
		function = "strpos"
	}
	return Where(function+"(?, ' ' || "+column+" || ' ') > 0", " "+strings.Join(names, " ")+" ")
}
