package web

import (
	"crypto/sha512"
	"encoding/base64"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// gzipSuffix marks a file that is embedded in compressed form.
const gzipSuffix = ".gz"

// contentTypes replaces package mime, whose results depend on the machine.
var contentTypes = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// asset is a file that is served as it is embedded.
type asset struct {
	files fs.FS
	name  string
	// integrity is the Subresource Integrity hash of the uncompressed content.
	integrity string
}

func readAsset(files fs.FS, name string) (asset, error) {
	a, hash := asset{files: files, name: name}, sha512.New384()
	err := a.writeUncompressed(hash)
	a.integrity = "sha384-" + base64.StdEncoding.EncodeToString(hash.Sum(nil))
	return a, err
}

func (a asset) writeUncompressed(w io.Writer) error {
	file, err := a.files.Open(a.name)
	if err != nil {
		return err
	}
	defer file.Close()
	var content io.Reader = file
	if strings.HasSuffix(a.name, gzipSuffix) {
		if content, err = gzip.NewReader(file); err != nil {
			return err
		}
	}
	_, err = io.Copy(w, content)
	return err
}

func (a asset) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name, compressed := strings.CutSuffix(a.name, gzipSuffix)
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
	w.Header().Set("Cache-Control", "no-cache")
	if compressed {
		w.Header().Set("Vary", "Accept-Encoding")
		if !strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
			_ = a.writeUncompressed(w) // readAsset has read it, so only the client can fail.
			return
		}
		w.Header().Set("Content-Encoding", "gzip")
	}
	w.Header().Set("ETag", `"`+a.integrity+`"`)
	http.ServeFileFS(w, r, a.files, a.name)
}
