package sim

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"net/http"
	"strings"

	"github.com/beevik/etree"
)

const (
	cardNumber    = "identification/cardno"
	consumerFrom  = "identification/validFrom"
	consumerUntil = "identification/validUntil"
	isPresent     = "identification/present"
	usageProfile  = "identification/usageProfile/"
)

type consumer struct {
	storedRecord
	contract *contract
	id       int
}

func (c *consumer) key() string  { return itoa(c.contract.id) + "," + itoa(c.id) }
func (c *consumer) path() string { return "/consumers/" + c.key() }

func (s *Simulator) findConsumer(contractID, id int) (*consumer, error) {
	c, err := s.findContract(contractID)
	switch {
	case c == nil && (contractID < 2 || contractID > 99999):
		return nil, err
	case id < 1 || id > 99999:
		return nil, badConsumerID
	case c == nil || c.consumers.byID[id] == nil:
		return nil, noSuchConsumer
	}
	return c.consumers.byID[id], nil
}

func (s *Simulator) addConsumer(to *contract, sent, template fields) (*consumer, error) {
	c := &consumer{contract: to, id: atoi(sent["consumer/id"])}
	if to.consumers.byID[c.id] != nil {
		return nil, existsAlready
	}
	if c.id == 0 {
		if c.id = to.consumers.next(1, 99998); c.id == 0 {
			return nil, notCreated
		}
	}
	c.storedRecord = storedRecord{template: template, own: fields{
		"consumer/id": itoa(c.id), "consumer/contractid": itoa(to.id),
		cardNumber:   fmt.Sprintf("9%05d%05d", to.id, c.id),
		consumerFrom: to.get(contractFrom), "consumer/xValidFrom": to.get(contractFrom),
		consumerUntil: to.get(contractUntil), "consumer/xValidUntil": to.get(contractUntil),
	}}
	if err := s.changeConsumer(c, sent); err != nil {
		return nil, err
	}
	to.consumers.put(c.id, c)
	return c, nil
}

// consumerChanges returns the fields of a request that the server keeps.
func consumerChanges(sent fields) fields {
	changes := sent.with(nil)
	maps.DeleteFunc(changes, func(path, _ string) bool {
		name, isPersonal := strings.CutPrefix(path, "person/")
		return isPersonal && !oneOf("firstName", "surname", "matchCode")(name)
	})
	changes.mirror("person/firstName", "firstName")
	changes.mirror("person/surname", "surname")
	changes.mirror(consumerFrom, "consumer/xValidFrom")
	changes.mirror(consumerUntil, "consumer/xValidUntil")
	changes.mirror("identification/status", "status")
	changes.mirror("identification/ignorePresence", "ignorePresence")
	return changes
}

// changeConsumer applies all of the changes or none.
func (s *Simulator) changeConsumer(c *consumer, sent fields) error {
	changes := consumerChanges(sent)
	next := storedRecord{c.own.with(changes), c.template}
	_, profileExists := findProfile(atoi(next.get(usageProfile + "id")))
	holder := s.cards[next.get(cardNumber)]
	switch {
	case !consumerShape.accepts(sent) || atoi(next.get("consumer/id")) != c.id:
		return consumerInvalid
	case atoi(next.get("consumer/contractid")) != c.contract.id:
		return badContractID
	case strings.TrimSpace(next.get("surname")) == "":
		return consumerIncomplete
	case next.get(consumerUntil) <= next.get(consumerFrom):
		return consumerEndsTooEarly
	case changes.has(consumerFrom) && changes[consumerFrom] < c.contract.get(contractFrom),
		changes[consumerUntil] > c.contract.get(contractUntil):
		return outlivesContract
	case changes.has("status") && !oneOf("0", "2")(changes["status"]):
		return badStatus
	case !profileExists:
		return profileInactive
	case holder != nil && holder != c:
		return cardInUse
	}
	s.releaseCard(c)
	if c.storedRecord = next; c.get(cardNumber) != "" {
		s.cards[c.get(cardNumber)] = c
	}
	return nil
}

func (s *Simulator) releaseCard(c *consumer) {
	if s.cards[c.get(cardNumber)] == c {
		delete(s.cards, c.get(cardNumber))
	}
}

func (s *Simulator) removeConsumer(c *consumer) {
	s.releaseCard(c)
	delete(c.contract.consumers.byID, c.id)
}

// responseFields returns the record for a response, in which the short name is always empty.
func (c *consumer) responseFields() fields {
	record := c.merged()
	profile, _ := findProfile(atoi(record[usageProfile+"id"]))
	record["consumer/name"], record[usageProfile+"name"], record[usageProfile+"description"] = "", profile.name, profile.description
	return record
}

