package importer

import (
	"errors"
	"io/fs"
	"slices"
	"time"

	"github.com/stadttor/stadttor/internal/domain/bill"
	"github.com/stadttor/stadttor/internal/files/sheet"
	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/value"
)

var (
	billNumber     = &column{headers: []string{"bill_number", "Rechnungsnummer", "Rechnungsnr.", "Belegnummer"}, field: "billNumber", required: true}
	billAmount     = &column{headers: []string{"amount", "Betrag", "Rechnungsbetrag"}, field: "billAmount", required: true, decimal: true}
	billContract   = &column{headers: append(slices.Clone(contractNumber.headers), "contract"), field: "billContract"}
	billDate       = &column{headers: []string{"date", "Rechnungsdatum", "Datum", "bill_date", "issued_on"}}
	periodFrom     = &column{headers: []string{"period_from", "Zeitraum von", "Abrechnungszeitraum von", "Von", "period_start"}}
	periodUntil    = &column{headers: []string{"period_until", "Zeitraum bis", "Abrechnungszeitraum bis", "Bis", "period_to", "period_end"}}
	consumption    = &column{headers: []string{"consumption", "Verbrauch"}, decimal: true}
	openAmount     = &column{headers: []string{"open", "Offen", "Offener Betrag", "Restbetrag", "open_amount"}, field: "open", decimal: true}
	dueDate        = &column{headers: []string{"due_date", "Fälligkeit", "Fällig am", "Fälligkeitsdatum", "due_on"}}
	documentColumn = &column{headers: []string{"document", "Dokument", "Datei", "PDF", "pdf_path", "document_path"}, field: "document"}
)

var bills = &Kind{
	name: "bills",
	columns: []*column{
		customerNumber, schleupenPIN, billNumber, billAmount, billContract, billDate, periodFrom, periodUntil, consumption, unit, openAmount, dueDate, documentColumn,
	},
	batchSize: 500,
	read:      readBills,
	begin: func(f *file, r db.Reader) error {
		ended, err := bill.FirstImportEnded(r)
		f.notify = f.notify && ended
		return err
	},
	end: bill.MarkImportEnded,
}

const (
	maxBillNumber   = 60
	maxDocumentPath = 1000
	// minBillCents is negative, since a bill can be a credit.
	minBillCents = -999_999_999
)

func readBills(f *file, batch []*entry) batchJob {
	owners, values := readOwners(batch), make([]bill.ImportRow, len(batch))
	for i, e := range batch {
		values[i] = readBill(e.rows[0])
	}
	compare := func(r db.Reader, now time.Time) (*bill.Import, error) {
		entries, valid, err := assignOwners(r, owners, values, func(values *bill.ImportRow, owner value.ID) { values.PersonID = owner })
		if err != nil {
			return nil, err
		}
		changes, err := bill.NewImport(r, valid, bill.Export{AsOf: f.export.AsOf, Announce: f.notify}, now)
		if err != nil {
			return nil, err
		}
		for i, o := range changes.Results {
			entries[i].result = result{added: o.Added, changed: o.Changed, refreshed: o.Refreshed}
			if o.Outdated {
				entries[i].kept = []string{"bill, from a newer export"}
			}
			if o.Refusal != nil {
				entries[i].rows[0].fail(billNumber, o.Refusal.Error())
			}
		}
		return changes, nil
	}
	return compareAndStore(f, owners.persons, compare, (*bill.Import).Store)
}

func readBill(r *row) bill.ImportRow {
	values := bill.ImportRow{
		Number: r.key(billNumber), ContractNumber: optional(r, billContract, sheet.Cell.Code), Unit: optional(r, unit, unitName),
		IssuedOn: optional(r, billDate, sheet.Cell.Date), DueOn: optional(r, dueDate, sheet.Cell.Date),
		PeriodFrom: optional(r, periodFrom, sheet.Cell.Date), PeriodUntil: optional(r, periodUntil, sheet.Cell.Date),
		Consumption: optional(r, consumption, func(cell sheet.Cell) (value.Decimal, error) { return cell.Number(r.file.decimalMark) }),
		Document:    optional(r, documentColumn, r.document),
		Open:        bill.Optional[value.Money]{Given: r.file.has(openAmount)},
	}
	r.requireUnique(billNumber, values.Number)
	if from, until := values.PeriodFrom.Value, values.PeriodUntil.Value; from != nil && until != nil && until.Before(*from) {
		r.fail(periodUntil, "the period ends before it begins")
	}
	r.check(func(check value.Check) {
		check.Text(billNumber.field, values.Number, maxBillNumber)
		check.OptionalText(billContract.field, values.ContractNumber.Value, maxBillNumber)
		check.OptionalText(unit.field, values.Unit.Value, maxUnit)
		check.OptionalText(documentColumn.field, values.Document.Value, maxDocumentPath)
		if amount := r.euros(billAmount); amount != nil {
			values.Amount = check.Euros(billAmount.field, *amount, minBillCents)
		}
		if open := r.euros(openAmount); open != nil {
			values.Open.Value = new(check.Euros(openAmount.field, *open, minBillCents))
		}
	})
	return values
}

func optional[T any](r *row, c *column, parse func(sheet.Cell) (T, error)) bill.Optional[T] {
	return bill.Optional[T]{Given: r.file.has(c), Value: readNonEmpty(r, c, parse)}
}

// document reads the path of a bill's PDF. A missing file is only a
// warning, since PDFs may be copied after the import.
func (r *row) document(cell sheet.Cell) (string, error) {
	text, err := cell.Text()
	if err != nil {
		return "", err
	}
	if r.file.documents == nil {
		r.warn(documentColumn, "STADTTOR_DOCUMENTS_DIR is not set, and without it the gateway serves no PDF")
		return bill.DocumentPath("", text)
	}
	path, err := bill.DocumentPath(r.file.documents.Name(), text)
	if err != nil || r.file.storing {
		return path, err
	}
	if err = bill.CheckDocument(r.file.documents, path); errors.Is(err, fs.ErrNotExist) {
		r.warn(documentColumn, "the documents folder does not have this file, so its link leads nowhere yet")
		return path, nil
	}
	return path, err
}
