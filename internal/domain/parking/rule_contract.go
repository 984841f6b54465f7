package parking

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxContractsRead bounds the contracts that a rule reads from entervo to find blocks made there.
const maxContractsRead = 10

var (
	msgWithoutMandate = value.NewMessage("parking.withoutMandate",
		"The customer has no valid mandate.", "Der Kunde hat kein gültiges Mandat.")
	msgManyContracts = value.NewMessage("parking.manyContracts",
		"The customer would have more than {0} parking contracts.", "Der Kunde hätte mehr als {0} Parkverträge.")
	msgUnusualPayment = value.NewMessage("parking.oddPayment",
		"The customer wants to pay by {0}.", "Der Kunde möchte per {0} zahlen.")
	msgOtherName = value.NewMessage("parking.otherName",
		"Parking invoices would be addressed to \"{0}\", which is not the customer's name.", "Parkrechnungen würden an „{0}“ adressiert; das ist nicht der Name des Kunden.")
	msgOtherAddress = value.NewMessage("parking.otherAddress",
		"Parking invoices would go to {0}, which is not the customer's main address.", "Parkrechnungen gingen an {0}; das ist nicht die Hauptanschrift des Kunden.")
)

func (s *Service) newContractRule(ctx context.Context, caller auth.Caller, _ CreateContractInput) (operation.Rule[CreateContractInput], error) {
	consumers, err := s.readRunningContracts(ctx, caller.PersonID)
	return func(r *operation.Ruling, in CreateContractInput) error {
		holder, err := person.Named(r.DB, caller, in.PersonID, "personId")
		if err != nil {
			return ignoreUserErrors(err)
		}
		r.NotPast("validFrom", in.ValidFrom, r.Day)
		switch method := value.OrZero(in.PaymentMethod.Value()); {
		case method == "CASH", method == "CREDIT_CARD", method == "SEPA_B2B" && !holder.IsCompany():
			r.AskStaff(msgUnusualPayment, string(method))
		}
		held, err := contract.HeldBy(r.DB, holder.ID, value.Entervo)
		if limit := s.allowanceOf(holder).Contracts; len(runningContracts(held, r.Day)) >= limit {
			r.AskStaff(msgManyContracts, strconv.Itoa(limit))
		}
		return cmp.Or(err, requireMandate(r, holder), in.askAboutRecipient(r, holder), askAboutBlockedCards(r, consumers), s.persons.AskStaffIfConcerned(r))
	}, err
}

func (s *Service) changedContractRule(r *operation.Ruling, in UpdateContractInput) error {
	c, _, err := atContract(in.ContractID).find(r.DB, r.Caller)
	if err != nil {
		return ignoreUserErrors(err)
	}
	holder, err := person.Named(r.DB, r.Caller, c.PersonID, "contractId")
	if err != nil {
		return ignoreUserErrors(err)
	}
	if in.Email.IsSet() { // Invoices and reminders can go there.
		if err := s.persons.AskStaffIfConcerned(r); err != nil {
			return err
		}
	}
	return in.askAboutRecipient(r, holder)
}

// leaveEmailToStaff applies changedContractRule to a customer's change of their own e-mail address. The change is
// stored at once, but an error reported to check turns the write to entervo into a task.
func (s *Service) leaveEmailToStaff(r db.Reader, check value.Check, holder *person.Person, change person.Change) error {
	saved, _ := change.(person.ContactSaved)
	removed, _ := change.(person.ContactRemoved)
	if !saved.ByCustomer && !removed.ByCustomer {
		return nil
	}
	reasons, err := s.persons.Concerns(r, holder.ID)
	for _, reason := range reasons {
		check.Fail(value.Conflict, "value", reason.Key, reason.Args...)
	}
	return err
}

// askAboutRecipient asks staff where invoices would go to anyone but the holder at their main address.
func (in ContractFields) askAboutRecipient(r *operation.Ruling, holder *person.Person) error {
	own := addresseeOf(holder.Identity())
	if name := in.Name.Value(); name != nil && !isOwnName(holder, *name) {
		r.AskStaff(msgOtherName, *name)
	}
	// A company's second line names a department.
	if line := value.OrZero(in.SecondLine.Value()); line != "" && !holder.IsCompany() && !sameText(line, own.SecondLine) {
		r.AskStaff(msgOtherName, line)
	}
	address := in.Address.Value()
	if address == nil {
		return nil
	}
	isMain, err := isMainAddress(r.DB, holder, *address)
	if !isMain {
		r.AskStaff(msgOtherAddress, address.String())
	}
	return err
}

func sameText(a, b string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(a), " "), strings.Join(strings.Fields(b), " "))
}

func runningContracts(held []*contract.Record, day value.Date) []*contract.Record {
	return slices.DeleteFunc(held, func(c *contract.Record) bool { return isGone(c) || c.LastSeen.On(day) == contract.Ended })
}

// readRunningContracts updates the stored status of a person's contracts, and returns their
// consumers. While entervo is down, it uses stored and cached data.
func (s *Service) readRunningContracts(ctx context.Context, personID value.ID) (map[key]cache.Result[[]ConsumerData], error) {
	held, err := contract.HeldBy(s.db.Read(ctx), personID, value.Entervo)
	held = slices.DeleteFunc(runningContracts(held, value.Today(s.db.Now())), func(c *contract.Record) bool { return c.Number == nil })
	keys := mapSlice(held[:min(len(held), maxContractsRead)], func(c *contract.Record) key { return (&Contract{c}).key() })
	ctx, cancel := context.WithTimeout(ctx, optionalReadTimeout)
	defer cancel()
	s.summaries.GetMany(ctx, keys)
	return s.consumers.GetMany(ctx, keys), err
}

func askAboutBlockedCards(r *operation.Ruling, consumers map[key]cache.Result[[]ConsumerData]) error {
	for k, read := range consumers {
		blocked, err := hasCardBlockedByStaff(r.DB, k.id, read.Value, r.Day)
		if err != nil {
			return err
		}
		if blocked {
			r.AskStaff(msgCardBlocked)
		}
	}
	return nil
}
