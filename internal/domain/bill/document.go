package bill

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/stadttor/stadttor/internal/platform/download"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxDocumentBytes bounds what one download holds in memory.
const maxDocumentBytes = 64 << 20

// HasDocument reports whether a link to the bill's PDF can be given.
func (s *Service) HasDocument(b *Bill) bool { return s.folder != "" && b.Document != nil }

// OpenPDF is the download.Opener of bills. It follows no path or symbolic link out of the folder.
func (s *Service) OpenPDF(ctx context.Context, id value.ID) (*download.PDF, error) {
	b, err := Find(s.db.Read(ctx), id)
	if b == nil || !s.HasDocument(b) {
		return nil, err
	}
	root, err := os.OpenRoot(s.folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	switch err := CheckDocument(root, *b.Document); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	}
	content, err := root.ReadFile(*b.Document)
	return &download.PDF{FileName: "Rechnung-" + strings.NewReplacer("/", "-", `\`, "-").Replace(b.Number) + ".pdf", Content: content}, err
}

// CheckDocument fails unless a path leads to a file within the folder that can be served.
func CheckDocument(root *os.Root, path string) error {
	info, err := root.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is no file", path)
	case info.Size() > maxDocumentBytes:
		return fmt.Errorf("%s is larger than %d MB", path, maxDocumentBytes>>20)
	}
	return nil
}

// DocumentPath returns an export's path as it is stored: below the folder, and with slashes.
func DocumentPath(folder, typed string) (string, error) {
	path := filepath.FromSlash(strings.ReplaceAll(typed, `\`, "/"))
	if absolute, err := filepath.Abs(folder); err == nil && folder != "" && filepath.IsAbs(path) {
		if relative, err := filepath.Rel(absolute, path); err == nil {
			path = relative
		}
	}
	// A colon marks a Windows drive or a URL.
	if first, _, _ := strings.Cut(filepath.ToSlash(path), "/"); !filepath.IsLocal(path) || strings.HasSuffix(first, ":") {
		return "", errors.New("it leads out of the documents folder; give a path below STADTTOR_DOCUMENTS_DIR, such as 2026/R-1.pdf")
	}
	return filepath.ToSlash(filepath.Clean(path)), nil
}
