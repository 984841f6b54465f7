package bill

import (
	"path/filepath"
	"testing"
)

func TestADocumentsPathStaysInsideTheFolder(t *testing.T) {
	folder := t.TempDir()
	for typed, want := range map[string]string{
		"2026/R-1.pdf": "2026/R-1.pdf", `.\2026\R-1.pdf`: "2026/R-1.pdf", filepath.Join(folder, "R-1.pdf"): "R-1.pdf", "a/../R-1.pdf": "R-1.pdf",
		"../R-1.pdf": "", `a\..\..\R-1.pdf`: "", folder + "2/R-1.pdf": "", `C:\R-1.pdf`: "", `\\server\R-1.pdf`: "", "https://files.example/R-1.pdf": "",
	} {
		if got, err := DocumentPath(folder, typed); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", typed, got, err, want)
		}
	}
}
