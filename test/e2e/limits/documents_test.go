//go:build unix

package limits_test

import (
	"crypto/sha256"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/stadttor/stadttor/internal/app"
	"github.com/stadttor/stadttor/internal/app/config"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

func hashOf(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

func persisted(id, text string) request {
	return request{Query: text, Extensions: vars{"persistedQuery": vars{"version": 1, "sha256Hash": id}}}
}

func manifest(operations string) string {
	return `{"format": "apollo-persisted-query-manifest", "version": 1, "operations": [` + operations + `]}`
}

func fileOf(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "manifest.json")
	rig.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestAQueryIsRememberedOnlyUnderItsOwnHash(t *testing.T) {
	t.Parallel()
	r := start(t, nil)
	first, second := at(r.Gateway, r.Customer("10001")), at(r.Gateway, r.Customer("10002"))
	for transport, send := range transports {
		text := "query " + transport + " { me { customerNumber } }"
		byHash := persisted(hashOf(text), "")
		rig.Equal(t, send(first, t, persisted(hashOf(text), "{ __typename }")).Codes(), []string{"BAD_USER_INPUT"})
		rig.Equal(t, send(first, t, byHash).Codes(), []string{"PERSISTED_QUERY_NOT_FOUND"})
		answered(t, send(first, t, persisted(hashOf(text), text)))
		answered(t, send(second, t, byHash)).Is(`{"me": {"customerNumber": "10002"}}`)
	}
}

func TestCustomersRunOnlyTrustedDocuments(t *testing.T) {
	t.Parallel()
	const trusted, other = "query Me { me { customerNumber } }", "{ me { name } }"
	// Windows tools begin a file with a byte order mark.
	r := start(t, map[string]string{"TRUSTED_DOCUMENTS": fileOf(t, "\ufeff"+manifest(`{"id": "me-1", "name": "Me", "type": "query", "body": "`+trusted+`"}`))})
	customer, analyst := at(r.Gateway, r.Customer("10001")), at(r.Gateway, r.Analyst())
	for _, send := range transports {
		answered(t, send(customer, t, persisted("me-1", ""))).Is(`{"me": {"customerNumber": "10001"}}`)
		answered(t, send(customer, t, query(trusted)))

		answered(t, send(analyst, t, persisted(hashOf(other), other)))
		answered(t, send(analyst, t, persisted(hashOf(other), "")))
		for _, untrusted := range []request{
			query(other), query(trusted + " query Other " + other), query("{ __schema { description } }"),
			persisted("me-1", other), persisted(hashOf(other), other), persisted(hashOf(other), ""), persisted("unknown", ""),
		} {
			refused(t, send(customer, t, untrusted), "FORBIDDEN", "TRUSTED_DOCUMENTS")
		}
	}
	refused(t, customer.events(t, watch), "FORBIDDEN", "TRUSTED_DOCUMENTS")
}

func TestABadManifestStopsTheStart(t *testing.T) {
	t.Parallel()
	r := rig.Prepare(t, rig.Options{Vendors: []value.Vendor{}})
	for cause, path := range map[string]string{
		"line 2 is not JSON":                fileOf(t, "{\n\"version\": 1,}"),
		"no such file":                      filepath.Join(t.TempDir(), "missing.json"),
		"apollo-persisted-query-manifest":   fileOf(t, `{"abc": "{ me { id } }"}`),
		`"Old": Cannot query field "gone"`:  fileOf(t, manifest(`{"id": "1", "name": "Old", "body": "{ gone }"}`)),
		`"B" needs a body and an id of its`: fileOf(t, manifest(`{"id": "1", "name": "A", "body": "{ me { id } }"}, {"id": "1", "name": "B", "body": "{ me { name } }"}`)),
	} {
		r.Settings["STADTTOR_TRUSTED_DOCUMENTS"] = path
		settings, err := config.Parse(r.Settings)
		rig.Must(t, err)
		_, err = app.Open(t.Context(), settings, app.Options{Logger: slog.New(slog.DiscardHandler)})
		rig.Contains(t, fmt.Sprint(err), "STADTTOR_TRUSTED_DOCUMENTS", cause)
	}
}
