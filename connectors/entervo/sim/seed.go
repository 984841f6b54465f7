package sim

import (
	"cmp"
	"maps"
)

// Contract holds the common fields of a contract. When seeding, a zero field
// takes the default template's value. ContractField reads the others.
type Contract struct {
	// ID is 2 to 99999, or 0 for the next free one.
	ID                     int
	Name, SecondLine       string
	Number                 string
	ValidFrom, ValidUntil  string
	Street, Postcode, Town string
	Email, Phone           string
	// PaymentType is the vendor's code; 10 to 12 need the mandate.
	PaymentType                   int
	IBAN, BIC                     string
	MandateReference, MandateDate string
	// FlatFeeCents is charged once a month by an invoice run with flatRate=1.
	FlatFeeCents               int64
	Memo                       string
	Blocked, MarkedForDeletion bool
}

// Consumer holds the common fields of a consumer. When seeding, it gets the
// contract's dates and a card number of its own unless it names them.
type Consumer struct {
	ContractID int
	// ID is 1 to 99998, or 0 for the next free one.
	ID                         int
	FirstName, Surname         string
	ValidFrom, ValidUntil      string
	CardNumber                 string
	ProfileID                  int
	Plates                     [3]string
	FlatFeeCents               int64
	Memo                       string
	Blocked, MarkedForDeletion bool
	Present                    bool
	IgnorePresence             int
}

func (c Contract) fields() fields {
	record := fields{
		"contract/id": itoa(c.ID), "person/firstName": c.Name, "person/surname": c.SecondLine, "contractno": c.Number,
		contractFrom: c.ValidFrom, contractUntil: c.ValidUntil,
		"stdAddr/street": c.Street, "stdAddr/postbox": c.Postcode, "stdAddr/town": c.Town,
		"person/email1": c.Email, "person/phone1": c.Phone, "paymentInfo/paymentType": itoa(c.PaymentType),
		bank + "sepaiban": c.IBAN, bank + "sepabic": c.BIC, mandate: c.MandateReference, bank + "sepamandatdate": c.MandateDate,
		"contractAttributes/flatFee": itoa(c.FlatFeeCents), "memo": c.Memo,
		"status": blockStatus(c.Blocked), "delete": flag(c.MarkedForDeletion),
	}
	if c.MandateReference != "" {
		record[bank+"sepamandatstatus"] = "1"
	}
	return record
}

func (c *contract) view() Contract {
	return Contract{
		ID: c.id, Name: c.get("contract/name"), SecondLine: c.get("person/surname"), Number: c.get("contractno"),
		ValidFrom: c.get(contractFrom), ValidUntil: c.get(contractUntil),
		Street: c.get("stdAddr/street"), Postcode: c.get("stdAddr/postbox"), Town: c.get("stdAddr/town"),
		Email: c.get("person/email1"), Phone: c.get("person/phone1"), PaymentType: atoi(c.get("paymentInfo/paymentType")),
		IBAN: c.get(bank + "sepaiban"), BIC: c.get(bank + "sepabic"),
		MandateReference: c.get(mandate), MandateDate: c.own[bank+"sepamandatdate"],
		FlatFeeCents: cents(c.get("contractAttributes/flatFee")), Memo: c.get("memo"),
		Blocked: c.get("status") != "0", MarkedForDeletion: c.get("delete") == "1",
	}
}

func (c Consumer) fields() fields {
	present := "false"
	if c.Present {
		present = "true"
	}
	return fields{
		"consumer/id": itoa(c.ID), "consumer/contractid": itoa(c.ContractID), "firstName": c.FirstName, "surname": c.Surname,
		consumerFrom: c.ValidFrom, consumerUntil: c.ValidUntil, cardNumber: c.CardNumber, usageProfile + "id": itoa(c.ProfileID),
		"lpn1": c.Plates[0], "lpn2": c.Plates[1], "lpn3": c.Plates[2],
		"consumerAtributes/flatRateAmt": itoa(c.FlatFeeCents), "memo": c.Memo,
		"status": blockStatus(c.Blocked), "delete": flag(c.MarkedForDeletion),
		isPresent: present, "ignorePresence": itoa(c.IgnorePresence),
	}
}

