package sim

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// request is a call that has passed the common checks.
type request struct {
	op    string
	query query
	body  *etree.Element
	// These are set if the path names them.
	contract *contract
	consumer *consumer
	id       int
}

// subject returns the ledger key of the contract or consumer in the path.
func (r *request) subject() string {
	if r.consumer != nil {
		return r.consumer.key()
	}
	return itoa(r.contract.id)
}

// covers reports whether a row with this consumer id belongs to the path's subject.
func (r *request) covers(consumerID int) bool {
	return r.consumer == nil || r.consumer.id == consumerID
}

func (s *Simulator) resolve(request *request, r *http.Request) (err error) {
	if id := r.PathValue("id"); id != "" {
		if request.id, err = strconv.Atoi(id); err != nil {
			return badID
		}
	}
	if id := r.PathValue("contract"); id != "" {
		request.contract, err = s.findContract(atoi(id))
	}
	if key := r.PathValue("consumer"); key != "" {
		contractID, id, _ := strings.Cut(key, ",")
		if request.consumer, err = s.findConsumer(atoi(contractID), atoi(id)); err == nil {
			request.contract = request.consumer.contract
		}
	}
	return err
}

// parameters gives each query parameter's check, and the error for an invalid value.
var parameters = map[string]struct {
	valid   check
	refusal refusal
}{
	"instanceId":         {inRange(1000, 99999), 10026},
	"minId":              {isUnsigned, 10021},
	"maxId":              {isUnsigned, 10022},
	"minContractId":      {inRange(1, 1<<31-1), 10032},
	"maxContractId":      {isUnsigned, 10033},
	"validFrom":          {isDay, 10023},
	"validUntil":         {isDay, 10024},
	"validFromContract":  {isDay, 10043},
	"validUntilContract": {isDay, 10044},
	"validFromConsumer":  {isDay, 10045},
	"validUntilConsumer": {isDay, 10046},
	"minDate":            {isDay, 10035},
	"maxDate":            {isDay, 10036},
	"startDateTime":      {isLocalTime, 10028},
	"refDate":            {isLocalTime, 10029},
	"flatRate":           {inRange(0, 1), 10030},
	"bestPrice":          {inRange(0, 1), 10031},
	"downPayment":        {inRange(0, 1), 10020},
	"status":             {isUnsigned, 10038},
	"type":               {isUnsigned, 10039},
	"delete":             {inRange(0, 1), 10052},
	"ignorePresence":     {isUnsigned, 10054},
	"exported":           {inRange(-1, 1), 10049},
	"onlineAvailable":    {inRange(-1, 1), 10068},
	"errorHandlingMode":  {inRange(0, 2), 10047},
	"templateId":         {isUnsigned, 10069},
	"useShadowContract":  {oneOf("true", "false"), 10020},
}

type query map[string]string

func readQuery(raw, allowed string) (query, error) {
	values, err := url.ParseQuery(raw)
	if err != nil {
		return nil, errorPage(http.StatusBadRequest)
	}
	read := query{}
	for name, given := range values {
		if len(given) > 1 || !slices.Contains(strings.Fields(allowed+" instanceId"), name) {
			return nil, errorPage(http.StatusBadRequest)
		}
		if parameter, checked := parameters[name]; checked && !parameter.valid(given[0]) {
			return nil, parameter.refusal
		}
		read[name] = given[0]
	}
	return read, nil
}

// ids returns a range whose missing ends are open.
func (q query) ids(low, high string) (int, int) {
	if q[high] == "" {
		return atoi(q[low]), 1<<31 - 1
	}
	return atoi(q[low]), atoi(q[high])
}

func (q query) is(name, value string) bool { return q[name] == "" || q[name] == value }

// containedIn reports whether the parameter is part of any of the values, ignoring case.
func (q query) containedIn(name string, values ...string) bool {
	return slices.ContainsFunc(values, func(value string) bool {
		return strings.Contains(strings.ToLower(value), strings.ToLower(q[name]))
	})
}

// spans reports whether the days from first to last lie within two parameters.
func (q query) spans(low, high, first, last string) bool {
	return first >= q[low] && (q[high] == "" || last <= q[high])
}

func (q query) includes(day string) bool { return q.spans("minDate", "maxDate", day, day) }

// readDocument expects no body where the root is "".
func readDocument(body []byte, root string) (*etree.Element, error) {
	if root == "" && len(body) == 0 {
		return nil, nil
	}
	document := etree.NewDocument()
	if document.ReadFromBytes(body) != nil || len(document.ChildElements()) != 1 || !isNamed(document.Root(), root) {
		return nil, errorPage(http.StatusBadRequest)
	}
	return document.Root(), nil
}

func isNamed(element *etree.Element, name string) bool {
	return element.Tag == name && element.NamespaceURI() == namespace
}

func itoa[N int | int64](n N) string { return strconv.FormatInt(int64(n), 10) }

// atoi returns 0 for what is no number.
func atoi(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func flag(set bool) string {
	if set {
		return "1"
	}
	return "0"
}
