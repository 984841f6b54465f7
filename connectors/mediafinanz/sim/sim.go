// Package sim simulates mediaFinanz's debt collection service for one creditor.
// It is not part of the module's Go API.
//
// Where the vendor's behaviour is not known it takes the worst case: a repeated
// invoice number opens a second claim, after which that number identifies neither.
//
// The ledger's keys, where ID is the file number or invoice number as sent:
//
//	newClaim                   the invoice number
//	bookDirectPayment          ID|2026-03-01|12.50
//	closeClaim                 ID
//	enableLongTermObservation  ID
//	sendMessage                ID|text
//	updateAnnotation           ID|text
//	commitTransaction          the transaction id, unless its batch was empty
package sim

import (
	"cmp"
	"maps"
	"mime"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// The paths of the two WSDLs. A client's URL ends in one of them.
const (
	WSDLPath        = "/encashment210.wsdl"
	LiteralWSDLPath = "/encashmentLiteral210.wsdl"
)

// The service's functions.
const (
	OpBookDirectPayment         = "bookDirectPayment"
	OpCloseClaim                = "closeClaim"
	OpCommitTransaction         = "commitTransaction"
	OpEnableLongTermObservation = "enableLongTermObservation"
	OpGetClaimAccountingChanges = "getClaimAccountingChanges"
	OpGetClaimAccountingSummary = "getClaimAccountingSummary"
	OpGetClaimHistory           = "getClaimHistory"
	OpGetClaimOptions           = "getClaimOptions"
	OpGetClaimStatus            = "getClaimStatus"
	OpGetClaimStatusChanges     = "getClaimStatusChanges"
	OpGetMessageHistory         = "getMessageHistory"
	OpGetNewMessages            = "getNewMessages"
	OpGetPayoutClaimList        = "getPayoutClaimList"
	OpGetPayoutList             = "getPayoutList"
	OpNewClaim                  = "newClaim"
	OpSendMessage               = "sendMessage"
	OpUpdateAnnotation          = "updateAnnotation"
)

// The names under which other requests are counted. Operations has neither.
const (
	OpWSDL    = "wsdl"
	OpUnknown = "unknown"
)

// Operations returns the names of the service's functions.
func Operations() []string { return slices.Sorted(maps.Keys(functions)) }

// Config sets a simulator up. A kind of authentication without its keys fails.
type Config struct {
	// ClientID is the creditor's number under either kind of authentication.
	ClientID       string
	ApplicationKey string
	ClientKey      string
	PartnerID      string
	PartnerKey     string

	// Live makes it a live account, whose live database the Go API works on; its
	// sandbox starts empty. Otherwise it is a test account, which refuses live calls.
	Live bool
	// ProcessingTime is how long a claim stays new. Default 2 s.
	ProcessingTime time.Duration
	// BatchSize caps the entries of a feed's batch. Default 500.
	BatchSize int
	// References makes rpc/encoded answers give every record by an href.
	References bool
}

// Simulator is the vendor. It is safe for concurrent use.
type Simulator struct {
	simkit.Control
	config Config

	mu sync.Mutex
	// main is the database of the account's own mode; sandbox is a live account's second one.
	main, sandbox *database
	transactions  int
	rejections    [][]string
}

// New returns a simulator without claims.
func New(config Config) *Simulator {
	config.ProcessingTime = cmp.Or(config.ProcessingTime, 2*time.Second)
	config.BatchSize = cmp.Or(config.BatchSize, 500)
	return &Simulator{config: config, main: newDatabase(), sandbox: newDatabase()}
}

// endpoint is one of the service's two SOAP endpoints: rpc/encoded or document/literal.
type endpoint struct {
	wsdlPath, path, namespace string
	literal                   bool
}

var endpoints = []endpoint{
	{wsdlPath: WSDLPath, path: "/encoded", namespace: "urn:simulator:encashment"},
	{wsdlPath: LiteralWSDLPath, path: "/literal", namespace: "urn:simulator:encashment:literal", literal: true},
}

func (ep endpoint) action(function string) string { return ep.namespace + "#" + function }

func (s *Simulator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for _, ep := range endpoints {
		switch r.URL.Path {
		case ep.wsdlPath:
			s.Serve(w, r, OpWSDL, requireMethod(http.MethodGet, ep.serveWSDL))
			return
		case ep.path:
			s.serveCall(w, r, ep)
			return
		}
	}
	s.Serve(w, r, OpUnknown, http.NotFound)
}

func requireMethod(method string, handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != method {
			w.Header().Set("Allow", method)
			http.Error(w, "Method Not Allowed", http.StatusMethodNotAllowed)
			return
		}
		handle(w, r)
	}
}

func (s *Simulator) serveCall(w http.ResponseWriter, r *http.Request, ep endpoint) {
	payload := payloadOf(simkit.ReadBody(r))
	op := OpUnknown
	if payload != nil && functions[payload.Tag].run != nil {
		op = payload.Tag
	}
	s.Serve(w, r, op, requireMethod(http.MethodPost, func(w http.ResponseWriter, r *http.Request) {
		if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "text/xml" {
			http.Error(w, "Unsupported Media Type", http.StatusUnsupportedMediaType)
			return
		}
		switch {
		case payload == nil:
			Refusal("SOAP-ENV:Client", "Bad Request")(w, r)
		case op == OpUnknown || payload.NamespaceURI() != ep.namespace || r.Header.Get("SOAPAction") != `"`+ep.action(op)+`"`:
			ep.unknownFunction().write(w)
		case !ep.accepts(payload):
			ep.invalidParameters().write(w)
		default:
			result, refusal := s.run(op, ep, input{payload})
			if refusal != nil {
				refusal.write(w)
				return
			}
			ep.writeResult(w, op, result, s.config.References)
		}
	}))
}

// call is an authenticated request. Its function runs with the simulator locked.
type call struct {
	input
	sim      *Simulator
	db       *database
	op       string
	endpoint endpoint
	now      time.Time
}

func (s *Simulator) run(op string, ep endpoint, arguments input) (value, *fault) {
	db, refusal := s.authenticate(arguments.child("auth"))
	if refusal != nil {
		return value{}, refusal
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return functions[op].run(call{input: arguments, sim: s, db: db, op: op, endpoint: ep, now: s.Now()})
}
