//go:build unix

package privacy_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"

	"github.com/stadttor/stadttor/connectors/simkit"
	"github.com/stadttor/stadttor/internal/app/sandbox"
	"github.com/stadttor/stadttor/internal/domain/debit"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

const everyVendor = `{ creditreformAccount { currentKeyListVersion } person(id: "per_demo10001") {
	debitCustomer { bankAccount { maskedIban } } claims { nodes { account { outstanding { amount } } messages { totalCount } } }
	contracts { nodes { ... on ParkingContract { name details { memo } consumers { nodes { surname } } } } } } }`

var secretSetting = regexp.MustCompile(`(PASSWORD|KEY|SECRET)$`)

// faults are the ways in which a vendor fails. Its pages repeat the request, and so its credentials.
var faults = []simkit.Fault{
	{DropRequest: true},
	{Answer: echo(http.StatusOK, "text/xml")},
	{Answer: echo(http.StatusBadRequest, "text/plain")},
	{Answer: echo(http.StatusUnauthorized, "text/html")},
	{Answer: echo(http.StatusInternalServerError, "application/json")},
}

func echo(status int, contentType string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		fmt.Fprintln(w, plantedName, plantedIBAN, user, password, r.URL, string(simkit.ReadBody(r)))
	}
}

func TestPlantedSecretsStayOutOfWhatOthersSee(t *testing.T) {
	t.Parallel()
	redis := servers.StartRedis(t)
	collector, traces := startCollector(t)
	metricsAddress := servers.FreeAddress(t)
	r := rig.Start(t, rig.Options{Settings: map[string]string{
		"REDIS_URL": redis.URL(), "OTLP_URL": collector, "METRICS_LISTEN": metricsAddress, "WRITE_WAIT": "300ms",
	}})
	agent := r.Agent()
	credentials := []string{strings.TrimPrefix(agent.Header.Get("Authorization"), "Bearer ")}
	for name, setting := range r.Settings {
		if secretSetting.MatchString(name) {
			credentials = append(credentials, setting)
		}
	}
	if len(credentials) < 10 {
		t.Fatalf("found only %d credentials to look for", len(credentials))
	}

	agent.Succeed("updatePerson", vars{"personId": company, "name": plantedName}, "")
	agent.Succeed("changeBankAccount", newAccount(r, company), "")
	agent.Succeed("updateParkingContract", vars{"contractId": "pkc_demo10001", "memo": "zahlt von " + plantedIBAN}, "")
	agent.Succeed("sendClaimMessage", vars{"claimId": "clm_demo10001", "text": plantedIBAN}, "")
	rig.Contains(t, agent.Query(everyVendor, nil).String(), plantedIBAN)
	agent.Query(`{ contract(id: "pkc_demo10002") { ... on ParkingContract { name } } }`, nil)
	// Entries reach Redis in order, so this last one vouches for the others.
	servers.Until(t, "Redis has the last entry", func() bool { return strings.Contains(fmt.Sprint(redis.Entries()), "Käthe Müller") })

	var answers strings.Builder
	for i, fault := range faults {
		fault.Times = 1000
		for _, vendor := range sandbox.Vendors {
			r.Control(vendor).ClearFaults()
			r.Control(vendor).Inject(fault)
		}
		writeEverywhere(r, i)
		fmt.Fprintln(&answers, r.Analyst().Do(everyVendor, nil).Get("errors"))
		fmt.Fprintln(&answers, r.Customer("10002").Do(overview, nil).Get("errors"))
	}
	fmt.Fprintln(&answers, r.Analyst().Query(`{ operations(first: 200, filter: {vendor: [SCHLEUPEN, ENTERVO, MEDIAFINANZ, CREDITREFORM, MICROPAYMENT]}) {
		nodes { errors { message vendorCode } progress { code text warnings } attempts { outcome vendorCode } } } }`, nil))
	rig.Contains(t, answers.String(), "VENDOR_UNAVAILABLE", "UNKNOWN")
	sendMalformed(t, r)

	everything := append([]string{plantedName, plantedIBAN}, credentials...)
	lacks(t, "others' errors", answers.String(), everything...)
	lacks(t, "Redis", fmt.Sprint(redis.Entries()), append(credentials, plantedIBAN, "888888880004200000")...)
	for table, text := range dump(t, r) {
		lacks(t, "the table "+table, text, credentials...)
	}
	metrics := send(t, http.MethodGet, "http://"+metricsAddress+"/metrics", "", "text/plain", http.Header{})
	rig.Contains(t, metrics, "stadttor_vendor_calls_total")
	lacks(t, "the metrics", metrics, everything...)
	r.Shutdown() // Sends the last traces.
	rig.Contains(t, traces(), "submitClaim")
	lacks(t, "the traces", traces(), everything...)
	rig.Contains(t, r.Logs(), "a vendor did not answer")
	lacks(t, "the log", r.Logs(), everything...)
}

