package web

import (
	"crypto/sha512"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"path"
	"strings"
)

const cdn = "https://cdn.jsdelivr.net/npm/"

var (
	//go:embed static
	staticFiles embed.FS

	// Empty but for its .gitignore until `make assets` has run.
	//
	//go:embed all:thirdparty
	thirdPartyFiles embed.FS

	//go:embed thirdparty.json
	pinsJSON []byte
)

// contentTypes replaces package mime, whose results depend on the machine.
var contentTypes = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// A pin is one file of an npm package. Pins are listed in loading order.
type pin struct {
	Package   string `json:"package"`
	Version   string `json:"version"`
	File      string `json:"file"`
	Integrity string `json:"integrity"`
}

// path returns the file's path, both on the CDN and under thirdparty/.
func (p pin) path() string {
	return p.Package + "@" + p.Version + "/" + p.File
}

// A link is a third-party file as the page refers to it.
type link struct {
	URL       string
	Integrity string
}

type asset struct {
	// files stay in the program's image, which takes no memory until they are read.
	files       fs.FS
	name        string
	contentType string
	integrity   string
}

func (a asset) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", a.contentType)
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", `"`+a.integrity+`"`)
	http.ServeFileFS(w, r, a.files, a.name)
}

// assets are the files that the page loads.
type assets struct {
	Scripts, Styles []link
	FromCDN         bool

	served map[string]asset // by URL, relative to the page
}

// elements returns the HTML that loads the pinned files.
func (a assets) elements() string {
	var out strings.Builder
	for _, l := range a.Styles {
		fmt.Fprintf(&out, `<link rel="stylesheet" href="%s" integrity="%s" crossorigin="anonymous">`, html.EscapeString(l.URL), html.EscapeString(l.Integrity))
	}
	for _, l := range a.Scripts {
		fmt.Fprintf(&out, `<script defer src="%s" integrity="%s" crossorigin="anonymous"></script>`, html.EscapeString(l.URL), html.EscapeString(l.Integrity))
	}
	return out.String()
}

func (a assets) cdnHint() string {
	if !a.FromCDN {
		return ""
	}
	return " This binary loads it from the internet. To embed it, run <code>make -C web assets</code> and build again."
}

func readPins() ([]pin, error) {
	var pins []pin
	err := json.Unmarshal(pinsJSON, &pins)
	return pins, err
}

// loadAssets collects the page's files. It links to the CDN for each pinned file that is missing
// from thirdParty or has a different hash, which the browser would refuse.
func loadAssets(pins []pin, thirdParty fs.FS) (assets, error) {
	all := assets{served: map[string]asset{}}

	own, err := staticFiles.ReadDir("static")
	if err != nil {
		return assets{}, err
	}
	for _, entry := range own {
		if all.served["assets/"+entry.Name()], err = readAsset(staticFiles, "static/"+entry.Name()); err != nil {
			return assets{}, err
		}
	}

	for _, pin := range pins {
		url := "assets/" + pin.path()
		if file, err := readAsset(thirdParty, "thirdparty/"+pin.path()); err == nil && file.integrity == pin.Integrity {
			all.served[url] = file
		} else {
			url, all.FromCDN = cdn+pin.path(), true
		}
		if path.Ext(pin.File) == ".css" {
			all.Styles = append(all.Styles, link{url, pin.Integrity})
		} else {
			all.Scripts = append(all.Scripts, link{url, pin.Integrity})
		}
	}
	return all, nil
}

func readAsset(files fs.FS, name string) (asset, error) {
	content, err := fs.ReadFile(files, name)
	if err != nil {
		return asset{}, err
	}
	return asset{files: files, name: name, contentType: contentTypes[path.Ext(name)], integrity: integrity(content)}, nil
}

// integrity returns content's Subresource Integrity hash.
func integrity(content []byte) string {
	sum := sha512.Sum384(content)
	return "sha384-" + base64.StdEncoding.EncodeToString(sum[:])
}