func (c *consumer) view() Consumer {
	return Consumer{
		ContractID: c.contract.id, ID: c.id, FirstName: c.get("firstName"), Surname: c.get("surname"),
		ValidFrom: c.get(consumerFrom), ValidUntil: c.get(consumerUntil),
		CardNumber: c.get(cardNumber), ProfileID: atoi(c.get(usageProfile + "id")),
		Plates:       [3]string{c.get("lpn1"), c.get("lpn2"), c.get("lpn3")},
		FlatFeeCents: cents(c.get("consumerAtributes/flatRateAmt")), Memo: c.get("memo"),
		Blocked: c.get("status") != "0", MarkedForDeletion: c.get("delete") == "1",
		Present: c.get(isPresent) == "true", IgnorePresence: atoi(c.get("ignorePresence")),
	}
}

func blockStatus(blocked bool) string {
	if blocked {
		return "2"
	}
	return "0"
}

// changedFrom drops the fields that are the same in before.
func (f fields) changedFrom(before fields) fields {
	maps.DeleteFunc(f, func(path, text string) bool { return before[path] == text })
	return f
}

// AddContract seeds a contract by the vendor's rules and returns its id.
func (s *Simulator) AddContract(seed Contract) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.addContract(seed.fields().changedFrom(Contract{}.fields()).with(fields{"person/surname": seed.SecondLine}), contractDefaults)
	if err != nil {
		return 0, err
	}
	return c.id, nil
}

// AddConsumer seeds a consumer by the vendor's rules and returns its id.
func (s *Simulator) AddConsumer(seed Consumer) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	to, err := s.findContract(seed.ContractID)
	if err != nil {
		return 0, err
	}
	c, err := s.addConsumer(to, seed.fields().changedFrom(Consumer{}.fields()).with(fields{"firstName": seed.FirstName}), consumerDefaults)
	if err != nil {
		return 0, err
	}
	return c.id, nil
}

// ChangeContract edits a contract as the car park's staff would. The edit must
// not call the simulator.
func (s *Simulator) ChangeContract(id int, edit func(*Contract)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findContract(id)
	if err != nil {
		return err
	}
	edited := c.view()
	edit(&edited)
	return s.changeContract(c, edited.fields().changedFrom(c.view().fields()))
}

// ChangeConsumer is ChangeContract for a consumer.
func (s *Simulator) ChangeConsumer(contractID, id int, edit func(*Consumer)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findConsumer(contractID, id)
	if err != nil {
		return err
	}
	edited := c.view()
	edit(&edited)
	return s.changeConsumer(c, edited.fields().changedFrom(c.view().fields()))
}

// LockConsumer gives a consumer the status 6, which the manual shows but does not explain, and no call can set.
func (s *Simulator) LockConsumer(contractID, id int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findConsumer(contractID, id)
	if err == nil {
		c.own["status"], c.own["identification/status"] = "6", "6"
	}
	return err
}

// LockContract is LockConsumer for a contract.
func (s *Simulator) LockContract(id int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findContract(id)
	if err == nil {
		c.own["status"] = "6"
	}
	return err
}

// RemoveContract deletes a contract with its consumers, as the vendor's clean-up would.
func (s *Simulator) RemoveContract(id int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findContract(id)
	if err == nil {
		s.removeContract(c)
	}
	return err
}

// Contract returns a contract's current state.
func (s *Simulator) Contract(id int) (Contract, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.contracts.byID[id]; c != nil {
		return c.view(), true
	}
	return Contract{}, false
}

// Contracts returns all contracts, by id.
func (s *Simulator) Contracts() []Contract {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all []Contract
	for c := range s.contracts.all() {
		all = append(all, c.view())
	}
	return all
}

// ContractField returns the text at a path below contractDetail, such as
// "deliveryAddr/town", or "" if there is none.
func (s *Simulator) ContractField(id int, path string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.contractOrEmpty(id).get(path)
}

// Consumer returns a consumer's current state.
func (s *Simulator) Consumer(contractID, id int) (Consumer, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.contractOrEmpty(contractID).consumers.byID[id]; c != nil {
		return c.view(), true
	}
	return Consumer{}, false
}

// Consumers returns a contract's consumers, by id.
func (s *Simulator) Consumers(contractID int) []Consumer {
	s.mu.Lock()
	defer s.mu.Unlock()
	var all []Consumer
	for c := range s.contractOrEmpty(contractID).consumers.all() {
		all = append(all, c.view())
	}
	return all
}

func (s *Simulator) contractOrEmpty(id int) *contract {
	return cmp.Or(s.contracts.byID[id], &contract{})
}
