package entervo_test

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/connectors/entervo/sim"
)

var (
	noon  = time.Date(2026, time.March, 10, 11, 0, 0, 0, time.UTC) // 12:00 in Berlin
	erika = entervo.ConsumerKey{ContractID: 7, ID: 1}
	march = entervo.Period{From: day("2026-03-01"), Until: day("2026-03-31")}
)

// world is a client and a simulator with contract 7 and its consumer Erika.
type world struct {
	*entervo.Client
	t   *testing.T
	sim *sim.Simulator
}

func newWorld(t *testing.T, config sim.Config) *world {
	t.Helper()
	config.Username, config.Password = "gate", "s3cret"
	simulator := sim.New(config)
	simulator.Freeze(noon)
	t.Cleanup(simulator.Stop)
	must(simulator.AddContract(sim.Contract{ID: 7, Name: "Bäckerei Korn", Memo: "alt", ValidFrom: "2025-01-01", ValidUntil: "2030-12-31", FlatFeeCents: 5000}))
	must(simulator.AddConsumer(sim.Consumer{ContractID: 7, FirstName: "Erika", Surname: "Korn", CardNumber: "4711", Plates: [3]string{"MG-EK 1", "MG-EK 2"}}))
	return &world{connect(t, http.StripPrefix("/entervo", simulator), nil), t, simulator}
}

func connect(t *testing.T, handler http.Handler, adjust func(*entervo.Config)) *entervo.Client {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	config := entervo.Config{URL: server.URL + "/entervo" + sim.Path + "/", Username: "gate", Password: "s3cret"}
	if adjust != nil {
		adjust(&config)
	}
	client := must(entervo.New(config))
	t.Cleanup(client.Close)
	return client
}

// answering returns a client whose every call gets the same answer.
func answering(t *testing.T, status int, body string) *entervo.Client {
	t.Helper()
	return connect(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}), nil)
}

func (w *world) lastBody() string {
	calls := w.sim.Calls("")
	return calls[len(calls)-1].Body
}

// sent asserts the last request's line and, where given, its root and content.
func (w *world) sent(line string, rootAndContent ...string) {
	w.t.Helper()
	calls := w.sim.Calls("")
	last := calls[len(calls)-1]
	equal(w.t, last.Method+" "+strings.TrimPrefix(last.URI, "/entervo"+sim.Path), line)
	body := ""
	if len(rootAndContent) > 0 {
		root := rootAndContent[0]
		body = `<?xml version="1.0" encoding="UTF-8"?><` + root + ` xmlns="http://gsph.sub.com/cust/types">` +
			strings.Join(rootAndContent[1:], "") + "</" + root + ">"
	}
	equal(w.t, last.Body, body)
}

func (w *world) appliedOnce(op, key string) {
	w.t.Helper()
	if w.sim.Applied(op, key) != 1 {
		w.t.Errorf("%s %q is not once in the ledger %v", op, key, w.sim.Ledger())
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// result is equal for what the gateway may cache: it must also survive JSON.
func result[T any](t *testing.T, got, want T) {
	t.Helper()
	equal(t, got, want)
	var back T
	check(json.Unmarshal(must(json.Marshal(got)), &back))
	equal(t, back, got)
}

func failed(t *testing.T, err error, class connectors.Class, code string) connectors.Error {
	t.Helper()
	failure, ok := errors.AsType[*connectors.Error](err)
	if !ok || failure.Class != class || failure.Code != code {
		t.Fatalf("got %v, want class %q and code %q", err, class, code)
	}
	return *failure
}

func day(text string) entervo.Date { return must(connectors.ParseDate(text)) }

func cents(n int64) *entervo.Amount { return new(entervo.Cents(n)) }

func newContract(name string) entervo.NewContract {
	return entervo.NewContract{ContractInput: entervo.ContractInput{
		Name: &name, ValidFrom: day("2026-04-01"), ValidUntil: day("2027-03-31"),
		Address: entervo.AddressInput{Street: new("Am Tor 3"), Town: new("Köln"), Postcode: new("50667")},
	}}
}

func newConsumer(surname, card string) entervo.NewConsumer {
	return entervo.NewConsumer{ContractID: 7, ConsumerInput: entervo.ConsumerInput{Surname: &surname, CardNumber: &card}}
}

func newSale() entervo.Sale {
	return entervo.Sale{ArticleID: 31, ArticleClass: 1, Quantity: 2, Total: cents(1190), SoldAt: noon}
}

func newStay() entervo.Stay {
	return entervo.Stay{
		Entry:         &entervo.ParkTransaction{Time: noon.Add(-90 * time.Minute), FacilityIn: 3101, Computer: 3100, Device: 101},
		Exit:          &entervo.ParkTransaction{Time: noon, FacilityOut: 3101, Computer: 3100, Device: 201},
		PriceByTariff: true,
	}
}
