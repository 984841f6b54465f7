package parking

import (
	"errors"
	"strings"

	"github.com/stadttor/stadttor/connectors"
	"github.com/stadttor/stadttor/connectors/entervo"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// maxMandateReference is SEPA's limit.
const maxMandateReference = 35

// debitedAccount is a bank account with its mandate.
type debitedAccount struct {
	IBAN    string         `json:"iban"`
	BIC     string         `json:"bic,omitzero"`
	Mandate person.Mandate `json:"mandate"`
	// sequence is the first debit, unless entervo has this mandate already.
	sequence entervo.MandateStatus `json:"-"` // Read from entervo at each attempt.
}

func debitedAccountOf(account *person.BankAccount) *debitedAccount {
	return &debitedAccount{IBAN: account.IBAN, BIC: value.OrZero(account.BIC), Mandate: *account.Mandate}
}

// wire also clears what would still name the account before.
func (a *debitedAccount) wire() entervo.BankAccountInput {
	if a == nil {
		return entervo.BankAccountInput{}
	}
	return entervo.BankAccountInput{
		AccountNumber: new(""), BankCode: new(""), BankName: new(""), IBAN: &a.IBAN, BIC: &a.BIC,
		MandateReference: &a.Mandate.Reference, MandateDate: entervo.Date(a.Mandate.SignedOn), MandateStatus: &a.sequence,
	}
}

// ownReference is the mandate's reference for a contract that is not the first to use it.
func (a *debitedAccount) ownReference(contractID value.ID) string {
	return a.Mandate.Reference + "-" + strings.ToUpper(digest(string(contractID))[:4])
}

// continuing keeps what entervo knows of a mandate that the contract has already.
func (a debitedAccount) continuing(contractID value.ID, known entervo.BankAccount) *debitedAccount {
	if known.MandateReference == a.Mandate.Reference || known.MandateReference == a.ownReference(contractID) {
		a.Mandate.Reference, a.sequence = known.MandateReference, value.OrZero(known.MandateStatus)
	}
	return &a
}

// sendContract writes a contract. entervo lets no two contracts share a mandate
// reference, so after that refusal the contract gets one of its own.
func sendContract(id value.ID, change contractChange, send func(entervo.ContractInput) (*entervo.ContractDetail, error)) (*entervo.ContractDetail, error) {
	detail, err := send(change.wire())
	failure, failed := errors.AsType[*connectors.Error](err)
	if !failed || failure.Class != connectors.Refused || failure.Code != entervo.CodeMandateInUse || change.Account == nil {
		return detail, err
	}
	account := *change.Account
	if account.Mandate.Reference = account.ownReference(id); len(account.Mandate.Reference) > maxMandateReference {
		return nil, err
	}
	change.Account = &account
	return send(change.wire())
}
