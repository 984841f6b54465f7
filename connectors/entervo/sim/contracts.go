package sim

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/beevik/etree"
)

const (
	contractFrom  = "contract/xValidFrom"
	contractUntil = "contract/xValidUntil"
	bank          = "paymentInfo/bankacct/"
	mandate       = bank + "sepamandatref"
)

// storedRecord holds a record's own fields, with its template's as defaults. The
// template is shared, which keeps 100,000 records small.
type storedRecord struct{ own, template fields }

func (r storedRecord) get(path string) string {
	if text, given := r.own[path]; given {
		return text
	}
	return r.template[path]
}

func (r storedRecord) merged() fields { return r.template.with(r.own) }

type contract struct {
	storedRecord
	id           int
	consumers    idTable[consumer]
	sales        []*Sale // not yet invoiced
	transactions []parkTransaction
	fees         []Sale // for stays, not yet invoiced
	facilities   []fields
	invoices     []*Invoice
	account      []accountEntry
	// feeMonth is the last month whose flat fees were invoiced.
	feeMonth string
}

func (s *Simulator) findContract(id int) (*contract, error) {
	switch found := s.contracts.byID[id]; {
	case id < 1 || id > 99999:
		return nil, badContractID
	case id == 1:
		return nil, reserved
	case found == nil:
		return nil, noSuchContract
	default:
		return found, nil
	}
}

func (s *Simulator) addContract(sent, template fields) (*contract, error) {
	c := &contract{storedRecord: storedRecord{template: template}, id: atoi(sent["contract/id"])}
	if s.contracts.byID[c.id] != nil {
		return nil, existsAlready
	}
	if c.id == 0 {
		if c.id = s.contracts.next(2, 99999); c.id == 0 {
			return nil, notCreated
		}
	}
	if err := s.changeContract(c, sent); err != nil {
		return nil, err
	}
	c.own["contract/id"] = itoa(c.id)
	s.contracts.put(c.id, c)
	return c, nil
}

// changeContract applies all of the changes or none.
func (s *Simulator) changeContract(c *contract, sent fields) error {
	if !contractShape.accepts(sent) || (sent.has("contract/id") && atoi(sent["contract/id"]) != c.id) {
		return contractInvalid
	}
	changes := sent.with(nil)
	changes.mirror("person/firstName", "contract/name")
	next := storedRecord{c.own.with(changes), c.template}
	blank := func(path string) bool { return strings.TrimSpace(next.get(path)) == "" }
	holder := s.mandates[next.get(mandate)]
	switch {
	case blank("contract/name") || blank("stdAddr/street") || blank("stdAddr/town") || blank("stdAddr/postbox"):
		return contractIncomplete
	case next.get(contractUntil) <= next.get(contractFrom):
		return contractEndsTooEarly
	case changes.has("status") && !oneOf("0", "2")(changes["status"]):
		return badStatus
	case inRange(10, 12)(next.get("paymentInfo/paymentType")) && next.own.lacks(mandate, bank+"sepamandatdate", bank+"sepamandatstatus"):
		return mandateIncomplete
	case holder != nil && holder != c:
		return mandateInUse
	}
	if err := checkBank(changes[bank+"sepaiban"], changes[bank+"sepabic"]); err != nil {
		return err
	}
	delete(s.mandates, c.get(mandate))
	if c.storedRecord = next; !blank(mandate) {
		s.mandates[c.get(mandate)] = c
	}
	return nil
}

func (s *Simulator) removeContract(c *contract) {
	for consumer := range c.consumers.all() {
		s.removeConsumer(consumer)
	}
	delete(s.mandates, c.get(mandate))
	delete(s.contracts.byID, c.id)
}

func (c *contract) path() string { return "/contracts/" + itoa(c.id) }

func (s *Simulator) shortContract(c *contract) *etree.Element {
	element := contractShape.at("contract").render(c.merged(), "contract/", s.config.Location)
	element.CreateAttr("href", c.path())
	return element
}

func (s *Simulator) contractDetail(c *contract) *etree.Element {
	record, present := c.merged(), 0
	for consumer := range c.consumers.all() {
		if consumer.get(isPresent) == "true" {
			present++
		}
	}
	record["present"] = itoa(present)
	element := contractShape.render(record, "", s.config.Location)
	element.SelectElement("contract").CreateAttr("href", c.path())
	return element
}

func contractLedgerKey(sent fields) string {
	return cmp.Or(sent["contract/name"], sent["person/firstName"])
}

func (s *Simulator) listContracts(r *request) (response, error) {
	root, q := etree.NewElement("contracts"), r.query
	for c := range s.contracts.between(q.ids("minId", "maxId")) {
		if q.spans("validFrom", "validUntil", c.get(contractFrom), c.get(contractUntil)) &&
			q.containedIn("name", c.get("contract/name")) && q.is("contractNo", c.get("contractno")) &&
			q.is("status", c.get("status")) && q.is("delete", c.get("delete")) {
			root.AddChild(s.shortContract(c))
		}
	}
	return okList(root)
}

func (s *Simulator) createContract(r *request) (response, error) {
	sent, err := contractShape.read(r.body)
	if err != nil {
		return response{}, err
	}
	template, err := r.query.template(contractTemplates)
	if err != nil {
		return response{}, err
	}
	c, err := s.addContract(sent, template)
	if err != nil {
		return response{}, err
	}
	s.Record(r.op, contractLedgerKey(sent))
	return created(s.contractDetail(c), c.path())
}

func (s *Simulator) getContract(r *request) (response, error) { return ok(s.shortContract(r.contract)) }

func (s *Simulator) getContractDetail(r *request) (response, error) {
	return ok(s.contractDetail(r.contract))
}

func (s *Simulator) updateContract(r *request) (response, error) {
	sent, err := contractShape.read(r.body)
	if err != nil {
		return response{}, err
	}
	if sent.lacks("contract/id") {
		return response{}, errorPage(http.StatusBadRequest)
	}
	if err := s.changeContract(r.contract, sent); err != nil {
		return response{}, err
	}
	s.Record(r.op, r.subject()+" "+sent.describe("contract/id"))
	return ok(s.contractDetail(r.contract))
}

func (s *Simulator) deleteContract(r *request) (response, error) {
	s.removeContract(r.contract)
	s.Record(r.op, r.subject())
	return ok(s.shortContract(r.contract))
}