// writeEverywhere sends each vendor a write that holds the planted data, and that no earlier round holds back.
func writeEverywhere(r *rig.Rig, round int) {
	agent, text := r.Agent(), plantedName+" "+plantedIBAN
	created := agent.Mutate("createPerson", vars{"kind": "LEGAL", "name": plantedName, "address": newAddress}, "person { id }")
	person := created.Get("person.id")
	account := agent.Mutate("changeBankAccount", newAccount(r, person.String()), "person { bankAccounts { id } }").Get("person.bankAccounts.0.id")
	for mutation, input := range map[string]vars{
		"createParkingContract": {"validFrom": r.Today(), "validUntil": r.Today().AddDays(30), "memo": text},
		"createDebitSession":    {"bankAccountId": account, "amount": rig.Euros("5"), "title": plantedName},
		"orderCreditReport":     {"legitimateInterest": "CLAIM"},
		"submitClaim": {
			"invoiceNumber": fmt.Sprint("R-", round), "reason": text, "principal": rig.Euros("50"),
			"serviceDate": r.Today().AddDays(-60), "lastReminderDate": r.Today().AddDays(-20),
		},
	} {
		input["personId"] = person
		agent.Do(rig.Mutation(mutation, fmt.Sprint(mutation, round), input, ""))
	}
}

// sendMalformed sends the planted data in broken requests, on every transport.
func sendMalformed(t *testing.T, r *rig.Rig) {
	text := plantedName + " " + plantedIBAN
	bodies := []string{
		text,
		`{"query": "` + text,
		`{"query": ["` + text + `"]}`,
		`{"query": "{ ` + text + ` }"}`,
		`{"query": "{ me { id } }", "operationName": "` + text + `"}`,
		`{"query": "query($d: Date) { parkingContracts(filter: {validFrom: $d}) { totalCount } }", "variables": {"d": "` + text + `"}}`,
		`{"query": "{ persons(after: \"` + text + `\") { totalCount } }"}`,
		`{"query": "{ person(customerNumber: \"` + text + `\\u0000\") { id } }"}`,
		`{"extensions": {"persistedQuery": {"version": 1, "sha256Hash": "` + text + `"}}}`,
	}
	agent := r.Agent()
	for _, body := range bodies {
		for _, accept := range []string{"application/json", "text/event-stream", "multipart/mixed;deferSpec=20220824"} {
			send(t, http.MethodPost, r.URL+"/graphql", body, accept, agent.Header)
		}
		send(t, http.MethodGet, r.URL+"/graphql?"+url.Values{"query": {body}, "variables": {body}}.Encode(), "", "application/json", agent.Header)
		for _, message := range []string{body, `{"type": "subscribe", "id": "1", "payload": ` + body + `}`} {
			socket := agent.Dial()
			_, _, err := socket.Read(t.Context()) // The acknowledgement.
			rig.Must(t, err)
			rig.Must(t, socket.Write(t.Context(), websocket.MessageText, []byte(message)))
			_, _, _ = socket.Read(t.Context()) // An answer or a close: either way it has been read.
			_ = socket.CloseNow()
		}
	}
	send(t, http.MethodPost, r.URL+"/graphql", `{"query": "{ me { id } }"}`, "application/json", r.WithToken(text).Header)
	notifications := debit.NotificationPath + r.Settings["STADTTOR_MICROPAYMENT_NOTIFICATION_SECRET"] + "?action="
	for _, path := range []string{"/", "/documents/", debit.NotificationPath, notifications} {
		send(t, http.MethodGet, r.URL+path+url.PathEscape(text), "", "*/*", http.Header{})
	}
}

func send(t *testing.T, method, address, body, accept string, header http.Header) string {
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	rig.Must(t, err)
	request.Header = header.Clone()
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Accept", accept)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	rig.Must(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	rig.Must(t, err)
	return string(answer)
}

// startCollector takes traces, whose texts stand as they are in their encoding.
func startCollector(t *testing.T) (address string, received func() string) {
	var mu sync.Mutex
	var wire strings.Builder
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		_, _ = io.Copy(&wire, r.Body) // What is missing fails the test.
	}))
	t.Cleanup(server.Close)
	return server.URL, func() string {
		mu.Lock()
		defer mu.Unlock()
		return wire.String()
	}
}