func (s *Simulator) shortConsumer(c *consumer) *etree.Element {
	element := consumerShape.at("consumer").render(c.responseFields(), "consumer/", s.config.Location)
	element.CreateAttr("href", c.path())
	return element
}

// consumerListItem returns the short form without dates, as in the manual's lists.
func (s *Simulator) consumerListItem(c *consumer) *etree.Element {
	element := s.shortConsumer(c)
	element.RemoveChild(element.SelectElement("xValidFrom"))
	element.RemoveChild(element.SelectElement("xValidUntil"))
	return element
}

func (s *Simulator) consumerDetail(c *consumer) *etree.Element {
	element := consumerShape.render(c.responseFields(), "", s.config.Location)
	element.SelectElement("consumer").CreateAttr("href", c.path())
	// The real server's link is broken too.
	element.SelectElement("identification").SelectElement("usageProfile").CreateAttr("href", "/usageProfile/"+c.get(usageProfile+"id"))
	return element
}

// matching yields the consumers that match the query. suffix is appended to the names of the two date parameters.
func (c *contract) matching(q query, suffix string) iter.Seq[*consumer] {
	return func(yield func(*consumer) bool) {
		for n := range c.consumers.between(q.ids("minId", "maxId")) {
			matches := q.is("cardno", n.get(cardNumber)) && q.is("cardNo", n.get(cardNumber)) &&
				q.spans("validFrom"+suffix, "validUntil"+suffix, n.get(consumerFrom), n.get(consumerUntil)) &&
				q.containedIn("name", n.get("firstName")+" "+n.get("surname")) &&
				q.is("status", n.get("status")) && q.is("delete", n.get("delete")) &&
				q.is("ignorePresence", n.get("ignorePresence")) &&
				q.containedIn("lpn", n.get("lpn1"), n.get("lpn2"), n.get("lpn3")) &&
				q.containedIn("lpn1", n.get("lpn1")) && q.containedIn("lpn2", n.get("lpn2")) && q.containedIn("lpn3", n.get("lpn3"))
			if matches && !yield(n) {
				return
			}
		}
	}
}

func consumerLedgerKey(sent fields) string {
	return sent["consumer/contractid"] + "/" + cmp.Or(sent["person/surname"], sent["surname"]) + "/" + sent[cardNumber]
}

func (s *Simulator) listContractConsumers(r *request) (response, error) {
	root := etree.NewElement("consumers")
	for c := range r.contract.matching(r.query, "") {
		root.AddChild(s.consumerListItem(c))
	}
	return okList(root)
}

func (s *Simulator) listContractConsumerDetails(r *request) (response, error) {
	root := etree.NewElement("consumerDetails")
	for c := range r.contract.matching(r.query, "") {
		root.AddChild(s.consumerDetail(c))
	}
	return okList(root)
}

func (s *Simulator) listConsumers(r *request) (response, error) {
	root := etree.NewElement("consumers")
	for contract := range s.contracts.between(r.query.ids("minContractId", "maxContractId")) {
		if r.query.spans("validFromContract", "validUntilContract", contract.get(contractFrom), contract.get(contractUntil)) {
			for c := range contract.matching(r.query, "Consumer") {
				root.AddChild(s.consumerListItem(c))
			}
		}
	}
	return okList(root)
}

func (s *Simulator) createConsumer(r *request) (response, error) {
	sent, err := consumerShape.read(r.body)
	if err != nil {
		return response{}, err
	}
	if sent.lacks("consumer/contractid") {
		return response{}, badContractID
	}
	template, err := r.query.template(consumerTemplates)
	if err != nil {
		return response{}, err
	}
	c, err := s.addConsumer(r.contract, sent, template)
	if err != nil {
		return response{}, err
	}
	s.Record(r.op, consumerLedgerKey(sent))
	return created(s.consumerDetail(c), c.path())
}

func (s *Simulator) getConsumer(r *request) (response, error) { return ok(s.shortConsumer(r.consumer)) }

func (s *Simulator) getConsumerDetail(r *request) (response, error) {
	return ok(s.consumerDetail(r.consumer))
}

func (s *Simulator) updateConsumer(r *request) (response, error) {
	sent, err := consumerShape.read(r.body)
	if err != nil {
		return response{}, err
	}
	if sent.lacks("consumer/id", "consumer/contractid") {
		return response{}, errorPage(http.StatusBadRequest)
	}
	if err := s.changeConsumer(r.consumer, sent); err != nil {
		return response{}, err
	}
	s.Record(r.op, r.subject()+" "+sent.describe("consumer/id", "consumer/contractid"))
	return ok(s.consumerDetail(r.consumer))
}

func (s *Simulator) deleteConsumer(r *request) (response, error) {
	s.removeConsumer(r.consumer)
	s.Record(r.op, r.subject())
	return ok(nil)
}
