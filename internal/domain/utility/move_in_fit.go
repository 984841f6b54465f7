package utility

import (
	"errors"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/task"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	msgAddressCut = value.NewMessage("utility.addressCut",
		"A new contract has the address {0}, of which only a part could be sent.", "Ein neuer Vertrag hat die Anschrift {0}, die nur zum Teil gesendet werden konnte.")
	msgAccountLeftOut = value.NewMessage("utility.accountLeftOut",
		"A new contract is to be paid from the account {0}, which could not be sent.", "Ein neuer Vertrag soll vom Konto {0} bezahlt werden, das nicht gesendet werden konnte.")
)

// reportUnsendable opens a task for the data that did not fit into an application. Refusing the
// application would also stop the move that it is part of.
func (m *moveIn) reportUnsendable(contractID value.ID) error {
	var reasons []task.Reason
	note := func(check value.Check, what []task.Reason) {
		if userErrors, ok := errors.AsType[value.UserErrors](check.Err()); ok {
			reasons = append(append(reasons, what...), person.ReasonsOf(userErrors)...)
		}
	}
	address := func(a *person.AddressInput, houseNumberRoom int) {
		if check := value.NewCheck(); a != nil {
			checkAddress(check, *a, houseNumberRoom)
			note(check, task.Because(msgAddressCut, a.String()))
		}
	}
	address(m.SupplyAddress, schleupen.MaxSupplyPointHouseNumber)
	address(&m.InvoiceAddress, schleupen.MaxShortHouseNumber)
	address(m.GeneralAddress, schleupen.MaxShortHouseNumber)
	if check := value.NewCheck(); m.unsendableAccount != nil {
		accountOf(check, m.unsendableAccount)
		note(check, task.Because(msgAccountLeftOut, m.unsendableAccount.MaskedIBAN()))
	}
	if reasons == nil {
		return nil
	}
	return person.ManualChange{Vendor: value.Schleupen, PersonID: m.holder.ID, SubjectID: contractID, Topic: applicationTopic}.Open(m.tx, reasons...)
}

const applicationTopic = "application"
