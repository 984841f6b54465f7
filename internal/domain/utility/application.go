package utility

import (
	"cmp"
	"context"

	"github.com/stadttor/stadttor/connectors/schleupen"
	"github.com/stadttor/stadttor/internal/domain/contract"
	"github.com/stadttor/stadttor/internal/domain/person"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var msgNumberTaken = value.NewMessage("utility.numberTaken", "Another contract of this division has this number.", "Ein anderer Vertrag dieser Sparte hat diese Nummer.")

// application is a request for a new contract.
type application struct {
	Division          string               `json:"division"`
	Tariff            string               `json:"tariff"`
	ValidFrom         *value.Date          `json:"validFrom,omitzero"`
	MeterNumber       string               `json:"meterNumber"`
	SupplyPoint       int64                `json:"supplyPoint,omitzero"`
	SupplyAddress     *person.AddressInput `json:"supplyAddress,omitzero"`
	InvoiceAddress    person.AddressInput  `json:"invoiceAddress"`
	GeneralAddress    *person.AddressInput `json:"generalAddress,omitzero"`
	Recipient         *person.Identity     `json:"recipient,omitzero"`
	Unit              *unitRef             `json:"billingUnit,omitzero"`
	BankAccountID     value.ID             `json:"bankAccountId,omitzero"`
	Account           *account             `json:"account,omitzero"`
	PreviousSupplier  *PreviousSupplier    `json:"previousSupplier,omitzero"`
	SupplierKey       string               `json:"supplierKey"`
	GridOperator      string               `json:"gridOperator"`
	TransactionReason *string              `json:"transactionReason,omitzero"`
	BillingFields     []BillingField       `json:"billingFields,omitzero"`
	Forecast
}

func (a application) wire(pin int64, origin schleupen.Origin) schleupen.NewContract {
	c := schleupen.NewContract{
		Partner: schleupen.Party{PIN: pin}, Division: a.Division, Tariff: a.Tariff, Start: dateOf(a.ValidFrom), MeterNumber: a.MeterNumber,
		SupplyPoint: schleupen.SupplyPoint{ID: a.SupplyPoint}, InvoiceAddress: addressOf(a.InvoiceAddress).Short(), BillingUnit: value.OrZero(a.Unit).Number,
		ForecastPeak: decimalOf(a.YearlyUse), ForecastOffPeak: decimalOf(a.YearlyOffPeakUse), SupplierKey: a.SupplierKey, GridOperator: a.GridOperator,
		TransactionReason: value.OrZero(a.TransactionReason), BillingFields: billingFieldsOf(a.BillingFields), Origin: origin,
	}
	if a.SupplyAddress != nil {
		at := addressOf(*a.SupplyAddress)
		c.SupplyPoint = schleupen.SupplyPoint{Postcode: at.Postcode, City: at.City, District: at.District, Street: at.Street}
		c.SupplyPoint.HouseNumber = cut(at.HouseNumber, schleupen.MaxSupplyPointHouseNumber)
	}
	if a.GeneralAddress != nil {
		c.GeneralAddress = new(addressOf(*a.GeneralAddress).Short())
	}
	if a.Recipient != nil {
		c.InvoiceRecipient = &schleupen.Party{Person: personOf(*a.Recipient)}
	}
	if a.Account != nil {
		c.BankAccounts = []schleupen.ContractAccount{{BankAccount: a.Account.wire()}}
	}
	if p := a.PreviousSupplier; p != nil {
		c.PreviousSupplier = &schleupen.PreviousSupplier{
			MarketPartner: p.MarketPartnerNumber, CustomerNumber: value.OrZero(p.CustomerNumber),
			BalancingGroup: value.OrZero(p.BalancingGroup), NoticeGiven: p.NoticeGiven,
		}
	}
	return c
}

func (s *Service) registerApplications() {
	s.createContract = operation.Register(s.engine, &operation.Kind[application, writeResult]{
		Name:    "schleupen.createContract",
		Vendor:  value.Schleupen,
		Prepare: withPIN[application](s, nil),
		Send: func(ctx context.Context, w *operation.Write[application, writeResult]) (operation.Verdict, error) {
			return w.Out.requireNumber(w.Out.record(s.client.CreateContract(ctx, w.In.wire(w.Out.Keys.PIN, s.origin))))
		},
		Follow: func(ctx context.Context, w *operation.Write[application, writeResult]) (operation.Verdict, error) {
			return w.Out.requireNumber(s.follow(ctx, w.Op, &w.Out))
		},
		VendorKey: "contract number",
		Adopt:     adoptContract,
		Apply:     confirmContract,
		Abandon:   rejectContract,
	})
}

// requireNumber sends an application to review if it ends without the new contract's number.
func (a *writeResult) requireNumber(verdict operation.Verdict, err error) (operation.Verdict, error) {
	if verdict == operation.Done && a.ContractNumber == "" {
		return operation.Undecided, err
	}
	return verdict, err
}

func adoptContract(tx *event.Tx, w *operation.Write[application, writeResult], number string) (operation.Verdict, error) {
	check := value.NewCheck()
	check.Text("vendorKey", number, schleupen.MaxContractNumber)
	holder, _, err := byNumber(tx, w.In.Division, number)
	if holder != nil && holder.ID != w.Op.SubjectID {
		check.Fail(value.Conflict, "vendorKey", msgNumberTaken)
	}
	w.Out.ContractNumber = number
	return operation.Done, cmp.Or(err, check.Err())
}

func rejectContract(tx *event.Tx, w *operation.Write[application, writeResult]) error {
	rejected := false
	err := changeContract(tx, w.Op.SubjectID, func(record *contract.Record, _ *Terms) {
		// An import may have shown that the contract exists after all.
		if rejected = record.Number == nil; rejected {
			record.LastSeen.Status = contract.Rejected
		}
	})
	if err != nil || !rejected {
		return err
	}
	gone := &catchUp{contractID: w.Op.SubjectID}
	return cmp.Or(gone.drop(tx), gone.manualChange(applicationTopic).Close(tx))
}

func confirmContract(tx *event.Tx, w *operation.Write[application, writeResult]) error {
	err := changeContract(tx, w.Op.SubjectID, func(record *contract.Record, t *Terms) {
		if record.Number == nil {
			record.LastSeen.Status, t.ConfirmedAt = contract.Active, &tx.Now
		}
		record.Number = &w.Out.ContractNumber
	})
	if err != nil || w.In.Unit == nil {
		return err
	}
	return cmp.Or(tx.Trigger(catchUpWatcher), storeUnit(tx, w.In.Unit.ID, false, func(unit *BillingUnit) {
		w.In.invoicing().applyTo(unit, value.Today(w.Op.CreatedAt), w.Op.Sequence)
	}))
}
