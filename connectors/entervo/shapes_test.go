package entervo_test

import (
	"errors"
	"net/http"
	"os"
	"testing"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
)

// The answers here and in testdata have the shapes of real ones, with invented values.

func fixture(t *testing.T, status int, name string) *entervo.Client {
	t.Helper()
	return answering(t, status, string(must(os.ReadFile("testdata/"+name+".xml"))))
}

func createConsumer(t *testing.T, c *entervo.Client) (*entervo.ConsumerDetail, error) {
	consumer := newConsumer("Ufer", "55012")
	consumer.ContractID = 81
	return c.CreateConsumer(t.Context(), consumer, entervo.CreateOptions{})
}

func TestShapesOfRecords(t *testing.T) {
	version := `<version xmlns="http://gsph.sub.com/cust/types"><version>1.2.3@0 (Service: 4.5@0) </version></version>`
	equal(t, must(answering(t, http.StatusOK, version).GetVersion(t.Context())), "1.2.3@0 (Service: 4.5@0)")
	result(t, must(fixture(t, http.StatusOK, "contract").GetContractDetail(t.Context(), 81)), fixtureContract())
	result(t, must(fixture(t, http.StatusCreated, "contract").CreateContract(t.Context(), newContract("Brückenbau Süd"), entervo.CreateOptions{})), fixtureContract())
	result(t, must(createConsumer(t, fixture(t, http.StatusCreated, "consumer-detail"))), fixtureConsumer())
	short := &fixtureConsumer().Consumer
	result(t, must(fixture(t, http.StatusOK, "consumer").GetConsumer(t.Context(), short.Key())), short)
}

func TestShapesOfErrors(t *testing.T) {
	for _, test := range []struct {
		status int
		code   string
		cause  error
	}{
		{404, "20004", connectors.ErrNotFound}, {404, "30010", connectors.ErrNotFound}, {404, "40003", nil},
		{500, "10001", nil}, {500, "10025", nil}, {500, "10048", nil}, {500, "10064", entervo.ErrCardInUse}, {500, "30001", nil}, {500, "30009", nil},
	} {
		body := `<errorResponse xmlns="http://gsph.sub.com/cust/types"><error><errCode>` + test.code +
			`</errCode><shortMsg>Short</shortMsg><message>A longer text </message><causeMessage>cause: null</causeMessage></error></errorResponse>`
		failure := failed(t, errorOf(createConsumer(t, answering(t, test.status, body))), connectors.Refused, test.code)
		if !errors.Is(failure.Err, test.cause) || failure.Message != "A longer text" {
			t.Errorf("%s: got %v and %q, want %v", test.code, failure.Err, failure.Message, test.cause)
		}
	}
}

func TestTheWebServersErrorPages(t *testing.T) {
	const page = `<!doctype html><html lang="en"><head><style>body {color: black}</style></head><body><h1>Error</h1><hr class="line"><p>Some detail</body></html>`
	refused := failed(t, errorOf(createConsumer(t, answering(t, http.StatusBadRequest, page))), connectors.Refused, "")
	wrongPath := failed(t, errorOf(answering(t, http.StatusNotFound, page).GetContract(t.Context(), 7)), connectors.NotSent, "")
	equal(t, []string{refused.Message, wrongPath.Message}, []string{"", ""})
	equal(t, errors.Is(&wrongPath, connectors.ErrNotFound), false)
}

func fixtureContract() *entervo.ContractDetail {
	return &entervo.ContractDetail{
		Contract: entervo.Contract{ID: 81, Name: "Brückenbau Süd", ValidFrom: day("1900-01-01"), ValidUntil: day("2029-12-31"), BranchID: new(4100)},
		Terms: entervo.ContractTerms{
			Prepayment: cents(0), CashDiscount: new(0), Discount: new(entervo.DiscountNone), DiscountValue: new(0),
			InvoiceFee: new(0), FlatFee: cents(0), VATType: "A", FlatFeeInterval: new(entervo.FeeMonthly),
			FlatFeeTiming: new(entervo.FeeAtStart), FlatFeeFirst: new(entervo.FeeHalf), FlatFeeLast: new(entervo.FeeHalf),
		},
		Address:  entervo.Address{Street: "Uferweg 8", Town: "Probenhöhe", Postcode: "04997"},
		Number:   "K-8",
		Person:   entervo.Person{Title: "Firma", FirstName: "Brückenbau Süd", Surname: "Fuhrpark", Phone1: "0123456", Email1: "post@bruecke.example", Language: "0", ContractLanguage: "0"},
		Payments: []entervo.Payment{{Type: new(entervo.PaymentTransfer)}},
		Counting: new(entervo.CountingOff), Present: new(0), InvoiceGroup: new(0),
	}
}

func fixtureConsumer() *entervo.ConsumerDetail {
	from, until := day("2026-01-01"), day("2027-01-01")
	return &entervo.ConsumerDetail{
		Consumer:  entervo.Consumer{ID: 12, ContractID: 81, ValidFrom: from, ValidUntil: until, BranchID: new(4100)},
		FirstName: "Jörg", Surname: "Ufer",
		Cards: []entervo.Card{{
			ParticipantType: new(entervo.ParticipantContractParker), Number: "55012", Class: new(0), Type: new(entervo.CardTagmaster),
			ValidFrom: from, ValidUntil: until, Profile: &entervo.Profile{ID: 3, Name: "Tag"},
			PresenceCheck: new(entervo.PresenceChecked), Present: new(false), Status: new(entervo.StatusActive), ChargeOverage: new(false),
		}},
		Terms: entervo.ConsumerTerms{
			ProductionCount: new(0), FlatFeeFirst: new(entervo.FeeHalf), FlatFeeLast: new(entervo.FeeHalf), FlatFeeTiming: new(entervo.FeeAtStart),
			IndividualInvoicing: new(false), FlatFee: cents(0), VATType: "A", InvoiceType: new(entervo.InvoiceNormal),
		},
		Limit: cents(750000), Memo: "Lieferwagen", Plate1: "L-U 1", Plate2: "L-U 2", Plate3: "L-U 3",
	}
}
