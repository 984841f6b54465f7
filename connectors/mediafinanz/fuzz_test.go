package mediafinanz

import (
	"encoding/json"
	"encoding/xml"
	"testing"

	"github.com/stadttor/stadttor/connectors/internal/xmltext"
	"github.com/stadttor/stadttor/connectors/soap"
)

func FuzzAnswer(f *testing.F) {
	f.Add(`<r><return href="#a"/></r><m id="a"><x href="#a"/></m>`)
	f.Add(`<r><fileNumber>1</fileNumber><errorList><e>a</e></errorList><info xsi:nil="true"/></r>`)
	f.Add(`<r><totalDebts>1.5</totalDebts><paid>.5</paid><outstanding>1.</outstanding><payoutHistory><total>1</total></payoutHistory></r>`)
	f.Add(`<r><transactionId>T</transactionId><changes href="#c"/></r><m id="c"><fileNumber>1</fileNumber><statusCode>1</statusCode></m>`)
	f.Fuzz(func(t *testing.T, body string) {
		wrapper, err := parseBody([]byte(body))
		if err != nil {
			return
		}
		storable(t, wrapper, new(Client).readNewClaimResult)
		storable(t, wrapper, readClaimStatus)
		storable(t, wrapper, readHistory)
		storable(t, wrapper, readOptions)
		storable(t, wrapper, readMessages)
		storable(t, wrapper, readAccountingSummary)
		storable(t, wrapper, readPayouts)
		storable(t, wrapper, readPayoutClaims)
		storable(t, wrapper, readStatusChanges)
		storable(t, wrapper, readAccountingChanges)
		storable(t, wrapper, readNewMessages)
	})
}

// storable checks that whatever is read without a problem goes through JSON and back.
func storable[T any](t *testing.T, e *element, read func(reader) T) {
	t.Helper()
	var problem error
	value := read(reader{element: e, err: &problem})
	if problem != nil {
		return
	}
	stored, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(stored, new(T))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func FuzzScalars(f *testing.F) {
	for _, seed := range []string{"12.50", "1e999999999", "2026-03-29T02:30:00", "9999-12-31T23:59:59-12:00", "2026-02-01Z"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e := &element{text: text}
		storable(t, e, reader.money)
		storable(t, e, reader.date)
		storable(t, e, reader.time)
	})
}

func FuzzWSDL(f *testing.F) {
	f.Add(`<definitions targetNamespace="urn:a&amp;b" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/">
		<types><schema elementFormDefault="qualified"><element name="in" type="t:In"/>
		<complexType name="In"><all><element name="text"/></all></complexType></schema></types>
		<message name="m"><part name="p" element="t:in"/></message>
		<portType name="t"><operation name="newClaim"><input message="t:m"/></operation></portType>
		<binding name="b" type="t:t"><s:binding/><operation name="newClaim"/></binding></definitions>`, "a & <b>\r\n")
	f.Fuzz(func(t *testing.T, document, value string) {
		described, err := parseWSDL([]byte(document), Config{})
		if err != nil || !xmltext.Valid(value) {
			return
		}
		for _, bound := range described.bindings {
			var received struct {
				Value string `xml:",any"`
			}
			message, err := soap.Read("text/xml", soap.Envelope(soap.V11, bound.encode([]field{text("value", value)})))
			if err == nil {
				err = xml.Unmarshal(message.Body, &received)
			}
			if err != nil || received.Value != value {
				t.Fatalf("sent %q, received %q, %v", value, received.Value, err)
			}
		}
	})
}
