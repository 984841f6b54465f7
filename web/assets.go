package web

import (
	"embed"
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"path"
	"strings"
	"sync"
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

// embeddedAssets hashes the embedded files once.
var embeddedAssets = sync.OnceValue(func() assets { return must(loadAssets(must(readPins()), thirdPartyFiles)) })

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
		if file, err := readAsset(thirdParty, "thirdparty/"+pin.path()+gzipSuffix); err == nil && file.integrity == pin.Integrity {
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
