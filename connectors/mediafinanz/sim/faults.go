package sim

import "net/http"

// fault is a SOAP fault of the vendor's.
type fault struct{ code, reason string }

var (
	faultUnidentified = &fault{"-400", "claim could not be identified"}
	faultPayoutNumber = &fault{"-501", "invalid payout number"}
	faultUnavailable  = &fault{"-601", "option not available for current claim-status"}
)

func (ep endpoint) unknownFunction() *fault {
	if ep.literal {
		return &fault{"0", "unknown operation"}
	}
	return &fault{"-101", "call to unknown function"}
}

func (ep endpoint) invalidParameters() *fault {
	if ep.literal {
		return &fault{"0", "invalid parameter"}
	}
	return &fault{"-100", "incomplete or invalid parameters"}
}

func (f *fault) write(w http.ResponseWriter) {
	document, body := newEnvelope()
	element := add(body, "SOAP-ENV:Fault")
	add(element, "faultcode").SetText(f.code)
	add(element, "faultstring").SetText(f.reason)
	writeDocument(w, http.StatusInternalServerError, document)
}

// Refusal answers with a SOAP fault, such as "-999" for maintenance. It is meant
// for simkit.Fault.Answer.
func Refusal(code, reason string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { (&fault{code, reason}).write(w) }
}
