package parking

import (
	"context"
	"errors"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgMandateInUse = value.NewMessage("parking.mandateInUse",
	"entervo lets only one contract use a mandate, so this one pays by invoice. For entervo to debit it, the customer must sign a further mandate.",
	"In entervo kann nur ein Vertrag ein Mandat nutzen; dieser zahlt daher auf Rechnung. Damit entervo abbucht, muss der Kunde ein weiteres Mandat erteilen.")

// debitedAccount is a bank account with its mandate.
type debitedAccount struct {
	IBAN    string         `json:"iban"`
	BIC     string         `json:"bic,omitzero"`
	Mandate person.Mandate `json:"mandate"`
	// Shared is set if the account is sent to several contracts. The mandate is then reserved for one that entervo debits.
	Shared bool `json:"shared,omitzero"`
	// sequence is the mandate's status: first debit, unless entervo has this mandate already.
	sequence entervo.MandateStatus `json:"-"` // Read from entervo at each attempt.
}

func debitedAccountOf(account *person.BankAccount) *debitedAccount {
	return &debitedAccount{IBAN: account.IBAN, BIC: value.OrZero(account.BIC), Mandate: *account.Mandate}
}

// wire returns the account as entervo takes it, and clears the fields that would still name the previous account.
func (a *debitedAccount) wire() entervo.BankAccountInput {
	if a == nil {
		return entervo.BankAccountInput{}
	}
	return entervo.BankAccountInput{
		AccountNumber: new(""), BankCode: new(""), BankName: new(""), IBAN: &a.IBAN, BIC: &a.BIC,
		MandateReference: &a.Mandate.Reference, MandateDate: entervo.Date(a.Mandate.SignedOn), MandateStatus: &a.sequence,
	}
}

// matches reports whether an account in entervo is this one. An account from before SEPA has only an account number.
func (a *debitedAccount) matches(known entervo.BankAccount) bool {
	switch {
	case a == nil:
		return false
	case a.Mandate.Reference != "" && known.MandateReference == a.Mandate.Reference:
		return true
	case known.IBAN == "" && known.AccountNumber != "":
		return strings.HasSuffix(a.IBAN, known.AccountNumber) && strings.Contains(a.IBAN, known.BankCode)
	default:
		return strings.EqualFold(strings.ReplaceAll(known.IBAN, " ", ""), a.IBAN)
	}
}

// merge returns the account to send, keeping entervo's status of a mandate that the contract already has.
func (a debitedAccount) merge(known entervo.BankAccount, method entervo.PaymentType) *debitedAccount {
	if known.MandateReference == a.Mandate.Reference {
		a.sequence = value.OrZero(known.MandateStatus)
	} else if a.Shared && !debitsAnAccount(method) {
		a.Mandate = person.Mandate{}
	}
	return &a
}

func isMandateInUse(err error) bool {
	failure, failed := errors.AsType[*connectors.Error](err)
	return failed && failure.Class == connectors.Refused && failure.Code == entervo.CodeMandateInUse
}

// sendContract writes a contract. entervo lets no two contracts share a mandate, and an invented reference
// would make the debits unauthorised. So a second contract gets the account without the mandate, and
// byInvoice reports that it was switched from direct debit to invoice.
func (s *Service) sendContract(ctx context.Context, id value.ID, change contractChange, send func(contractChange) error) (byInvoice bool, err error) {
	if err = send(change); !isMandateInUse(err) || change.Account == nil {
		return false, err
	}
	if byInvoice = debitsAnAccount(value.OrZero(change.PaymentType)); byInvoice {
		released, err := s.releaseMandate(ctx, id, change.Account.Mandate.Reference)
		if err != nil && connectors.ClassOf(err) != connectors.Refused {
			return false, &connectors.Error{Vendor: entervo.Vendor, Class: connectors.NotSent, Err: err}
		}
		if released {
			if err := send(change); !isMandateInUse(err) {
				return false, err
			}
		}
		change.PaymentType = new(entervo.PaymentTransfer)
	}
	change.Account = &debitedAccount{IBAN: change.Account.IBAN, BIC: change.Account.BIC}
	return byInvoice, send(change)
}

// releaseMandate removes a mandate from another of the holder's contracts, if entervo does not debit that one.
func (s *Service) releaseMandate(ctx context.Context, id value.ID, reference string) (bool, error) {
	r := s.db.Read(ctx)
	record, err := contract.Get(r, id)
	if err != nil {
		return false, err
	}
	others, err := contract.Siblings(r, record, maxContractsRead)
	for _, other := range others {
		number := (&Contract{other}).key().number
		detail, err := ignoreNotFound(s.client.GetContractDetail(ctx, number))
		if err != nil {
			return false, err
		}
		if detail == nil || paymentOf(detail).BankAccount.MandateReference != reference {
			continue
		}
		method := paymentOf(detail).Type
		if debitsAnAccount(value.OrZero(method)) {
			return false, nil
		}
		_, err = s.client.UpdateContract(ctx, number, contractChange{PaymentType: method, EndMandate: true}.wire())
		return err == nil, err
	}
	return false, err
}

func reportPaymentByInvoice(tx *event.Tx, c *Contract) error {
	return person.ManualChange{Vendor: value.Entervo, PersonID: c.PersonID, SubjectID: c.ID, Topic: "mandate"}.Open(tx, task.Because(msgMandateInUse)...)
}
