// Package sim simulates Creditreform's CrefoWebServices for one user account.
// It is not part of the module's Go API.
//
// Writes enter the ledger under these keys, where a part not sent is empty:
//
//	report                    identificationnumber/producttype/customerreference
//	order                     companyname or surname/postcode/producttype/customerreference
//	mailboxentry              mailboxentrynumber, when the entry turns from unread to read
//	changeextendedmonitoring  referencenumber/goal: cancel, monitoring or plus, with /2006-01 for an end
//	cancelstandardmonitoring  referencenumber
//	changepassword            newpassword
//
// A report that is repeated on the same day counts again, although it makes no
// second product order: the vendor may charge for it.
package sim

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/beevik/etree"

	"github.com/stadttor/stadttor/connectors/simkit"
)

// Path is what a client's URL ends in.
const Path = "/webservice/" + version + "/soap12/messages.wsdl"

const (
	version   = "0600-0021"
	namespace = "https://onlineservice.creditreform.de/webservice/" + version
)

// The operations.
const (
	OpLogon                    = "logon"
	OpChangePassword           = "changepassword"
	OpSearch                   = "search"
	OpReport                   = "report"
	OpOrder                    = "order"
	OpMailboxDirectory         = "mailboxdirectory"
	OpMailboxEntry             = "mailboxentry"
	OpMonitoringStatus         = "monitoringstatus"
	OpChangeExtendedMonitoring = "changeextendedmonitoring"
	OpCancelStandardMonitoring = "cancelstandardmonitoring"

	// opUnknown counts requests that name no operation.
	opUnknown = "unknown"
)

// Operations returns the names of all operations.
func Operations() []string {
	return []string{
		OpLogon, OpChangePassword, OpSearch, OpReport, OpOrder, OpMailboxDirectory, OpMailboxEntry,
		OpMonitoringStatus, OpChangeExtendedMonitoring, OpCancelStandardMonitoring,
	}
}

// Config holds the account's credentials and the simulator's timing.
type Config struct {
	// UserAccount has twelve digits.
	UserAccount        string
	GeneralPassword    string
	IndividualPassword string
	// ResearchTime is how long an order takes to reach the mailbox. Default 1.5 s.
	ResearchTime time.Duration
}

// Simulator is the vendor. Call Stop when done with it.
type Simulator struct {
	simkit.Control

	mu       sync.Mutex
	config   Config
	subjects subjectIndex
	outcomes map[string]Outcome // by folded name

	orders      []*productOrder
	byReference map[string]*productOrder
	bySubject   map[string][]*productOrder

	mailbox []*entry
	entries map[string]*entry // the delivered ones, by number
	unread  int
	// directoryLimit is 0 unless StopPaging has set it.
	directoryLimit int
}

// New returns a simulator that knows no company yet.
func New(config Config) *Simulator {
	config.ResearchTime = cmp.Or(config.ResearchTime, 1500*time.Millisecond)
	return &Simulator{
		config:      config,
		subjects:    subjectIndex{byNumber: map[string]*Subject{}, byTerm: map[string][]string{}},
		outcomes:    map[string]Outcome{},
		byReference: map[string]*productOrder{},
		bySubject:   map[string][]*productOrder{},
		entries:     map[string]*entry{},
	}
}

// Password returns the current individual password.
func (s *Simulator) Password() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.config.IndividualPassword
}

// operation is a request's schema and its handler, which runs under the lock.
type operation struct {
	body   []rule
	handle func(*Simulator, request) (reply, *fault)
}

var operations = map[string]operation{
	OpLogon:                    {nil, (*Simulator).logon},
	OpChangePassword:           {changePasswordRules, (*Simulator).changePassword},
	OpSearch:                   {searchRules, (*Simulator).search},
	OpReport:                   {reportRules, (*Simulator).report},
	OpOrder:                    {orderRules, (*Simulator).order},
	OpMailboxDirectory:         {directoryRules, (*Simulator).mailboxDirectory},
	OpMailboxEntry:             {entryRules, (*Simulator).mailboxEntry},
	OpMonitoringStatus:         {statusRules, (*Simulator).monitoringStatus},
	OpChangeExtendedMonitoring: {changeRules, (*Simulator).changeExtendedMonitoring},
	OpCancelStandardMonitoring: {cancelRules, (*Simulator).cancelStandardMonitoring},
}

// ServeHTTP answers a request below any path prefix.
func (s *Simulator) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	payload, op := unwrap(simkit.ReadBody(r))
	s.Serve(w, r, op, func(w http.ResponseWriter, r *http.Request) {
		mediaType, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
		switch {
		case !strings.HasSuffix(r.URL.Path, Path):
			http.NotFound(w, r)
		case r.Method != http.MethodPost:
			w.WriteHeader(http.StatusMethodNotAllowed)
		case !slices.Contains([]string{"application/soap+xml", "application/xop+xml"}, strings.TrimSpace(mediaType)):
			w.WriteHeader(http.StatusUnsupportedMediaType)
		case payload == nil:
			invalid("the message is not a SOAP 1.2 envelope with one known request").send(w, "")
		default:
			s.respond(w, op, payload)
		}
	})
}

func (s *Simulator) respond(w http.ResponseWriter, op string, payload *etree.Element) {
	message := request{header: fields{payload.SelectElement("header")}, fields: fields{payload.SelectElement("body")}}
	// The time is read under the lock, since callers go by it to tell which of two answers is newer.
	s.mu.Lock()
	defer s.mu.Unlock()
	header := responseHeader(message.header, s.Now())
	result, failure := s.dispatch(operations[op], payload, message)
	if failure != nil {
		failure.send(w, header)
		return
	}
	send(w, http.StatusOK, root(op+"Response", header, result.body), result.pdf)
}

func (s *Simulator) dispatch(op operation, payload *etree.Element, message request) (reply, *fault) {
	schema := []rule{{name: "header", required: true, children: headerRules}}
	if op.body != nil {
		schema = append(schema, rule{name: "body", required: true, children: op.body})
	}
	if failure := validate(payload, schema); failure != nil {
		return reply{}, failure
	}
	for _, credential := range [][2]string{
		{"useraccount", s.config.UserAccount},
		{"generalpassword", s.config.GeneralPassword},
		{"individualpassword", s.config.IndividualPassword},
	} {
		if message.header.get(credential[0]) != credential[1] {
			return reply{}, refuse(KeyWrongCredentials, credential[0])
		}
	}
	if failure := checkLengths(message.fields, op.body); failure != nil {
		return reply{}, failure
	}
	return op.handle(s, message)
}
