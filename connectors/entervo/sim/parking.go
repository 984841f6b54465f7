package sim

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/beevik/etree"
)

// The vendor's transaction types, and the article under which a stay is invoiced.
const (
	typeEntry   = 2
	typeExit    = 12
	typePayment = 42

	parkingArticle = 100
)

// Stay is a visit to the car park.
type Stay struct {
	ContractID, ConsumerID int
	// Exit is zero while the car is inside.
	Entry, Exit time.Time
	// Cents is charged on the next invoice.
	Cents int64
	Plate string
}

type parkTransaction struct {
	at                      time.Time
	kind                    int
	facilityIn, facilityOut int
	computer, device        int
	cents                   int64
	consumerID              int
	plate                   string
}

// AddStay lets a consumer drive in, and out again.
func (s *Simulator) AddStay(stay Stay) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findConsumer(stay.ContractID, stay.ConsumerID)
	if err != nil {
		return err
	}
	entry := &parkTransaction{at: stay.Entry, kind: typeEntry, facilityIn: Facility, computer: Computer, device: 101, plate: stay.Plate}
	var exit *parkTransaction
	if !stay.Exit.IsZero() {
		exit = &parkTransaction{at: stay.Exit, kind: typeExit, facilityOut: Facility, computer: Computer, device: 201, plate: stay.Plate, cents: stay.Cents}
	}
	return s.park(c, entry, exit)
}

// park records an entry, an exit or both. An exit that costs -1 is priced by the tariff.
func (s *Simulator) park(c *consumer, entry, exit *parkTransaction) error {
	if entry != nil && exit != nil && exit.at.Before(entry.at) {
		return stayEndsTooEarly
	}
	if exit != nil && exit.cents == -1 {
		start := cmp.Or(entry, c.openEntry(exit.at))
		if start == nil {
			return stayInvalid
		}
		exit.cents = int64((exit.at.Sub(start.at)+time.Hour-1)/time.Hour) * CentsPerHour
	}
	for _, p := range []*parkTransaction{entry, exit} {
		if p != nil {
			p.consumerID = c.id
			c.contract.transactions = append(c.contract.transactions, *p)
		}
	}
	c.own[isPresent] = strconv.FormatBool(exit == nil)
	if exit != nil && exit.cents > 0 {
		c.contract.fees = append(c.contract.fees, s.withDefaults(c.contract,
			Sale{ConsumerID: c.id, ArticleID: parkingArticle, ArticleName: "Parkentgelt", TotalCents: exit.cents, SoldAt: exit.at}))
	}
	return nil
}

// openEntry returns the entry after which the consumer has not left.
func (c *consumer) openEntry(before time.Time) *parkTransaction {
	for _, p := range slices.Backward(c.contract.transactions) {
		if p.consumerID == c.id {
			if c.get(isPresent) != "true" || p.at.After(before) {
				return nil
			}
			return &p
		}
	}
	return nil
}

func (s *Simulator) addTransaction(parent *etree.Element, name string, p parkTransaction, contractID, consumerID string) {
	add(parent.CreateElement(name),
		"transactionTime", s.timestamp(p.at), "transactionType", itoa(p.kind),
		"facilityin", itoa(p.facilityIn), "facilityout", itoa(p.facilityOut),
		"computer", itoa(p.computer), "device", itoa(p.device), "amount", formatCents(p.cents),
		"contractid", contractID, "consumerid", consumerID, "lpn", p.plate)
}

func (s *Simulator) listTransactions(r *request) (response, error) {
	root := etree.NewElement("parkTransactions")
	for _, p := range r.contract.transactions {
		switch {
		case !r.covers(p.consumerID) || !r.query.includes(s.day(p.at)):
		case r.consumer != nil: // The vendor leaves the ids out of a consumer's rows.
			s.addTransaction(root, "parkTransaction", p, "", "")
		default:
			s.addTransaction(root, "parkTransaction", p, itoa(r.contract.id), itoa(p.consumerID))
		}
	}
	return okList(root)
}

// readTransaction reads the entry or exit of a stay, and returns nil if it was not sent.
func readTransaction(r *request, sent fields, name string, lowest int64) (*parkTransaction, error) {
	if r.body.SelectElement(name) == nil {
		return nil, nil
	}
	get := func(field string) string { return sent[name+"/"+field] }
	required := []string{get("transactionTime"), get("transactionType"), get("computer"), get("device"), get("amount")}
	if slices.Contains(required, "") || get("contractid")+","+get("consumerid") != r.subject() || cents(get("amount")) < lowest {
		return nil, stayInvalid
	}
	return &parkTransaction{
		at: parseTime(get("transactionTime")), kind: atoi(get("transactionType")),
		facilityIn: atoi(get("facilityin")), facilityOut: atoi(get("facilityout")),
		computer: atoi(get("computer")), device: atoi(get("device")), cents: cents(get("amount")), plate: get("lpn"),
	}, nil
}

func (s *Simulator) bookStay(r *request) (response, error) {
	sent, err := stayShape.read(r.body)
	if err != nil {
		return response{}, err
	}
	entry, entryErr := readTransaction(r, sent, "entryParkTransaction", 0)
	exit, exitErr := readTransaction(r, sent, "exitParkTransaction", -1)
	if entryErr != nil || exitErr != nil || len(sent) == 0 || !stayShape.accepts(sent) {
		return response{}, stayInvalid
	}
	if err := s.park(r.consumer, entry, exit); err != nil {
		return response{}, err
	}
	s.Record(r.op, r.subject()+"/"+entry.ledgerTime()+"/"+exit.ledgerTime())

	root := etree.NewElement("bookParkTransaction")
	contractID, consumerID := itoa(r.contract.id), itoa(r.consumer.id)
	if entry != nil {
		s.addTransaction(root, "entryParkTransaction", *entry, contractID, consumerID)
	}
	if exit != nil {
		s.addTransaction(root, "exitParkTransaction", *exit, contractID, consumerID)
		if payment := *exit; payment.cents > 0 {
			payment.kind = typePayment
			s.addTransaction(root, "paymentParkTransaction", payment, contractID, consumerID)
		}
	}
	return created(root, "")
}

func (p *parkTransaction) ledgerTime() string {
	if p == nil {
		return ""
	}
	return p.at.UTC().Format(time.RFC3339)
}
