package sim

import (
	"cmp"
	"net/http"

	"github.com/beevik/etree"
)

// refusal is one of the vendor's error codes.
type refusal int

const (
	notCreated           refusal = 10001
	existsAlready        refusal = 10002
	noSuchRow            refusal = 10004
	badStatus            refusal = 10008
	featureOff           refusal = 10010
	internalError        refusal = 10011
	badParameter         refusal = 10020
	badContractID        refusal = 10025
	badContractRange     refusal = 10033
	badConsumerID        refusal = 10034
	badID                refusal = 10040
	reserved             refusal = 10048
	badSellTime          refusal = 10055
	badIBANLength        refusal = 10059
	badIBANChecksum      refusal = 10060
	badBICLength         refusal = 10061
	badBICForm           refusal = 10062
	mandateInUse         refusal = 10063
	cardInUse            refusal = 10064
	contractEndsTooEarly refusal = 20001
	contractIncomplete   refusal = 20002
	contractInvalid      refusal = 20003
	noSuchContract       refusal = 20004
	mandateIncomplete    refusal = 20005
	outlivesContract     refusal = 30001
	consumerEndsTooEarly refusal = 30002
	profileInactive      refusal = 30004
	consumerIncomplete   refusal = 30008
	consumerInvalid      refusal = 30009
	noSuchConsumer       refusal = 30010
	noSuchInvoice        refusal = 40001
	noSuchTemplate       refusal = 40003
	noSuchJob            refusal = 40004
	noSuchBatch          refusal = 40006
	noSuchProfile        refusal = 40007
	stayInvalid          refusal = 40008
	stayEndsTooEarly     refusal = 40009
	saleInvalid          refusal = 40011
)

var messages = map[refusal]string{
	notCreated:           "No record was made",
	existsAlready:        "That id is taken",
	noSuchRow:            "No row matches",
	badStatus:            "A status is 0 or 2",
	featureOff:           "This system has no free facilities",
	internalError:        "The service broke down",
	reserved:             "That record belongs to the system",
	badSellTime:          "A sale needs the time at which it was made",
	badIBANLength:        "The IBAN is too long or too short",
	badIBANChecksum:      "The IBAN's check digits do not fit",
	badBICLength:         "A BIC has 8 or 11 characters",
	badBICForm:           "That is no BIC",
	mandateInUse:         "Another contract has that mandate reference",
	cardInUse:            "Another consumer has that card",
	contractEndsTooEarly: "A contract must last beyond its first day",
	contractIncomplete:   "A contract needs a name and a full address",
	contractInvalid:      "A value in the contract is out of bounds",
	noSuchContract:       "There is no such contract",
	mandateIncomplete:    "SEPA needs a mandate's reference, date and status",
	outlivesContract:     "A consumer must start and end within the contract",
	consumerEndsTooEarly: "A consumer must last beyond the first day",
	profileInactive:      "That usage profile is not in service",
	consumerIncomplete:   "A consumer needs a surname",
	consumerInvalid:      "A value in the consumer is out of bounds",
	noSuchConsumer:       "There is no such consumer",
	noSuchInvoice:        "There is no such invoice",
	noSuchTemplate:       "There is no such template",
	noSuchJob:            "There is no such job",
	noSuchBatch:          "There is no such batch",
	noSuchProfile:        "There is no such usage profile",
	stayInvalid:          "The stay is incomplete or out of bounds",
	stayEndsTooEarly:     "The stay ends before it starts",
	saleInvalid:          "The sale is incomplete or out of bounds",
}

func (r refusal) message() string { return cmp.Or(messages[r], "A parameter has a wrong value") }

func (r refusal) Error() string { return "entervo error " + itoa(int(r)) + ": " + r.message() }

// status is 500 even for a caller's mistake, as it is on the real server.
func (r refusal) status() int {
	switch r {
	case noSuchRow, noSuchContract, noSuchConsumer, noSuchInvoice, noSuchTemplate, noSuchJob, noSuchBatch, noSuchProfile:
		return http.StatusNotFound
	}
	return http.StatusInternalServerError
}

func (r refusal) element() *etree.Element {
	return add(etree.NewElement("error"),
		"errCode", itoa(int(r)), "shortMsg", "Refused", "message", r.message()+" ", "causeMessage", "cause: null")
}
