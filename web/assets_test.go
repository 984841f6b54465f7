package web

import (
	"bytes"
	"compress/gzip"
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"html"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestPinsMatchLockFile(t *testing.T) {
	var lock struct {
		Packages map[string]struct{ Version, Resolved string }
	}
	if err := json.Unmarshal(must(os.ReadFile("package-lock.json")), &lock); err != nil {
		t.Fatal(err)
	}
	pins := must(readPins())
	if len(pins) == 0 {
		t.Fatal("nothing is pinned")
	}
	for _, pin := range pins {
		if locked := lock.Packages["node_modules/"+pin.Package].Version; locked != pin.Version {
			t.Errorf("%s is locked at %q: run make -C web pin", pin.path(), locked)
		}
	}
	for name, entry := range lock.Packages {
		if entry.Resolved != "" {
			t.Errorf("the lock file names a registry for %s: %s", name, entry.Resolved)
		}
	}
}

func TestPinsMatchFetchedFiles(t *testing.T) {
	if entries := must(fs.ReadDir(thirdPartyFiles, "thirdparty")); len(entries) == 1 {
		t.Skip("nothing is fetched: run make -C web assets")
	}
	handler := Handler(Options{})
	for _, pin := range must(readPins()) {
		if got := get(t, handler, "/assets/"+pin.path()); integrity([]byte(got.body)) != pin.Integrity {
			t.Errorf("%s (status %d) does not match its hash: run make -C web assets", pin.path(), got.status)
		}
	}
}

func TestThirdPartySource(t *testing.T) {
	const (
		content = "// the library"
		local   = "assets/@scope/library@1.2.3/dist/index.js"
		remote  = "https://cdn.jsdelivr.net/npm/@scope/library@1.2.3/dist/index.js"
	)
	library := pin{Package: "@scope/library", Version: "1.2.3", File: "dist/index.js", Integrity: integrity([]byte(content))}
	fetched := func(content string) fstest.MapFS {
		return fstest.MapFS{"thirdparty/" + library.path() + gzipSuffix: {Data: gzipped(content)}}
	}

	for name, tt := range map[string]struct {
		files       fstest.MapFS
		url, policy string
		status      int
	}{
		"fetched":     {fetched(content), local, "script-src 'self';", 200},
		"not fetched": {fstest.MapFS{}, remote, "script-src 'self' " + remote + ";", 404},
		"altered":     {fetched("// another"), remote, "script-src 'self' " + remote + ";", 404},
	} {
		t.Run(name, func(t *testing.T) {
			handler := newHandler(Options{}, must(loadAssets([]pin{library}, tt.files)))
			page := get(t, handler, "/")
			if want := `src="` + tt.url + `" integrity="` + library.Integrity + `"`; !strings.Contains(html.UnescapeString(page.body), want) {
				t.Errorf("page lacks %s:\n%s", want, page.body)
			}
			if policy := page.header.Get("Content-Security-Policy"); !strings.Contains(policy, tt.policy) {
				t.Errorf("policy = %s, want %s", policy, tt.policy)
			}
			if got := get(t, handler, "/"+local).status; got != tt.status {
				t.Errorf("GET /%s = %d, want %d", local, got, tt.status)
			}
		})
	}
}

func TestACompressedFileIsSentAsTheClientAccepts(t *testing.T) {
	const content = "// the library"
	file := must(readAsset(fstest.MapFS{"index.js.gz": {Data: gzipped(content)}}, "index.js.gz"))
	for accepted, want := range map[string]struct{ encoding, body string }{
		"gzip, deflate, br": {"gzip", string(gzipped(content))},
		"":                  {"", content},
	} {
		request, response := httptest.NewRequest(http.MethodGet, "/index.js", nil), httptest.NewRecorder()
		request.Header.Set("Accept-Encoding", accepted)
		file.ServeHTTP(response, request)
		if header := response.Header(); header.Get("Content-Encoding") != want.encoding || header.Get("Content-Type") != contentTypes[".js"] || response.Body.String() != want.body {
			t.Errorf("Accept-Encoding %q got %v and %q", accepted, header, response.Body)
		}
	}
}

func gzipped(content string) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return out.Bytes()
}

func integrity(content []byte) string {
	sum := sha512.Sum384(content)
	return "sha384-" + base64.StdEncoding.EncodeToString(sum[:])
}
