//go:build unix

package speed_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
)

const oneHour = time.Hour

func TestACachedResponseEndsWhenItsDataChanges(t *testing.T) {
	t.Parallel()
	expectChangesToShow(t, rig.Start(t, rig.Options{}))
}

func TestCachedRowsEndWhenTheirDataChanges(t *testing.T) {
	t.Parallel()
	expectChangesToShow(t, rig.Start(t, rig.Options{Settings: map[string]string{"RESPONSE_CACHE_BYTES": "0"}}))
}

func expectChangesToShow(t *testing.T, r *rig.Rig) {
	agent, customer := r.Agent(), r.Customer("10001")
	for _, change := range []struct {
		mutation string
		input    vars
		shows    string
	}{
		{"setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10001.1", "blocked": true}, `"blocked":true`},
		{"changeInstalment", vars{"contractId": "utc_demo10001", "amount": rig.Euros("123.45"), "validFrom": r.Today()}, "123.45"},
		{"changeAddress", vars{"personId": "per_demo10001", "address": vars{"street": "Neuer Weg", "houseNumber": "3", "postalCode": "04999", "city": "Musterbrück"}}, "Neuer Weg"},
		{"createDebitSession", vars{"personId": "per_demo10001", "bankAccountId": "bnk_demo10001", "amount": rig.Euros("7.77"), "title": "Gebühr"}, "7.77"},
	} {
		customer.Query(mine, nil)
		agent.Succeed(change.mutation, change.input, "")
		rig.Contains(t, customer.Query(mine, nil).String(), change.shows)
	}
}

func TestACachedResponseIsOnlyForItsCaller(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	const query = `query($id: ID!) { contract(id: $id) { number } }`
	for range 2 {
		r.Customer("10001").Query(query, vars{"id": "utc_demo10001"}).Is(`{"contract": {"number": "V-10001"}}`)
		r.Customer("10001").Query(query, vars{"id": "utc_demo10002"}).Is(`{"contract": null}`)
		r.Customer("10002").Query(query, vars{"id": "utc_demo10001"}).Is(`{"contract": null}`)
		r.Customer("10002").Query(query, vars{"id": "utc_demo10002"}).Is(`{"contract": {"number": "V-10002"}}`)
		rig.Equal(t, r.WithToken("").Do(query, vars{"id": "utc_demo10001"}).Status, http.StatusUnauthorized)
	}

	r.Agent().Succeed("declareWithdrawal", vars{"contractId": "utc_demo10002"}, "")
	const worded = `{ me { declarations { nodes { obstacles { message } } } } }`
	customer := r.Customer("10002")
	rig.Contains(t, customer.Query(worded, nil).String(), "withdrawal")
	customer.Header.Set("Accept-Language", "de")
	rig.Contains(t, customer.Query(worded, nil).String(), "Widerruf")
}

func TestACachedResponseExpiresWithItsVendorDataAndHoldsNoError(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{Settings: map[string]string{"ENTERVO_CACHE_TTL": "20s"}})
	customer := q.Customer("10001")
	const query = `{ contract(id: "pkc_demo10001") { freshness { stale } } }`

	q.vendors.StopVendor(value.Entervo)
	rig.Equal(t, customer.Do(query, nil).Codes(), []string{"VENDOR_UNAVAILABLE"})
	q.vendors.StartVendor(value.Entervo)
	customer.Query(query, nil).Get("contract.freshness.stale").Is(`false`)

	q.vendors.Advance(21 * time.Second)
	q.vendors.StopVendor(value.Entervo)
	customer.Query(query, nil).Get("contract.freshness.stale").Is(`true`)
	q.vendors.StartVendor(value.Entervo)
	customer.Query(query, nil).Get("contract.freshness.stale").Is(`false`)
}

func TestAResponseWithASignedLinkIsNotCached(t *testing.T) {
	t.Parallel()
	q := startQuiet(t, rig.Options{})
	customer := q.Customer("10001")
	const query = `{ contract(id: "pkc_demo10001") { ... on ParkingContract { invoices(first: 1) { nodes { pdf { url } } } } } }`
	first := customer.Query(query, nil).String()
	q.vendors.Advance(2 * time.Second)
	if second := customer.Query(query, nil).String(); second == first {
		t.Errorf("the same link came twice: %s", second)
	}
}

func TestAGetHasAnETagAndIsCompressed(t *testing.T) {
	t.Parallel()
	r := rig.Start(t, rig.Options{})
	get := func(header, text string) (status int, answer http.Header, body string) {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, r.URL+"/graphql?query="+url.QueryEscape(mine), nil)
		request.Header = r.Customer("10001").Header.Clone()
		request.Header.Set("Accept-Encoding", "identity")
		request.Header.Set(header, text)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		content := io.Reader(response.Body)
		if response.Header.Get("Content-Encoding") == "gzip" {
			if content, err = gzip.NewReader(content); err != nil {
				t.Fatal(err)
			}
		}
		whole, _ := io.ReadAll(content)
		return response.StatusCode, response.Header, string(whole)
	}

	_, plain, want := get("Accept-Encoding", "gzip;q=0")
	_, packed, got := get("Accept-Encoding", "br, gzip")
	rig.Equal(t, []string{plain.Get("Content-Encoding"), packed.Get("Content-Encoding"), got}, []string{"", "gzip", want})
	rig.Contains(t, plain.Get("Cache-Control"), "private")

	status, _, body := get("If-None-Match", plain.Get("ETag"))
	rig.Equal(t, status, http.StatusNotModified)
	rig.Equal(t, body, "")
	r.Agent().Succeed("setParkingConsumerBlocked", vars{"consumerId": "pco_pkc_demo10001.1", "blocked": true}, "")
	status, _, _ = get("If-None-Match", plain.Get("ETag"))
	rig.Equal(t, status, http.StatusOK)
}
