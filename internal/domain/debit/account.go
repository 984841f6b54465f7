package debit

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/stadttor/stadttor/connectors/micropayment"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/auth"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

const accountField = "bankAccountId"

var (
	msgNoMandate    = value.NewMessage("debit.noMandate", "This account has no mandate, so it may not be debited.", "Für dieses Konto liegt kein Mandat vor.")
	msgMandateEnded = value.NewMessage("debit.mandateEnded",
		"The mandate under which this debit was created has ended.", "Das Mandat, unter dem diese Lastschrift angelegt wurde, besteht nicht mehr.")
	msgMadeElsewhere = value.NewMessage("debit.madeElsewhere",
		"This debit was created outside the gateway, which does not know its mandate. Create a new one.",
		"Diese Lastschrift wurde außerhalb des Gateways angelegt; ihr Mandat ist hier unbekannt. Bitte eine neue anlegen.")
	msgBarred     = value.NewMessage("debit.barred", "This account is barred from direct debits.", "Dieses Konto ist für Lastschriften gesperrt.")
	msgGermanOnly = value.NewMessage("debit.germanOnly",
		"The classic generation of Micropayment's interface takes only German accounts.",
		"Die klassische Generation der Micropayment-Schnittstelle nimmt nur deutsche Konten an.")
	msgNeedsBIC = value.NewMessage("debit.needsBIC",
		"Micropayment needs the BIC of an account outside Germany.", "Micropayment braucht die BIC eines Kontos außerhalb Deutschlands.")
	msgHolder = value.NewMessage("debit.holder",
		"Micropayment cannot hold the account holder's name. Give the account a holder of at most {0} characters that {1} has.",
		"Micropayment kann den Namen des Kontoinhabers nicht speichern. Bitte einen Inhaber mit höchstens {0} Zeichen aus {1} angeben.")
)

// payerAccount is the one account that Micropayment keeps for a customer.
type payerAccount struct {
	Account micropayment.Account `json:"account"`
	Holder  micropayment.Holder  `json:"holder"`
}

// debitableAccount returns a person's account if it may be debited. field is the input field for errors.
func (s *Service) debitableAccount(r db.Reader, p *person.Person, id value.ID, field string) (*person.BankAccount, error) {
	account, err := p.BankAccount(r, id)
	switch {
	case account == nil:
		return nil, cmp.Or[error](err, value.Missing(field))
	case account.Mandate == nil:
		return nil, value.Refuse(value.Conflict, field, msgNoMandate)
	default:
		return account, account.CheckMandate(value.Today(s.db.Now()), field)
	}
}

// checkMandate returns a session's payer and account if the session's mandate is still
// valid. A later mandate for the same account does not cover it.
func (s *Service) checkMandate(r db.Reader, session *Session, field string) (*person.Person, *person.BankAccount, error) {
	if session.Mandate == nil {
		return nil, nil, value.Refuse(value.Conflict, field, msgMadeElsewhere)
	}
	p, err := person.Named(r, auth.Gateway, session.PersonID, field)
	if err != nil {
		return nil, nil, err
	}
	account, err := p.BankAccount(r, session.BankAccountID)
	if account == nil || value.OrZero(account.Mandate) != *session.Mandate {
		return nil, nil, cmp.Or[error](err, value.Refuse(value.Conflict, field, msgMandateEnded))
	}
	return p, account, account.CheckMandate(value.Today(s.db.Now()), field)
}

func holderOf(p *person.Person, account *person.BankAccount) string {
	return cmp.Or(value.OrZero(account.Holder), p.DisplayName())
}

func numberOf(account *person.BankAccount) micropayment.Account {
	return micropayment.Account{IBAN: account.IBAN, BIC: value.OrZero(account.BIC)}
}

func (s *Service) acceptsIBAN(iban string) bool { return s.sepa() || strings.HasPrefix(iban, "DE") }

func lacksBIC(account *person.BankAccount) bool {
	return account.BIC == nil && !strings.HasPrefix(account.IBAN, "DE")
}

// checkAccount refuses an account that Micropayment cannot hold.
func (s *Service) checkAccount(check value.Check, ibanField, holderField string, p *person.Person, account *person.BankAccount) {
	check.That(s.acceptsIBAN(account.IBAN), ibanField, msgGermanOnly)
	check.That(!lacksBIC(account), ibanField, msgNeedsBIC)
	holder, err := s.client.Charset().Fit(holderOf(p, account))
	check.That(err == nil && utf8.RuneCountInString(holder) <= micropayment.MaxHolderLength, holderField,
		msgHolder, strconv.Itoa(micropayment.MaxHolderLength), string(s.client.Charset()))
}

// accountOf returns an account as Micropayment takes it. It adds the person's address if
// they are the holder and the character set allows.
func (s *Service) accountOf(r db.Reader, p *person.Person, account *person.BankAccount) (payerAccount, error) {
	remote := payerAccount{numberOf(account), micropayment.Holder{Name: holderOf(p, account)}}
	if !s.sepa() || remote.Holder.Name != p.DisplayName() {
		return remote, nil
	}
	address, err := p.MainAddress(r)
	if address != nil && s.client.Charset().Holds(address.Line()+address.PostalCode+address.City) {
		holder := &remote.Holder
		holder.Street, holder.PostalCode, holder.City, holder.Country = address.Line(), address.PostalCode, address.City, address.Country
	}
	return remote, err
}

// setAccountOf makes a session's account the one that Micropayment debits, and returns the
// customer id. It is safe to repeat.
func (s *Service) setAccountOf(ctx context.Context, session *Session, field string) (string, error) {
	p, account, err := s.checkMandate(s.db.Read(ctx), session, field)
	if err != nil {
		return "", err
	}
	remote, err := s.accountOf(s.db.Read(ctx), p, account)
	if err != nil {
		return "", err
	}
	customer, err := s.ensureCustomer(ctx, p.ID)
	if err != nil {
		return "", err
	}
	return customer, s.setAccount(ctx, customer, remote, field)
}

func (s *Service) setAccount(ctx context.Context, customer string, remote payerAccount, field string) error {
	status, err := s.client.SetBankAccount(ctx, customer, remote.Account, remote.Holder)
	if err == nil && status.BarStatus == micropayment.Barred {
		return barredError(field)
	}
	return err
}

func barredError(field string) error {
	refusal := value.Refuse(value.VendorRejected, field, msgBarred)
	refusal[0].VendorCode = new(string(micropayment.Barred))
	return refusal
}
